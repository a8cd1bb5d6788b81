package visibility

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// queueRule explains the dequeues of a queue whose elements are enqueued once. A
// dequeue sees its element's enqueue, and no other dequeue of it. Each visible
// element that would be in its way is taken out by a visible dequeue or, in an
// ordered queue, replayed after its own. Elements that repeat are left out, and
// then the rule can only refute.
type queueRule struct {
	*search
	// itemOf is by update, and once has by key the enqueues of the elements that do not repeat.
	itemOf []*item
	once   []set
	// poolOf is by update. It is set when equal elements are told apart.
	poolOf map[problem.ID]*pool
	// returnedBy has by process the enqueues of the elements that it dequeued.
	returnedBy []set
	// timeouts lists each key's indeterminate dequeues, and unused counts those that took nothing yet.
	timeouts [][]problem.ID
	unused   []int
	// tookBy is why a dequeue took its item, where the search chose that.
	tookBy map[problem.ID]cause
	// owed has by key the elements that only an indeterminate dequeue can have
	// taken, each with a reader that needs it gone. It stands in for guessing which.
	owed []map[*item]func()
	// givenUp has the enqueues about which nothing more can be learned without a guess.
	givenUp set
}

type item struct {
	enqueue problem.ID
	repeats bool
	// dequeues are the acknowledged ones, and then those that the search has take it.
	dequeues []problem.ID
}

func newQueueRule(s *search) rule {
	r := &queueRule{
		search: s, itemOf: make([]*item, len(s.Ops)), tookBy: map[problem.ID]cause{},
		timeouts: make([][]problem.ID, s.Keys()), unused: make([]int, s.Keys()), owed: make([]map[*item]func(), s.Keys()),
	}
	r.returnedBy = make([]set, s.Processes)
	for key, own := range s.updates {
		r.once = append(r.once, r.index(int32(key), slices.Collect(s.members(own, own, empty))))
		r.unused[key] = len(r.timeouts[key])
	}
	return r
}

func (r *queueRule) index(key int32, updates []problem.ID) (once set) {
	items := map[history.Value]*item{}
	for _, element := range r.InitialState.Elements {
		items[element], r.relaxed = &item{repeats: true}, true
	}
	var enqueues []problem.ID
	for _, id := range updates {
		if data := r.Data(id); data.Kind == history.Enqueue {
			it := items[data.Element]
			if it == nil {
				it = &item{enqueue: id}
			} else {
				it.repeats, r.relaxed = true, true
			}
			items[data.Element], r.itemOf[id], enqueues = it, it, append(enqueues, id)
		}
	}
	for _, id := range updates {
		if data := r.Data(id); data.Open {
			r.timeouts[key] = append(r.timeouts[key], id)
		} else if it := items[data.Element]; it != nil && data.Kind == history.Dequeue {
			r.itemOf[id], it.dequeues = it, append(it.dequeues, id)
			if own := &r.returnedBy[r.Ops[id].Process]; r.Ops[id].Reads() && !it.repeats {
				*own = r.with(*own, it.enqueue)
			}
		}
	}
	return r.of(slices.DeleteFunc(enqueues, func(id problem.ID) bool { return r.itemOf[id].repeats }))
}

func (r *queueRule) whyTook(dequeue problem.ID) cause {
	if why, chosen := r.tookBy[dequeue]; chosen {
		return why
	}
	return noCause
}

func (r *queueRule) explain(id problem.ID) bool {
	data := r.Data(id)
	if data.Kind == history.Enqueue {
		return true
	}
	if !r.pickCopy(id) {
		return false
	}
	it := r.itemOf[id]
	switch {
	case !r.Ops[id].Reads():
	case data.ReadOnly:
		turns, ok := r.clearWay(id, noOp)
		return ok && r.arbitrate(id, turns)
	case it == nil:
		return r.fail(func() { r.suspect(id) })
	case !it.repeats && !r.explainDequeue(id, it):
		return false
	}
	if it != nil && !it.repeats && r.sees(id, it.enqueue) {
		r.taken[id] = r.with(r.taken[id], it.enqueue)
	}
	return true
}

func (r *queueRule) explainDequeue(reader problem.ID, it *item) bool {
	why := r.whyTook(reader)
	if !r.see(reader, it.enqueue, why) || !r.stillThere(reader, it) {
		return false
	}
	var turns []turn
	if r.Type.Delivery == model.InOrder {
		var ok bool
		if turns, ok = r.clearWay(reader, it.enqueue); !ok || !r.stillThere(reader, it) {
			return false
		}
	}
	// Only one whose result was dropped can be visible by now. It must have come too soon.
	for _, other := range it.dequeues {
		if r.sees(reader, other) {
			turns = append(turns, turn{other, it.enqueue, reader, other, [2]cause{why, r.whyTook(other)}})
		}
	}
	return r.arbitrate(reader, turns)
}

func (r *queueRule) stillThere(reader problem.ID, it *item) bool {
	return !r.has(r.taken[reader], it.enqueue) || r.fail(func() {
		other := it.dequeues[slices.IndexFunc(it.dequeues, func(id problem.ID) bool { return r.sees(reader, id) && r.sees(id, it.enqueue) })]
		r.blameChoice(r.whyTook(reader))
		r.blameChoice(r.whyTook(other))
		r.blameSight(it.enqueue, other)
		r.blameSight(other, reader)
	})
}

// clearWay deals with each element that a dequeue sees, but for the one that it
// returned, whose enqueue is head.
func (r *queueRule) clearWay(reader, head problem.ID) (turns []turn, ok bool) {
	// behind has for each process an enqueue that is replayed after head, as is all that follows it.
	var behind map[int32]problem.ID
	for checked := r.givenUp; ; {
		waiting := slices.Collect(r.members(r.past[reader], r.once[r.Ops[reader].Key], r.union(r.taken[reader], checked)))
		if r.Budget.Spend(len(waiting) / 8); len(waiting) == 0 {
			return turns, true
		}
		checked = r.union(checked, r.of(waiting))
		// The dequeues of the latest often follow those of the others.
		for _, enqueue := range slices.Backward(waiting) {
			if enqueue != head && (head == noOp || r.sees(head, enqueue)) && !r.moveAside(reader, head, enqueue, &turns) {
				return nil, false
			}
		}
		for _, enqueue := range waiting {
			if head == noOp || r.sees(head, enqueue) || r.sees(enqueue, head) {
				continue
			}
			if earlier, known := behind[r.Ops[enqueue].Process]; known && r.sees(enqueue, earlier) {
				continue
			}
			if !r.moveAside(reader, head, enqueue, &turns) {
				return nil, false
			}
			if len(turns) > 0 && turns[len(turns)-1].then == enqueue {
				if behind == nil {
					behind = map[int32]problem.ID{}
				}
				behind[r.Ops[enqueue].Process] = enqueue
			}
		}
	}
}
