package clock

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A Sweep computes the clocks of a whole graph in one pass.
type Sweep struct {
	*Clocks
	Predecessors problem.Lists
	// Order is topological.
	Order []graph.Node

	problem *problem.Problem
	needed  []bool
	// floors holds the value of Forget at each place of Order.
	floors []int32
}

// NewSweep prepares a sweep over the needed operations, or returns a cycle of the graph.
func NewSweep(p *problem.Problem, g *graph.Graph, needed []bool) (*Sweep, []graph.Node) {
	predecessors := g.Predecessors()
	order, cycle := graph.Sort(predecessors, len(p.Ops))
	if cycle != nil {
		return nil, cycle
	}
	return &Sweep{Clocks: New(p, g.Nodes), Predecessors: predecessors, Order: order, problem: p, needed: needed}, nil
}

func (s *Sweep) ticks(node graph.Node) bool {
	return int(node) < len(s.ops) && s.needed[node] && s.ops[node].Updates()
}

// ForgetBehind lets clocks drop an update once it is more than margin updates
// behind the source of every reader still to come.
func (s *Sweep) ForgetBehind(sources *problem.Sources, margin int32) {
	tickOf, firstOnKey := make([]int32, len(s.ops)), problem.Filled(s.problem.Keys(), problem.Never)
	floor := int32(0)
	for _, node := range s.Order {
		if s.ticks(node) {
			key := s.ops[node].Key
			tickOf[node], firstOnKey[key] = floor, min(floor, firstOnKey[key])
			floor++
		}
	}
	s.floors = make([]int32, len(s.Order))
	for place := len(s.Order) - 1; place >= 0; place-- {
		node := s.Order[place]
		if s.ticks(node) {
			floor = min(floor, tickOf[node])
		}
		if int(node) < len(s.ops) && sources.Known(node) {
			if source := sources.Of[node]; source == problem.Initial {
				floor = min(floor, firstOnKey[s.ops[node].Key])
			} else {
				floor = min(floor, tickOf[source])
			}
		}
		s.floors[place] = max(0, floor-margin)
	}
}

// Forgotten returns the updates that clocks may have dropped by a place of a
// finished sweep. Each place's list extends the one before.
func (s *Sweep) Forgotten(place int) []problem.ID { return s.updates[:s.floors[place]] }

// Run calls visit with the past of each needed operation, in order, and reports
// whether it came to the end. It stops when visit returns false or the budget
// runs out. visit may use the clocks of the operation's predecessors and, if
// keepUpdates is set, those of all the updates that are not forgotten.
func (s *Sweep) Run(budget *limit.Budget, keepUpdates bool, visit func(problem.ID, Clock) bool) bool {
	uses := make([]int32, s.Predecessors.Len())
	for _, node := range s.Order {
		for _, before := range s.Predecessors.Of(node) {
			uses[before]++
		}
	}
	release := func(node graph.Node) {
		if uses[node]--; uses[node] == 0 {
			s.Of[node] = nil
		}
	}
	for place, node := range s.Order {
		for ; s.floors != nil && s.Forget < s.floors[place]; s.Forget++ {
			if keepUpdates {
				release(s.updates[s.Forget])
			}
		}
		clock := s.Join(s.Predecessors.Of(node))
		if !budget.Spend(1+len(clock)/16) || int(node) < len(s.ops) && s.needed[node] && !visit(node, clock) {
			return false
		}
		if s.ticks(node) {
			if clock = s.Tick(node, clock); keepUpdates {
				uses[node]++
			}
		}
		if uses[node] > 0 {
			s.Of[node] = clock
		}
		for _, before := range s.Predecessors.Of(node) {
			release(before)
		}
	}
	return true
}
