package replay

import (
	"math"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A sequenceGuide follows which of the reads to come start with each key's string.
// The string is dead when none does. An update may leave a read behind only if a
// put could still start that read afresh.
type sequenceGuide struct {
	plainGuide
	*sequences
	keys []sequenceState
	was  []match
	// place has each read's place among its key's.
	place []int
	// sources has, for each read, the puts of each text that it starts with, and putsLike those of each put's text.
	sources  [][]*puts
	putsLike []*puts
}

type sequenceState struct {
	match
	toCome earliest
}

type puts struct {
	match
	acknowledged, indeterminate supply
}

func newSequenceGuide(p *prefix, s *sequences) guide {
	g := &sequenceGuide{
		plainGuide: plainGuide{p}, sequences: s, keys: make([]sequenceState, p.Keys()),
		place: make([]int, len(p.Ops)), sources: make([][]*puts, len(p.Ops)), putsLike: make([]*puts, len(p.Ops)),
	}
	for key := range int32(p.Keys()) {
		reads := s.reads.Of(key)
		g.keys[key] = sequenceState{s.matchOf(key, s.initial), newEarliest(len(reads))}
		for place, read := range reads {
			g.place[read] = place
			g.unplaced(read)
		}
	}
	for id := range problem.ID(len(p.Ops)) {
		if p.isPut(id) {
			g.addPut(id)
		}
	}
	return g
}

func (g *sequenceGuide) addPut(id problem.ID) {
	like, key := g.putsLike[g.pieceOf[id].puts[0]], g.Ops[id].Key
	if like == nil {
		like = &puts{match: g.matchOf(key, g.text[id])}
		for _, read := range g.reads.Of(key)[like.from:like.to] {
			g.sources[read] = append(g.sources[read], like)
		}
	}
	if g.putsLike[id] = like; g.Ops[id].Optional() {
		like.indeterminate.ids = append(like.indeterminate.ids, id)
	} else {
		like.acknowledged.ids = append(like.acknowledged.ids, id)
	}
}

func (g *sequenceGuide) after(update problem.ID) match {
	if like := g.putsLike[update]; like != nil {
		return like.match
	}
	key := g.Ops[update].Key
	return g.extend(key, g.keys[key].match, g.text[update])
}

func (g *sequenceGuide) placed(id problem.ID, _ *model.Op) {
	if k := &g.keys[g.Ops[id].Key]; g.Ops[id].Updates() {
		g.was, k.match = append(g.was, k.match), g.after(id)
	} else if g.Ops[id].Reads() {
		k.toCome.set(g.place[id], noRead)
	}
}

func (g *sequenceGuide) unplaced(id problem.ID) {
	if k := &g.keys[g.Ops[id].Key]; g.Ops[id].Updates() {
		k.match, g.was = g.was[len(g.was)-1], g.was[:len(g.was)-1]
	} else if g.Ops[id].Reads() {
		k.toCome.set(g.place[id], timedRead(g.Ops[id].End)<<32|timedRead(id))
	}
	if like := g.putsLike[id]; like != nil {
		like.acknowledged.rewind(id, byID)
		like.indeterminate.rewind(id, byID)
	}
}

// fingerprint makes all dead strings alike.
func (g *sequenceGuide) fingerprint(key int32) model.Fingerprint {
	k := &g.keys[key]
	if k.toCome.among(k.from, k.to) == noRead {
		return model.Fingerprint{}
	}
	return model.Fingerprint{}.Then(uint64(k.from)).Then(uint64(k.length))
}

func (g *sequenceGuide) choose(into []move, candidates []problem.ID) []move {
	for _, id := range candidates {
		k, next, isPut := &g.keys[g.Ops[id].Key], g.after(id), g.putsLike[id] != nil
		served := k.toCome.among(next.from, next.to)
		left := min(k.toCome.among(k.from, min(k.to, next.from)), k.toCome.among(max(k.from, next.to), k.to))
		noEffect := !isPut && g.text[id] == ""
		switch {
		case g.optional[id] && (served == noRead || noEffect):
			continue
		case noEffect, left == noRead && served == noRead && (isPut || !g.pieceOf[id].shown):
			return g.only(into, id)
		}
		tier, possible := g.costOfLeaving(left)
		if !possible {
			g.barredFor = left.id()
			continue
		}
		if g.Ops[id].Key != g.Ops[g.urgent()].Key {
			tier += 3
		}
		m := g.moveOf(id, tier)
		if served != noRead && served.end() < g.due[id] && !m.optional {
			m.rank -= int64(g.due[id] - served.end())
		}
		into = append(into, m)
	}
	return into
}

func (g *sequenceGuide) costOfLeaving(read timedRead) (tier int, possible bool) {
	if read == noRead {
		return 0, true
	}
	for _, source := range g.sources[read.id()] {
		if g.anyBefore(&source.acknowledged, read.id()) {
			if g.blockers[read.id()] == 0 {
				return 1, true
			}
			return 0, true
		}
		possible = possible || g.anyBefore(&source.indeterminate, read.id())
	}
	return 2, possible
}

// A timedRead is a read's end and its ID, so that the least ends first.
type timedRead int64

const noRead timedRead = math.MaxInt64

func (r timedRead) id() problem.ID { return problem.ID(r) }
func (r timedRead) end() int32     { return int32(r >> 32) }

// earliest is a segment tree, which finds the least of a range.
type earliest []timedRead

func newEarliest(size int) earliest {
	tree := make(earliest, 2*size)
	for i := range tree {
		tree[i] = noRead
	}
	return tree
}

func (t earliest) set(place int, read timedRead) {
	node := place + len(t)/2
	for t[node] = read; node > 1; node /= 2 {
		t[node/2] = min(t[node], t[node^1])
	}
}

func (t earliest) among(from, to int) timedRead {
	least := noRead
	for from, to = from+len(t)/2, to+len(t)/2; from < to; from, to = (from+1)/2, to/2 {
		if from%2 == 1 {
			least = min(least, t[from])
		}
		if to%2 == 1 {
			least = min(least, t[to-1])
		}
	}
	return least
}
