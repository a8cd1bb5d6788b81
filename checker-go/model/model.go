// Package model defines the data types that sop checks. One rule serves them
// all: a reader's result must fit the state that comes of replaying the updates
// of its key that are ordered before it.
package model

import (
	"fmt"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
)

// A Type is a data type: its operations, and what they ask of and do to a state.
type Type struct {
	// Name is the argument of --model.
	Name  string
	Kinds []history.Kind
	// Overwrites says that each update replaces the whole state with Op.Wrote,
	// so that a result has one source. Such a type needs no New.
	Overwrites bool
	// SerialOnly says that results cannot be told from effects, as in a step
	// function. Such a type has only the levels that need a total order.
	SerialOnly bool
	// Decode reads an operation's values. It is also given the initial value, as
	// the result of a Read.
	Decode func(*history.History, *history.Op) (Op, error)
	// New returns the state that a read with this result would have seen.
	New func(initial *Op) State
	// DropNilReads, if set, lets --nil-reads ignore apply to a part of an operation.
	DropNilReads func(*Op)
	Traits
}

// An Op is an operation with its values decoded. Each type uses a few of the
// fields, for the argument of an update and the result of a read alike.
type Op struct {
	Kind history.Kind
	// ReadOnly marks an operation that has no effect, though its kind can have one.
	ReadOnly bool
	// Open marks an indeterminate dequeue, which may have taken any one element.
	// A State accepts it only after Taking.
	Open bool
	// Repeats marks a read of a set that listed an element more than once.
	Repeats  bool
	Element  history.Value
	Elements []history.Value
	Amount   int64
	Text     string
	// Step is whatever a step function needs.
	Step any
}

// Taking returns an Open operation as if it had returned the element.
func (op Op) Taking(element history.Value) *Op {
	op.Open, op.Element = false, element
	return &op
}

// A State is the state of one key. It changes in place, and remembers how to
// change back, so that a search need not copy it.
type State interface {
	// Fits reports whether a reader could return its result in this state.
	Fits(*Op) bool
	// Apply gives an update its effect, whether or not its result fits.
	Apply(*Op)
	// Undo takes back the last Apply that is not yet taken back.
	Undo()
	// Fingerprint tells this state from the others of the same group: unequal
	// states differ in it. A search groups states by the operations that led to them.
	Fingerprint(group Fingerprint) Fingerprint
}

// A Source is the State of a type that has Open operations.
type Source interface {
	// Takeable lists the elements that a dequeue could return, each once, in any order.
	Takeable() []history.Value
}

// Builtin lists the built-in types.
func Builtin() []*Type {
	return []*Type{Register, Set, Counter, List, String, UnorderedQueue, Queue, Mutex}
}

// Stepped lists the types that are step functions.
func Stepped() []*Type { return []*Type{MultiRegister, Table} }

// Named returns the type of that name.
func Named(name string) (*Type, error) {
	if name == Custom.Name {
		return Custom, nil
	}
	var names []string
	for _, t := range append(Builtin(), Stepped()...) {
		if t.Name == name {
			return t, nil
		}
		names = append(names, t.Name)
	}
	return nil, fmt.Errorf("there is no model %q: the models are %s", name, strings.Join(names, ", "))
}

// Has returns nil if the type has the level, and otherwise an error that lists those it has.
func (t *Type) Has(l level.Level) error {
	if !t.SerialOnly || l.Convergence == level.Serial {
		return nil
	}
	var names []string
	for _, named := range level.Named() {
		if named.Convergence == level.Serial {
			names = append(names, named.Name)
		}
	}
	return fmt.Errorf("the model %s is a step function, so it has no level %s: it has %s, and any other so/… pair",
		t.Name, l.Name, strings.Join(names, ", "))
}
