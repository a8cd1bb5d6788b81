package model

import (
	"slices"

	"sop.example/sop/checker-go/history"
)

// List starts empty, and grows at its end.
var List = &Type{
	Name:   "list",
	Kinds:  []history.Kind{history.Append, history.Read},
	Decode: decodeSequence,
	New:    func(initial *Op) State { return &list{elements: slices.Clone(initial.Elements)} },
}

type list struct {
	elements []history.Value
	appended Fingerprint
	undo     []Fingerprint
}

func (l *list) Fits(op *Op) bool { return slices.Equal(op.Elements, l.elements) }

func (l *list) Apply(op *Op) {
	l.undo = append(l.undo, l.appended)
	l.elements, l.appended = append(l.elements, op.Element), l.appended.Then(uint64(op.Element))
}

func (l *list) Undo() {
	pop(&l.elements)
	l.appended = pop(&l.undo)
}

func (l *list) Fingerprint(Fingerprint) Fingerprint { return l.appended }
