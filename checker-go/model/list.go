package model

import (
	"encoding/binary"
	"slices"

	"sop.example/sop/checker-go/history"
)

// List starts empty, and grows at its end.
var List = &Type{
	Name:   "list",
	Kinds:  []history.Kind{history.Append, history.Read},
	Traits: Traits{Spell: spellElements},
	Decode: decodeSequence,
	New:    func(initial *Op) State { return &list{elements: slices.Clone(initial.Elements)} },
}

// spellElements gives each element eight bytes.
func spellElements(op *Op) (text string, replaces bool) {
	elements := op.Elements
	if op.Kind == history.Append {
		elements = []history.Value{op.Element}
	}
	bytes := make([]byte, 0, 8*len(elements))
	for _, element := range elements {
		bytes = binary.LittleEndian.AppendUint64(bytes, uint64(element))
	}
	return string(bytes), false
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
