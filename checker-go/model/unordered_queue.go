package model

import (
	"maps"
	"slices"

	"sop.example/sop/checker-go/history"
)

// UnorderedQueue starts empty, and gives its elements out in any order.
var UnorderedQueue = &Type{
	Name:   "unordered-queue",
	Kinds:  []history.Kind{history.Enqueue, history.Dequeue},
	Traits: Traits{Delivery: AnyOrder, Local: func(op *Op) bool { return op.Element != history.Nil }},
	Decode: decodeQueue(decodeElements),
	New: func(initial *Op) State {
		m := &multiset{copies: map[history.Value]int{}}
		for _, element := range initial.Elements {
			m.change(copies{element, 1})
		}
		return m
	},
}

type multiset struct {
	copies map[history.Value]int
	size   int
	sum    Fingerprint
	undo   []copies
}

type copies struct {
	element history.Value
	count   int
}

func (m *multiset) Fits(op *Op) bool {
	if op.Element == history.Nil {
		return m.size == 0
	}
	return m.copies[op.Element] > 0
}

func (m *multiset) Takeable() []history.Value { return slices.Collect(maps.Keys(m.copies)) }

func (m *multiset) Apply(op *Op) {
	gained := 1
	if op.Kind == history.Dequeue {
		gained = -min(1, m.copies[op.Element])
	}
	m.change(copies{op.Element, gained})
	m.undo = append(m.undo, copies{op.Element, -gained})
}

func (m *multiset) Undo() { m.change(pop(&m.undo)) }

func (m *multiset) Fingerprint(Fingerprint) Fingerprint { return m.sum }

func (m *multiset) change(by copies) {
	if m.copies[by.element] += by.count; m.copies[by.element] == 0 {
		delete(m.copies, by.element)
	}
	m.size += by.count
	if by.count > 0 {
		m.sum = m.sum.Plus(fingerprintOf(by.element))
	} else if by.count < 0 {
		m.sum = m.sum.Minus(fingerprintOf(by.element))
	}
}
