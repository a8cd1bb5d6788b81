package serial

import (
	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/model"
)

// A state is a prefix of a total order: which operations are placed, and each
// key's value. Every change goes on a trail, so that it can be taken back.
//
// An operation is ready once all that the graph puts before it is placed. A
// ready read is placed as soon as its value is current, because nothing is ever
// gained by holding it back. So the search only chooses among updates.
type state struct {
	problem
	successors model.Lists
	// blockers counts each node's predecessors that are not placed.
	blockers []int32
	placed   []bool
	// left counts the needed operations that are not placed.
	left    int
	current []model.Offer
	demands []demand
	// wanters lists each symbol's needed readers in order of completion, and
	// waiting those of its reads that became ready while it was not current.
	wanters, waiting model.Lists
	// ready holds the needed updates that are ready, and readyAt their places in it.
	ready   []model.ID
	readyAt []int32
	spares  []spare
	spareOf []int32
	hash    hash
	trail   []change
	// unblocked is a work list of nodes that have just become ready.
	unblocked []graph.Node
}

// A demand tracks the readers and the providers of a symbol.
type demand struct {
	// firstWanter and firstProvider never pass one that is not placed.
	firstWanter, firstProvider int32
	// The reads in waiting[served:arrived] are waiting now.
	served, arrived int32
	// wanted counts the readers that are not placed, and the spares that read it.
	wanted int32
}

type changeKind uint8

const (
	placedNode changeKind = iota
	readied
	unreadied
	overwrote
	served
	advancedWanter
	advancedProvider
	spent
)

// A change is one entry of the trail: what happened to a subject, and what was there before.
type change struct {
	kind             changeKind
	subject, was, or int32
}

func newState(p problem) *state {
	s := &state{
		problem: p, successors: p.graph.Successors(), blockers: make([]int32, p.graph.Nodes),
		placed: make([]bool, p.graph.Nodes), current: append([]model.Offer(nil), p.Initials...),
		demands: make([]demand, p.Symbols), readyAt: make([]int32, len(p.Ops)),
		trail: make([]change, 0, 4*len(p.Ops)),
	}
	for _, edge := range p.graph.Edges {
		s.blockers[edge.To]++
	}
	for id := range p.Ops {
		if p.sources.Needed[id] {
			s.left++
		}
		if op := &p.Ops[id]; op.Reads() {
			s.demands[op.Wants].wanted++
		}
	}
	byWants := func(add func(model.Symbol, model.ID)) {
		for _, id := range p.ByEnd() {
			if op := &p.Ops[id]; op.Reads() {
				add(op.Wants, id)
			}
		}
	}
	s.wanters = model.Group(p.Symbols, byWants)
	s.waiting = s.wanters.Blank()
	s.groupSpares()
	for key := range s.current {
		s.hash.toggle(s.hashOfValue(int32(key)))
	}
	for node := graph.Node(p.graph.Nodes) - 1; node >= 0; node-- {
		if s.blockers[node] == 0 {
			s.unblocked = append(s.unblocked, node)
		}
	}
	s.drain()
	return s
}

func (s *state) record(kind changeKind, subject, was int32) {
	s.trail = append(s.trail, change{kind: kind, subject: subject, was: was})
}

// wanted reports whether any reader still to come could use the offer.
func (s *state) wanted(offer model.Offer) bool {
	return s.demands[offer.Value].wanted > 0 || s.demands[offer.Tagged].wanted > 0
}

// hashOfValue makes all values alike that no reader wants any more.
func (s *state) hashOfValue(key int32) hash {
	var h hash
	for _, symbol := range [...]model.Symbol{s.current[key].Value, s.current[key].Tagged} {
		if s.demands[symbol].wanted > 0 {
			h.toggle(hashOf(symbolFeature, symbol))
		}
	}
	return h
}

// placeUpdate places a ready, needed update and all that this sets free.
func (s *state) placeUpdate(id model.ID) {
	s.record(unreadied, id, s.readyAt[id])
	last := s.ready[len(s.ready)-1]
	s.ready[s.readyAt[id]], s.readyAt[last] = last, s.readyAt[id]
	s.ready = s.ready[:len(s.ready)-1]
	s.place(id)
	s.overwrite(&s.Ops[id])
}

