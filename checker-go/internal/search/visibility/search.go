package visibility

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

const noOp problem.ID = -1

// A rule explains the results of a data type.
type rule interface {
	// explain is called for each operation once it follows all that the level
	// requires. It calls see, choose and arbitrate as the result demands, and
	// returns false if one of them does, or after fail. Given the same choices it
	// must do the same again.
	explain(problem.ID) bool
}

type status uint8

const (
	unvisited status = iota
	// open nodes are on the path, waiting for their predecessors.
	open
	// done nodes never gain another predecessor.
	done
)

// An arc is an edge into a node, with the choice that it rests on.
type arc struct {
	from  graph.Node
	cause cause
}

type search struct {
	*strategy.Input
	sets
	chooser
	arbitration
	rule rule
	// roots are the acknowledged operations: in order of completion, unless the rule knows better.
	roots []problem.ID

	rules []level.Rule
	// realTime says that nothing may be before what ended before it began.
	realTime bool
	required problem.Lists
	// seen has the edges into each reader that its rule asked for.
	seen   [][]arc
	status []status
	// past has what is ordered before a node and, once it is done, the node itself.
	past []set
	// taken has the enqueues whose elements a dequeue in past took out.
	taken []set
	// took has the element of each indeterminate dequeue that is in the ordering.
	took map[problem.ID]history.Value
	// updates has those of each key.
	updates []set
	// path has the open nodes, each with the cause of its edge to the one before.
	path []arc

	// visited lists the nodes that are open or done, and undos the other changes.
	visited []graph.Node
	undos   []func()
	// mark is the state before the present root.
	mark mark
}

// A mark is a state between two roots, to which the search can go back.
type mark struct {
	root, branches, visited, undos int32
	choices                        cause
}

func newSearch(in *strategy.Input) *search {
	nodes := in.Required().Nodes
	s := &search{
		Input: in, sets: newSets(len(in.Ops)), arbitration: newArbitration(nodes), required: in.Required().Predecessors(),
		seen: make([][]arc, nodes), status: make([]status, nodes), past: make([]set, nodes), taken: make([]set, nodes),
		took: map[problem.ID]history.Value{}, rules: in.Level.Rules(), realTime: in.Level.Requires(level.RealTimePrime),
	}
	s.roots = in.ByEnd()
	byKey := in.UpdatesByKey()
	for key := range int32(in.Keys()) {
		s.updates = append(s.updates, s.of(byKey.Of(key)))
	}
	return s
}

// run enters the roots, and all that they need.
func (s *search) run(r rule) problem.Outcome {
	s.rule = r
	for roots, root := s.roots, 0; root < len(roots); root++ {
		if s.mark = s.markBefore(root); s.enter(arc{roots[root], noCause}) {
			continue
		}
		switch {
		case s.refuted:
			return problem.Violated(s.suspects...)
		case !s.Budget.Spend(1):
			return problem.Undecided(roots[root])
		}
		back := s.choices[len(s.choices)-1].mark
		s.goBack(back)
		root = int(back.root) - 1
	}
	if s.relaxed {
		return problem.Undecided()
	}
	return problem.Holds(s.witness())
}

func (s *search) markBefore(root int) mark {
	return mark{int32(root), int32(len(s.branches)), int32(len(s.visited)), int32(len(s.undos)), s.cursor}
}

func (s *search) goBack(to mark) {
	for _, undo := range slices.Backward(s.undos[to.undos:]) {
		undo()
	}
	s.unplace(s.visited[to.visited:])
	for _, node := range s.visited[to.visited:] {
		s.status[node], s.past[node], s.taken[node], s.seen[node] = unvisited, empty, empty, s.seen[node][:0]
	}
	s.branches, s.visited, s.undos = s.branches[:to.branches], s.visited[:to.visited], s.undos[:to.undos]
	s.path, s.cursor = s.path[:0], to.choices
}

// enter makes a node done, after all its predecessors. It fails on a conflict,
// and when the budget is spent.
func (s *search) enter(by arc) bool {
	node := by.from
	switch {
	case s.status[node] == done:
		return true
	case s.status[node] == open:
		return s.fail(func() { s.blameCycle(by) })
	case !s.Budget.Spend(1):
		return false
	}
	s.status[node], s.visited, s.path = open, append(s.visited, node), append(s.path, by)
	for _, before := range s.required.Of(node) {
		if !s.enter(arc{before, noCause}) {
			return false
		}
		s.inherit(node, before)
	}
	if s.isOp(node) {
		if !s.rule.explain(node) || !s.keepsToRealTime(node) {
			return false
		}
		s.past[node] = s.with(s.past[node], node)
	}
	s.status[node], s.path = done, s.path[:len(s.path)-1]
	s.placeLast(node)
	return true
}

func (s *search) isOp(node graph.Node) bool { return int(node) < len(s.Ops) }

func (s *search) inherit(node, before graph.Node) {
	s.past[node], s.taken[node] = s.union(s.past[node], s.past[before]), s.union(s.taken[node], s.taken[before])
}

func (s *search) sees(node graph.Node, op problem.ID) bool { return s.has(s.past[node], op) }

// see orders an update before the reader that is being explained.
func (s *search) see(reader, update problem.ID, why cause) bool {
	if s.sees(reader, update) {
		return true
	}
	if !s.link(reader, update, why) {
		return false
	}
	s.inherit(reader, update)
	return true
}

// link is see without the change to the reader's past.
func (s *search) link(reader, before problem.ID, why cause) bool {
	if s.tooLate(before, reader) {
		return s.fail(func() { s.blameChoice(why); s.suspect(reader) })
	}
	if !s.enter(arc{before, why}) {
		return false
	}
	s.seen[reader] = append(s.seen[reader], arc{before, why})
	return true
}

// view lists the updates of a reader's key that it sees, but for those in a set.
func (s *search) view(reader problem.ID, except set) []problem.ID {
	updates := slices.Collect(s.members(s.past[reader], s.updates[s.Ops[reader].Key], except))
	s.Budget.Spend(len(updates) / 16)
	if s.status[reader] == done {
		return slices.DeleteFunc(updates, func(id problem.ID) bool { return id == reader })
	}
	return updates
}

// take decides what an indeterminate dequeue took.
func (s *search) take(dequeue problem.ID, element history.Value) {
	s.took[dequeue] = element
	s.undos = append(s.undos, func() { delete(s.took, dequeue) })
}
