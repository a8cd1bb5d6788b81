package model

import (
	"errors"
	"slices"

	"sop.example/sop/checker-go/history"
)

// Queue starts empty, and gives its elements out in the order in which they came.
var Queue = &Type{
	Name:   "queue",
	Kinds:  []history.Kind{history.Enqueue, history.Dequeue},
	Traits: Traits{Delivery: InOrder},
	Decode: decodeQueue(decodeSequence),
	New: func(initial *Op) State {
		q := &queue{elements: []history.Value{history.Nil}, links: []link{{}}}
		for _, element := range initial.Elements {
			q.Apply(&Op{Kind: history.Enqueue, Element: element})
		}
		return q
	},
}

func decodeQueue(decode func(*history.History, *history.Op) (Op, error)) func(*history.History, *history.Op) (Op, error) {
	return func(h *history.History, op *history.Op) (Op, error) {
		decoded, err := decode(h, op)
		switch {
		case op.Kind == history.Enqueue && op.Wrote == history.Nil, slices.Contains(decoded.Elements, history.Nil):
			return Op{}, errors.New("nil cannot be an element, since a dequeue of nil is one that found nothing")
		case op.Kind == history.Dequeue && op.Outcome == history.Indeterminate:
			return Op{Open: true}, nil
		}
		decoded.ReadOnly = op.Kind == history.Dequeue && op.Read == history.Nil
		return decoded, err
	}
}

// queue keeps a slot for each element that ever came, and links those that are
// still there in a ring. Slot 0 closes the ring, and holds Nil.
type queue struct {
	elements []history.Value
	links    []link
	sum      Fingerprint
	undo     []change
}

type link struct{ previous, next int }

// A change added a slot or took one out. Slot 0 stands for no change.
type change struct {
	slot  int
	added bool
}

func (q *queue) Fits(op *Op) bool { return op.Element == q.elements[q.links[0].next] }

func (q *queue) Takeable() []history.Value {
	head := q.links[0].next
	return q.elements[head : head+min(1, head)]
}

func (q *queue) Apply(op *Op) {
	if op.Kind == history.Enqueue {
		slot := len(q.elements)
		q.elements, q.links = append(q.elements, op.Element), append(q.links, link{previous: q.links[0].previous})
		q.link(slot)
		q.undo = append(q.undo, change{slot, true})
		return
	}
	slot := q.links[0].next
	for slot != 0 && q.elements[slot] != op.Element {
		slot = q.links[slot].next
	}
	if q.undo = append(q.undo, change{slot, false}); slot != 0 {
		q.unlink(slot)
	}
}

func (q *queue) Undo() {
	if last := pop(&q.undo); last.added {
		q.unlink(last.slot)
		q.elements, q.links = q.elements[:last.slot], q.links[:last.slot]
	} else if last.slot != 0 {
		q.link(last.slot)
	}
}

func (q *queue) Fingerprint(Fingerprint) Fingerprint { return q.sum }

// link puts a slot between the neighbours that it names.
func (q *queue) link(slot int) {
	own := q.links[slot]
	q.links[own.previous].next, q.links[own.next].previous = slot, slot
	q.sum = q.sum.Plus(q.fingerprint(slot))
}

func (q *queue) unlink(slot int) {
	own := q.links[slot]
	q.links[own.previous].next, q.links[own.next].previous = own.next, own.previous
	q.sum = q.sum.Minus(q.fingerprint(slot))
}

func (q *queue) fingerprint(slot int) Fingerprint {
	return fingerprintOf(slot).Then(uint64(q.elements[slot]))
}
