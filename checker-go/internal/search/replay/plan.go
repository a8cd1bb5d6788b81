package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// A plan is what is known of a level's orders before any search.
type plan struct {
	*problem.Problem
	level level.Level
	// timed, unless nil, has the ends that bind updates: each follows all that ended before it began.
	timed *problem.Problem
	// graph has the required edges, and those that the results force. An
	// indeterminate update has an edge to another node only if every order holds it.
	required, graph *graph.Graph
	// useless lists indeterminate updates that some order leaves out, if there is any order.
	useless []problem.ID
	// newGuide makes the guide for one search.
	newGuide func(*prefix) guide
	// fewStates says that the guide allows only so many states, however often optional updates are placed.
	fewStates bool
	// growth is set for a counter of one sign, sequences for a list or a string, and queues for either queue.
	growth    *growth
	sequences *sequences
	queues    *queues
	// suspects is set if the level is refuted.
	suspects []problem.ID
	// order is a topological order of the graph, as it was with sortedEdges edges. It is nil if isJustRealTime.
	order       []graph.Node
	sortedEdges int
}

// planOf returns the plan for the input's own level.
func planOf(in *strategy.Input) *plan {
	return strategy.Shared(in, func(in *strategy.Input) *plan {
		if in.Level.Requires(level.RealTimeWrites) {
			return newPlan(in.Problem, in.Problem, in.Level, in.Required())
		}
		return newPlan(in.Problem, nil, in.Level, in.Required())
	})
}

func newPlan(p, timed *problem.Problem, l level.Level, required *graph.Graph) *plan {
	pl := &plan{Problem: p, timed: timed, level: l, required: required, graph: required.Clone(), newGuide: newPlainGuide}
	switch p.Type { // any other type goes without shortcuts
	case model.Counter:
		planCounter(pl)
	case model.Set:
		planSet(pl)
	case model.List, model.String:
		planSequence(pl)
	case model.Queue, model.UnorderedQueue:
		planQueue(pl)
	}
	pl.sort()
	return pl
}

func (pl *plan) refuted() bool { return pl.suspects != nil }

// refute records the first refutation. The culprit comes last.
func (pl *plan) refute(suspects ...problem.ID) {
	if !pl.refuted() {
		pl.suspects = suspects
	}
}

// sort sets the order, or refutes the level if the graph has a cycle.
func (pl *plan) sort() {
	if pl.refuted() || pl.isJustRealTime() || pl.order != nil && pl.sortedEdges == len(pl.graph.Edges) {
		return
	}
	pl.sortedEdges = len(pl.graph.Edges)
	var cycle []graph.Node
	if pl.order, cycle = graph.Sort(pl.graph.Predecessors(), len(pl.Ops)); cycle != nil {
		pl.refute(pl.readersAmong(shortestCycle(pl.graph, slices.Min(cycle)))...)
	}
}

// isJustRealTime reports whether each edge leads from an operation that ended to one that began later.
func (pl *plan) isJustRealTime() bool {
	return pl.timed == pl.Problem && len(pl.graph.Edges) == len(pl.required.Edges)
}

// readersAmong returns the readers among the nodes, in order, or else all the operations.
func (pl *plan) readersAmong(nodes []graph.Node) []problem.ID {
	ids := graph.Operations(nodes, pl.Problem)
	slices.Sort(ids)
	if readers := slices.DeleteFunc(slices.Clone(ids), func(id problem.ID) bool { return !pl.Ops[id].Reads() }); len(readers) > 0 {
		return readers
	}
	return ids
}

// shortestCycle returns a shortest cycle through a node that lies on one.
func shortestCycle(g *graph.Graph, start graph.Node) []graph.Node {
	successors, reachedFrom := g.Successors(), problem.Filled(g.Nodes, -1)
	for queue := []graph.Node{start}; reachedFrom[start] < 0; queue = queue[1:] {
		for _, next := range successors.Of(queue[0]) {
			if reachedFrom[next] < 0 {
				reachedFrom[next], queue = queue[0], append(queue, next)
			}
		}
	}
	cycle := []graph.Node{start}
	for node := reachedFrom[start]; node != start; node = reachedFrom[node] {
		cycle = append(cycle, node)
	}
	return cycle
}

// inRealTime reports whether real time alone constrains the order.
func (pl *plan) inRealTime() bool { return pl.level.Requires(level.RealTime) }

// mayPrecede is false only if the update must follow the reader.
func (pl *plan) mayPrecede(update, reader problem.ID) bool {
	return pl.timed == nil || pl.Ops[update].Start < pl.timed.Ops[reader].End
}

// byKey lists each key's operations that are kept, in order of invocation.
func (pl *plan) byKey(keep func(*problem.Op) bool) problem.Lists {
	return problem.Group(pl.Keys(), func(add func(int32, problem.ID)) {
		for id := range pl.Ops {
			if op := &pl.Ops[id]; keep(op) {
				add(op.Key, problem.ID(id))
			}
		}
	})
}

// eachKey calls visit with the IDs of each key's operations, and with the edges
// that the level requires among them, whose nodes are places in that list.
func (pl *plan) eachKey(visit func(key int32, ids []problem.ID, required *graph.Graph)) {
	members := pl.byKey(func(*problem.Op) bool { return true })
	for key := int32(0); int(key) < pl.Keys() && !pl.refuted(); key++ {
		required := pl.required.Clone()
		if part := pl.ByKey().Part(int(key)); pl.Keys() > 1 {
			if required = graph.Required(part, pl.level.Rules()); pl.timed != nil && pl.timed != pl.Problem {
				required.AddRule(pl.timed.ByKey().Part(int(key)), updatesInRealTime)
			}
		}
		visit(key, members.Of(key), required)
	}
}

// dueTimes gives each node the earliest end among it and all that must follow it.
// Where updates need not keep to real time, only the ends of readers count.
func (pl *plan) dueTimes(successors problem.Lists) []int32 {
	due := problem.Filled(pl.graph.Nodes, problem.Never)
	for id := 0; pl.isJustRealTime() && id < len(pl.Ops); id++ {
		due[id] = pl.Ops[id].End
	}
	for _, node := range slices.Backward(pl.order) {
		if isOp := int(node) < len(pl.Ops); isOp && pl.timed != nil {
			due[node] = pl.timed.Ops[node].End
		} else if isOp && pl.Ops[node].Reads() {
			due[node] = pl.Ops[node].End
		}
		for _, next := range successors.Of(node) {
			due[node] = min(due[node], due[next])
		}
	}
	return due
}