// overwrite makes the update's value current, and places the reads that waited for it.
func (s *state) overwrite(update *model.Op) {
	old := s.current[update.Key]
	s.trail = append(s.trail, change{overwrote, update.Key, old.Value, old.Tagged})
	s.hash.toggle(s.hashOfValue(update.Key))
	s.current[update.Key] = update.Offer
	s.hash.toggle(s.hashOfValue(update.Key))
	for _, symbol := range [...]model.Symbol{update.Value, update.Tagged} {
		if d := &s.demands[symbol]; d.served < d.arrived {
			s.record(served, symbol, d.served)
			for ; d.served < d.arrived; d.served++ {
				s.place(s.waiting.Of(symbol)[d.served])
			}
		}
	}
	s.drain()
}

func (s *state) place(node graph.Node) {
	s.record(placedNode, node, 0)
	s.placed[node] = true
	if int(node) < len(s.Ops) {
		s.left--
		s.hash.toggle(hashOf(placedFeature, node))
		if wants := s.Ops[node].Wants; wants != model.NoSymbol {
			// A reader is placed only while what it wants is current.
			if s.demands[wants].wanted--; s.demands[wants].wanted == 0 {
				s.hash.toggle(hashOf(symbolFeature, wants))
			}
		}
	}
	for _, next := range s.successors.Of(node) {
		if s.blockers[next]--; s.blockers[next] == 0 {
			s.unblocked = append(s.unblocked, next)
		}
	}
}

func (s *state) drain() {
	for len(s.unblocked) > 0 {
		node := s.unblocked[len(s.unblocked)-1]
		s.unblocked = s.unblocked[:len(s.unblocked)-1]
		if int(node) >= len(s.Ops) {
			s.place(node)
			continue
		}
		switch op := &s.Ops[node]; {
		case !s.sources.Needed[node]:
			if class := s.spareOf[node]; class != noSpare {
				s.spares[class].supply = append(s.spares[class].supply, node)
				s.record(readied, node, 0)
			}
		case op.Updates():
			s.readyAt[node], s.ready = int32(len(s.ready)), append(s.ready, node)
			s.record(readied, node, 0)
		case s.current[op.Key].Serves(op.Wants):
			s.place(node)
		default:
			s.waiting.Of(op.Wants)[s.demands[op.Wants].arrived] = node
			s.demands[op.Wants].arrived++
			s.record(readied, node, 0)
		}
	}
}

// undo takes back the changes after the first length. The caller restores the hash.
func (s *state) undo(length int) {
	for i := len(s.trail) - 1; i >= length; i-- {
		switch c := s.trail[i]; c.kind {
		case placedNode:
			s.unplace(c.subject)
		case readied:
			s.unready(c.subject)
		case unreadied:
			s.ready = append(s.ready, c.subject)
			last := int32(len(s.ready) - 1)
			s.ready[last], s.ready[c.was] = s.ready[c.was], c.subject
			s.readyAt[s.ready[last]], s.readyAt[c.subject] = last, c.was
		case overwrote:
			s.current[c.subject] = model.Offer{Value: c.was, Tagged: c.or}
		case served:
			s.demands[c.subject].served = c.was
		case advancedWanter:
			s.demands[c.subject].firstWanter = c.was
		case advancedProvider:
			s.demands[c.subject].firstProvider = c.was
		case spent:
			s.spares[s.spareOf[c.subject]].spent--
		}
	}
	s.trail = s.trail[:length]
}

func (s *state) unplace(node graph.Node) {
	s.placed[node] = false
	for _, next := range s.successors.Of(node) {
		s.blockers[next]++
	}
	if int(node) < len(s.Ops) {
		s.left++
		if wants := s.Ops[node].Wants; wants != model.NoSymbol {
			s.demands[wants].wanted++
		}
	}
}

func (s *state) unready(id model.ID) {
	switch op := &s.Ops[id]; {
	case !s.sources.Needed[id]:
		spare := &s.spares[s.spareOf[id]]
		spare.supply = spare.supply[:len(spare.supply)-1]
	case op.Updates():
		s.ready = s.ready[:len(s.ready)-1]
	default:
		s.demands[op.Wants].arrived--
	}
}

// order returns the operations placed so far.
func (s *state) order() []model.ID {
	order := make([]model.ID, 0, len(s.Ops))
	for _, c := range s.trail {
		if c.kind == spent || c.kind == placedNode && int(c.subject) < len(s.Ops) {
			order = append(order, c.subject)
		}
	}
	return order
}
