package replay

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/model"
)

// queues describes the items of a problem's queues. Those of different keys are different.
type queues struct {
	fifo  bool
	items []item
	// of has the item of each enqueue, and of each dequeue that names one.
	of      []int32
	numbers map[keyedValue]int32
	// empties lists each key's dequeues that found nothing, and opens its indeterminate ones.
	empties, opens [][]problem.ID
}

type keyedValue struct {
	key   int32
	value history.Value
}

// An item is a value, with all that put copies of it in one queue or took them out.
type item struct {
	initial            int
	enqueues, dequeues []problem.ID
	// unchecked counts the dequeues whose result need not fit, and which may so take nothing.
	unchecked int
}

// isPair reports whether one dequeue must take what one enqueue gave.
func (x *item) isPair() bool {
	return len(x.enqueues) == 1 && len(x.dequeues) == 1 && x.initial == 0 && x.unchecked == 0
}

// isLeft reports whether only an indeterminate dequeue could take a copy.
func (x *item) isLeft() bool { return len(x.dequeues) == 0 && x.unchecked == 0 }

func planQueue(pl *plan) {
	q := pl.numberItems()
	for _, x := range q.items {
		switch copies := x.initial + len(x.enqueues); {
		case len(x.dequeues) > copies:
			pl.refute(x.dequeues[:copies+1]...)
		case x.isPair():
			pl.graph.Add(x.enqueues[0], x.dequeues[0])
		case x.isLeft():
			pl.useless = append(pl.useless, slices.DeleteFunc(slices.Clone(x.enqueues), func(id problem.ID) bool { return !pl.Ops[id].Optional() })...)
		}
	}
	pl.queues, pl.newGuide = q, func(p *prefix) guide { return newQueueGuide(p, q) }
	pl.sort()
	pl.eachKey(func(key int32, ids []problem.ID, required *graph.Graph) {
		k := &oneQueue{pl, key, ids, required, nil}
		if k.matchPairs(); q.fifo {
			k.forceFirstInFirstOut()
		}
		if q.opens[key] == nil {
			k.placeLast(k.leftEnqueues())
		}
		k.checkEmpties()
	})
}

func (pl *plan) numberItems() *queues {
	q := &queues{
		fifo: pl.Type == model.Queue, of: make([]int32, len(pl.Ops)), numbers: make(map[keyedValue]int32, len(pl.Ops)/2),
		empties: make([][]problem.ID, pl.Keys()), opens: make([][]problem.ID, pl.Keys()),
	}
	number := func(key int32, value history.Value) int32 {
		n, known := q.numbers[keyedValue{key, value}]
		if !known {
			n, q.items = int32(len(q.items)), append(q.items, item{})
			q.numbers[keyedValue{key, value}] = n
		}
		return n
	}
	for key := range int32(pl.Keys()) {
		for _, value := range pl.InitialState.Elements {
			q.items[number(key, value)].initial++
		}
	}
	for id := range problem.ID(len(pl.Ops)) {
		switch op, data := &pl.Ops[id], pl.Data(id); {
		case data.Open:
			q.opens[op.Key] = append(q.opens[op.Key], id)
		case op.Updates():
			q.of[id] = number(op.Key, data.Element)
			switch x := &q.items[q.of[id]]; {
			case data.Kind == history.Enqueue:
				x.enqueues = append(x.enqueues, id)
			case op.Reads():
				x.dequeues = append(x.dequeues, id)
			default:
				x.unchecked++
			}
		case op.Reads():
			q.empties[op.Key] = append(q.empties[op.Key], id)
		}
	}
	return q
}

// itemOf returns the item of an enqueue, and otherwise nil.
func (pl *plan) itemOf(enqueue problem.ID) *item {
	if pl.Data(enqueue).Kind != history.Enqueue {
		return nil
	}
	return &pl.queues.items[pl.queues.of[enqueue]]
}
