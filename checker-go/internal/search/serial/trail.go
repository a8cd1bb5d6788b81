package serial

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

type changeKind uint32

const (
	placedNode changeKind = iota
	readied
	unreadied
	overwroteValue
	overwroteTagged
	served
	advancedWanter
	advancedProvider
	spent
)

// A change is one entry of the trail: what happened to a subject, and what was there before.
type change struct {
	kindAndSubject uint32
	was            int32
}

const subjectBits = 28

func (c change) kind() changeKind { return changeKind(c.kindAndSubject >> subjectBits) }
func (c change) subject() int32   { return int32(c.kindAndSubject & (1<<subjectBits - 1)) }

func (s *state) record(kind changeKind, subject, was int32) {
	s.trail = append(s.trail, change{uint32(kind)<<subjectBits | uint32(subject), was})
}

// undo takes back the changes after the first length. The caller restores the
// hash and the progress.
func (s *state) undo(length int) {
	for i := len(s.trail) - 1; i >= length; i-- {
		switch c := s.trail[i]; c.kind() {
		case placedNode:
			s.unplace(c.subject())
		case readied:
			s.unready(c.subject())
		case unreadied:
			s.ready = append(s.ready, c.subject())
			last := int32(len(s.ready) - 1)
			s.ready[last], s.ready[c.was] = s.ready[c.was], c.subject()
			s.readyAt[s.ready[last]], s.readyAt[c.subject()] = last, c.was
		case overwroteValue:
			s.current[c.subject()].Value = c.was
		case overwroteTagged:
			s.current[c.subject()].Tagged = c.was
		case served:
			s.demands[c.subject()].served = c.was
		case advancedWanter:
			s.demands[c.subject()].firstWanter = c.was
		case advancedProvider:
			s.demands[c.subject()].firstProvider = c.was
		case spent:
			s.pools[s.poolOf[c.subject()]].spent--
		}
	}
	s.trail = s.trail[:length]
}

func (s *state) unplace(node graph.Node) {
	s.placed[node] = false
	for _, next := range s.after(node) {
		s.blockers[next]++
	}
	if int(node) < len(s.Ops) {
		s.left++
		if wants := s.Ops[node].Wants; wants != problem.NoSymbol {
			s.demands[wants].wanted++
		}
	}
}

func (s *state) unready(id problem.ID) {
	switch op := &s.Ops[id]; {
	case !s.sources.Needed[id]:
		pool := &s.pools[s.poolOf[id]]
		pool.supply = pool.supply[:len(pool.supply)-1]
	case op.Updates():
		s.ready = s.ready[:len(s.ready)-1]
	default:
		s.demands[op.Wants].arrived--
	}
}

// order returns the operations placed so far.
func (s *state) order() []problem.ID {
	order := make([]problem.ID, 0, len(s.Ops))
	for _, c := range s.trail {
		if c.kind() == spent || c.kind() == placedNode && int(c.subject()) < len(s.Ops) {
			order = append(order, c.subject())
		}
	}
	return order
}
