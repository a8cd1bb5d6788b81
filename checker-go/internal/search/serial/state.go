package serial

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A state is a prefix of a total order: which operations are placed, and each
// key's value. Every change goes on a trail, so that it can be taken back.
//
// An operation is ready once all that the graph puts before it is placed. A
// ready read is placed as soon as its value is current, because nothing is ever
// gained by holding it back. So the search only chooses among updates.
type state struct {
	instance
	byEnd      []problem.ID
	successors problem.Lists
	// blockers counts each node's predecessors that are not placed.
	blockers []int32
	progress
	placed []bool
	// left counts the needed operations that are not placed.
	left    int
	current []problem.Offer
	demands []demand
	// wanters lists each symbol's needed readers in order of completion, and
	// waiting those of its reads that became ready while it was not current.
	wanters, waiting problem.Lists
	// ready holds the needed updates that are ready, and readyAt their places in it.
	ready   []problem.ID
	readyAt []int32
	pools   []pool
	poolOf  []int32
	hash    hash
	trail   []change
	// unblocked is a work list of nodes that have just become ready.
	unblocked []graph.Node
}

// progress is where a state stands in real time.
type progress struct {
	// urgentAt is the place in ByEnd of the first operation that is not placed.
	urgentAt int32
	// begun counts the operations that began before that one ended. Without a
	// graph, those are the ready ones.
	begun problem.ID
}

// A demand tracks the readers and the providers of a symbol.
type demand struct {
	// firstWanter and firstProvider never pass one that is not placed.
	firstWanter, firstProvider int32
	// The reads in waiting[served:arrived] are waiting now.
	served, arrived int32
	// wanted counts the readers that are not placed, and the optional updates that read it.
	wanted int32
}

func newState(p instance) *state {
	s := &state{
		instance: p, byEnd: p.ByEnd(), current: slices.Clone(p.Initials),
		demands: make([]demand, p.Symbols), readyAt: make([]int32, len(p.Ops)),
		trail: make([]change, 0, 5*len(p.Ops)),
	}
	if p.graph == nil {
		s.placed = make([]bool, len(p.Ops))
	} else {
		s.successors, s.blockers, s.placed = p.graph.Successors(), make([]int32, p.graph.Nodes), make([]bool, p.graph.Nodes)
		for _, edge := range p.graph.Edges {
			s.blockers[edge.To]++
		}
	}
	for id := range p.Ops {
		if p.sources.Needed[id] {
			s.left++
		}
		if op := &p.Ops[id]; op.Reads() {
			s.demands[op.Wants].wanted++
		}
	}
	byWants := func(add func(problem.Symbol, problem.ID)) {
		for _, id := range p.ByEnd() {
			if op := &p.Ops[id]; op.Reads() {
				add(op.Wants, id)
			}
		}
	}
	s.wanters = problem.Group(p.Symbols, byWants)
	s.waiting = s.wanters.Blank()
	s.poolOptionals()
	for key := range s.current {
		s.hash.toggle(s.hashOfValue(int32(key)))
	}
	for node := graph.Node(len(s.blockers)) - 1; node >= 0; node-- {
		if s.blockers[node] == 0 {
			s.unblocked = append(s.unblocked, node)
		}
	}
	s.drain()
	return s
}

// wanted reports whether any reader still to come could use the offer.
func (s *state) wanted(offer problem.Offer) bool {
	return s.demands[offer.Value].wanted > 0 || s.demands[offer.Tagged].wanted > 0
}

// hashOfValue makes all values alike that no reader wants any more.
func (s *state) hashOfValue(key int32) hash {
	var h hash
	for _, symbol := range [...]problem.Symbol{s.current[key].Value, s.current[key].Tagged} {
		if s.demands[symbol].wanted > 0 {
			h.toggle(hashOf(symbolFeature, symbol))
		}
	}
	return h
}

// placeUpdate places a ready, needed update and all that this sets free.
func (s *state) placeUpdate(id problem.ID) {
	s.record(unreadied, id, s.readyAt[id])
	last := s.ready[len(s.ready)-1]
	s.ready[s.readyAt[id]], s.readyAt[last] = last, s.readyAt[id]
	s.ready = s.ready[:len(s.ready)-1]
	s.place(id)
	s.overwrite(&s.Ops[id])
}

// overwrite makes the update's value current, and places the reads that waited for it.
func (s *state) overwrite(update *problem.Op) {
	old := s.current[update.Key]
	if s.record(overwroteValue, update.Key, old.Value); old.Tagged != update.Tagged {
		s.record(overwroteTagged, update.Key, old.Tagged)
	}
	s.hash.toggle(s.hashOfValue(update.Key))
	s.current[update.Key] = update.Offer
	s.hash.toggle(s.hashOfValue(update.Key))
	for _, symbol := range [...]problem.Symbol{update.Value, update.Tagged} {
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
		if wants := s.Ops[node].Wants; wants != problem.NoSymbol {
			// A reader is placed only while what it wants is current.
			if s.demands[wants].wanted--; s.demands[wants].wanted == 0 {
				s.hash.toggle(hashOf(symbolFeature, wants))
			}
		}
	}
	for _, next := range s.after(node) {
		if s.blockers[next]--; s.blockers[next] == 0 {
			s.unblocked = append(s.unblocked, next)
		}
	}
}

func (s *state) after(node graph.Node) []graph.Node {
	if s.graph == nil {
		return nil
	}
	return s.successors.Of(node)
}

func (s *state) isReady(id problem.ID) bool {
	if s.graph == nil {
		return id < s.begun
	}
	return s.blockers[id] == 0
}

// drain admits every node that has become ready.
func (s *state) drain() {
	for len(s.unblocked) > 0 {
		node := s.unblocked[len(s.unblocked)-1]
		if s.unblocked = s.unblocked[:len(s.unblocked)-1]; int(node) < len(s.Ops) {
			s.admit(node)
		} else {
			s.place(node)
		}
	}
	for {
		deadline := problem.Never
		for ; int(s.urgentAt) < len(s.byEnd); s.urgentAt++ {
			if urgent := s.byEnd[s.urgentAt]; !s.placed[urgent] {
				deadline = s.Ops[urgent].End
				break
			}
		}
		first := s.begun
		for ; s.graph == nil && int(s.begun) < len(s.Ops) && s.Ops[s.begun].Start < deadline; s.begun++ {
			s.admit(s.begun)
		}
		if s.begun == first {
			return
		}
	}
}

func (s *state) admit(node graph.Node) {
	switch op := &s.Ops[node]; {
	case !s.sources.Needed[node]:
		if class := s.poolOf[node]; class != noPool {
			s.pools[class].supply = append(s.pools[class].supply, node)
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
