package model

import (
	"errors"

	"sop.example/sop/checker-go/history"
)

// Table stands for the models that [ParseTable] returns.
var Table = undefined("table", "its transitions are missing: give --transitions FILE")

// Custom stands for the models that are written in Go.
var Custom = undefined("custom", "it is a step function in Go, so only the program that has it can check or verify this history")

// undefined returns a name for types that come with a history, as its Definition.
func undefined(name, remedy string) *Type {
	return &Type{
		Name: name, Kinds: []history.Kind{history.Step}, SerialOnly: true, Traits: Traits{Opaque: true},
		Decode: func(_ *history.History, op *history.Op) (Op, error) {
			if op.Kind == history.Read {
				return Op{}, nil
			}
			return Op{}, errors.New(remedy)
		},
	}
}

// Define returns a [Table] or a [Custom] type whose steps are decoded so.
func (t *Type) Define(newState func(*Op) State, decode func(*history.History, *history.Op) (Op, error)) *Type {
	defined := *t
	defined.New, defined.Decode = newState, func(h *history.History, op *history.Op) (Op, error) {
		switch {
		case op.Kind == history.Read && op.Read != history.Nil:
			return Op{}, errors.New("it has an initial state of its own")
		case op.Kind == history.Read:
			return Op{}, nil
		}
		decoded, err := decode(h, op)
		if decoded.ReadOnly && op.Outcome != history.OK {
			decoded.Step = nil // It fits nowhere: a read that got no answer is left out.
		}
		return decoded, err
	}
	return &defined
}
