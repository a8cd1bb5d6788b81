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
		q := &queue{}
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

// queue keeps a slot for each element that ever came, with Nil in those that were taken.
type queue struct {
	slots []history.Value
	head  int
	sum   Fingerprint
	undo  []slot
}

// A slot is what a place held before a change. Place -1 stands for no change.
type slot struct {
	place   int
	element history.Value
}

func (q *queue) Fits(op *Op) bool {
	if q.head == len(q.slots) {
		return op.Element == history.Nil
	}
	return op.Element == q.slots[q.head]
}

func (q *queue) Takeable() []history.Value { return q.slots[q.head:min(q.head+1, len(q.slots))] }

func (q *queue) Apply(op *Op) {
	was := slot{place: -1}
	if op.Kind == history.Enqueue {
		q.slots = append(q.slots, history.Nil)
		was = q.fill(slot{len(q.slots) - 1, op.Element})
	} else if first := slices.Index(q.slots[q.head:], op.Element); first >= 0 && op.Element != history.Nil {
		was = q.fill(slot{q.head + first, history.Nil})
	}
	q.undo = append(q.undo, was)
}

func (q *queue) Undo() {
	if was := pop(&q.undo); was.place >= 0 {
		if q.fill(was); was.element == history.Nil {
			q.slots, q.head = q.slots[:was.place], min(q.head, was.place)
		}
	}
}

func (q *queue) Fingerprint(Fingerprint) Fingerprint { return q.sum }

func (q *queue) fill(s slot) (was slot) {
	was = slot{s.place, q.slots[s.place]}
	q.slots[s.place], q.sum = s.element, q.sum.Plus(s.fingerprint()).Minus(was.fingerprint())
	for q.head = min(q.head, s.place); q.head < len(q.slots) && q.slots[q.head] == history.Nil; {
		q.head++
	}
	return was
}

func (s slot) fingerprint() Fingerprint {
	if s.element == history.Nil {
		return Fingerprint{}
	}
	return fingerprintOf(s.place).Then(uint64(s.element))
}
