package model

import (
	"slices"

	"sop.example/sop/checker-go/history"
)

// Set starts empty. A read's Elements are sorted by Value, without repeats.
var Set = &Type{
	Name:   "set",
	Kinds:  []history.Kind{history.Add, history.Remove, history.Read},
	Traits: Traits{Members: true},
	Decode: func(h *history.History, op *history.Op) (Op, error) {
		decoded, err := decodeElements(h, op)
		listed := len(decoded.Elements)
		slices.Sort(decoded.Elements)
		decoded.Elements = slices.Compact(decoded.Elements)
		decoded.Repeats = len(decoded.Elements) < listed
		return decoded, err
	},
	New: func(initial *Op) State {
		s := &set{members: map[history.Value]struct{}{}}
		for _, element := range initial.Elements {
			s.change(membership{element, true})
		}
		return s
	},
}

type set struct {
	members map[history.Value]struct{}
	sum     Fingerprint
	undo    []membership
}

type membership struct {
	element history.Value
	present bool
}

func (s *set) Fits(op *Op) bool {
	return len(op.Elements) == len(s.members) && !slices.ContainsFunc(op.Elements, func(element history.Value) bool {
		_, present := s.members[element]
		return !present
	})
}

func (s *set) Apply(op *Op) {
	s.undo = append(s.undo, s.change(membership{op.Element, op.Kind == history.Add}))
}

func (s *set) Undo() { s.change(pop(&s.undo)) }

func (s *set) Fingerprint(Fingerprint) Fingerprint { return s.sum }

func (s *set) change(to membership) (from membership) {
	_, present := s.members[to.element]
	switch {
	case to.present && !present:
		s.members[to.element], s.sum = struct{}{}, s.sum.Plus(fingerprintOf(to.element))
	case present && !to.present:
		delete(s.members, to.element)
		s.sum = s.sum.Minus(fingerprintOf(to.element))
	}
	return membership{to.element, present}
}
