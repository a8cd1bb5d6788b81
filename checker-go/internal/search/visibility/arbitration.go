package visibility

import (
	"iter"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/level"
)

// A turn says that a reader must replay one update of its view before another.
type turn struct {
	first, then, reader problem.ID
	// unwanted is the one of the two, if any, whose presence in the view is a premise.
	unwanted problem.ID
	causes   [2]cause
}

// arbitration keeps the done nodes in an order that extends both the ordering and
// the readers' turns.
type arbitration struct {
	order []graph.Node
	// place is -1 for a node that is not done.
	place []int32
	// turns are listed under the update that comes second.
	turns [][]turn
	// private has all the turns of the npo readers that disagree with the order.
	private map[problem.ID][]turn

	// reachedIn and via are scratch space for walks, each of which has its own epoch.
	reachedIn []int32
	epoch     int32
	via       []turn
}

func newArbitration(nodes int) arbitration {
	return arbitration{
		place: problem.Filled(nodes, -1), turns: make([][]turn, nodes), private: map[problem.ID][]turn{},
		reachedIn: make([]int32, nodes),
	}
}

func (a *arbitration) placeLast(node graph.Node) {
	a.place[node], a.order = int32(len(a.order)), append(a.order, node)
}

func (a *arbitration) unplace(nodes []graph.Node) {
	kept := int32(len(a.order))
	for _, node := range nodes {
		if a.place[node] >= 0 {
			kept, a.place[node] = min(kept, a.place[node]), -1
		}
	}
	rest := a.order[kept:]
	a.order = a.order[:kept]
	for _, node := range rest {
		if a.place[node] >= 0 {
			a.placeLast(node)
		}
	}
}

// arbitrate takes all of a reader's turns, once its view is complete.
func (s *search) arbitrate(reader problem.ID, turns []turn) bool {
	s.Budget.Spend(len(turns) / 16)
	for _, t := range turns {
		switch {
		case s.addTurn(t):
		case s.Level.Convergence == level.Convergent:
			return s.fail(func() { s.blameLoop(t) })
		default:
			s.private[reader] = slices.Clone(turns)
			s.undos = append(s.undos, func() { delete(s.private, reader) })
			_, loop := s.ownOrder(reader)
			return loop == nil || s.fail(func() { s.blameLoop(*loop) })
		}
	}
	return true
}

// addTurn fails if the turn would close a cycle, which via then holds.
func (s *search) addTurn(t turn) bool {
	const recent = 4
	known := s.turns[t.then]
	for i := max(0, len(known)-recent); i < len(known); i++ {
		if known[i].first == t.first {
			return true
		}
	}
	if s.place[t.first] > s.place[t.then] && !s.moveAhead(t.first, t.then) {
		return false
	}
	s.turns[t.then] = append(known, t)
	s.undos = append(s.undos, func() { s.turns[t.then] = s.turns[t.then][:len(known)] })
	return true
}

// edgesInto yields the ordering's edges into a node, and then the turns.
func (s *search) edgesInto(node graph.Node, turns []turn) iter.Seq[turn] {
	return func(yield func(turn) bool) {
		for _, before := range s.required.Of(node) {
			if !yield(turn{before, node, noOp, noOp, [2]cause{noCause, noCause}}) {
				return
			}
		}
		for _, by := range s.seen[node] {
			if !yield(turn{by.from, node, node, noOp, [2]cause{by.cause, noCause}}) {
				return
			}
		}
		for _, t := range turns {
			if !yield(t) {
				return
			}
		}
	}
}

func (s *search) startWalk() {
	if s.epoch++; s.via == nil {
		s.via = make([]turn, len(s.place))
	}
}

// moveAhead puts a node and its ancestors ahead of another, unless that is one of them.
func (s *search) moveAhead(node, of graph.Node) bool {
	s.startWalk()
	from, to := s.place[of], s.place[node]
	s.reachedIn[node] = s.epoch
	for queue := []graph.Node{node}; len(queue) > 0; queue = queue[1:] {
		s.Budget.Spend(1)
		for edge := range s.edgesInto(queue[0], s.turns[queue[0]]) {
			if s.place[edge.first] >= from && s.reachedIn[edge.first] != s.epoch {
				s.reachedIn[edge.first], s.via[edge.first], queue = s.epoch, edge, append(queue, edge.first)
			}
		}
		if s.reachedIn[of] == s.epoch {
			return false
		}
	}
	s.Budget.Spend(int(to-from) / 32)
	window, others := s.order[from:from], []graph.Node(nil)
	for _, each := range s.order[from : to+1] {
		if s.reachedIn[each] == s.epoch {
			window = append(window, each)
		} else {
			others = append(others, each)
		}
	}
	for i, each := range append(window, others...) {
		s.place[each] = from + int32(i)
	}
	return true
}

// blameLoop blames an edge, and the path that via holds from its end to its start.
func (s *search) blameLoop(closing turn) {
	for node := closing.then; node != closing.first; node = s.via[node].then {
		s.blameTurn(s.via[node])
	}
	s.blameTurn(closing)
}

func (s *search) blameTurn(t turn) {
	s.blameChoice(t.causes[0])
	s.blameChoice(t.causes[1])
	if t.unwanted != noOp {
		s.blameSight(t.unwanted, t.reader)
	}
	if t.reader != noOp {
		s.suspect(t.reader)
	}
}

// ownOrder sorts a private reader's view by the ordering and its own turns, from
// the first place at which the arbitration goes against them. If there is no such
// order it returns an edge that closes a cycle.
func (s *search) ownOrder(reader problem.ID) (last []problem.ID, loop *turn) {
	from, own := int32(len(s.order)), map[graph.Node][]turn{}
	for _, t := range s.private[reader] {
		if own[t.then] = append(own[t.then], t); s.place[t.first] > s.place[t.then] {
			from = min(from, s.place[t.then])
		}
	}
	s.startWalk()
	onPath := s.epoch
	s.startWalk()
	var visit func(graph.Node)
	visit = func(node graph.Node) {
		s.Budget.Spend(1)
		s.reachedIn[node] = onPath
		for edge := range s.edgesInto(node, own[node]) {
			switch before := edge.first; {
			case loop != nil:
				return
			case s.reachedIn[before] == onPath:
				loop = new(edge)
			case s.reachedIn[before] != s.epoch && s.place[before] >= from:
				s.via[before] = edge
				visit(before)
			}
		}
		if s.reachedIn[node] = s.epoch; node != reader && s.isOp(node) && s.has(s.updates[s.Ops[reader].Key], node) {
			last = append(last, node)
		}
	}
	visit(reader)
	return last, loop
}
