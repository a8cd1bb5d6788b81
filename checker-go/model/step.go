package model

import (
	"fmt"
	"reflect"
	"runtime/debug"
	"slices"
	"strings"

	"sop.example/sop/checker-go/internal/limit"
)

// A StepFunction is a model that says only which states an operation can lead to.
// A panic in one of its functions becomes an error of the check.
type StepFunction[S any] struct {
	Initial func() S
	// Next appends the states that can follow. It must not change the one it is given.
	Next func(into []S, state S, op *Op) []S
	// Name names an operation in an error.
	Name func(*Op) string
	// The rest may be nil. The default Equal is reflect.DeepEqual.
	Equal    func(a, b S) bool
	Hash     func(S) uint64
	Describe func(S) string
}

// An Opaque is the State of a [StepFunction].
type Opaque interface {
	State
	// Changes reports whether an operation that fits would lead to another state.
	Changes(*Op) bool
}

// New is a [Type]'s New.
func (f *StepFunction[S]) New(*Op) State {
	s := &steps[S]{StepFunction: f, states: newStateTable(f.Equal, f.Hash), marks: append(make([]mark, 0, 16), mark{end: 1})}
	defer s.blame(nil)
	s.stack = append(make([]S, 0, 16), f.Initial())
	return s
}

// steps keeps all the states that the operations so far can have led to, so a
// search need not know that a model is nondeterministic.
type steps[S any] struct {
	*StepFunction[S]
	// stack has the states before each Apply, then the present ones, and then
	// those that follow the Op.Step that was tried last.
	stack  []S
	marks  []mark
	tried  any
	states stateTable[S]
	taken  int
}

// A mark has the states of stack[start:end], which an operation led to.
type mark struct {
	start, end int
	op         *Op
}

func (s *steps[S]) now() mark { return s.marks[len(s.marks)-1] }

func (s *steps[S]) Fits(op *Op) bool {
	if op.Step == nil {
		return false
	}
	if s.tried != op.Step {
		s.try(op)
	}
	return len(s.stack) > s.now().end
}

func (s *steps[S]) Changes(op *Op) bool {
	if !s.Fits(op) {
		return false
	}
	defer s.blame(op)
	now := s.now()
	for next := now.end; next < len(s.stack); next++ {
		if !s.among(next, now.start, now.end) {
			return true
		}
	}
	return len(s.stack)-now.end != now.end-now.start
}

// among reports whether stack[from:to] has the state at a place.
func (s *steps[S]) among(at, from, to int) bool {
	for ; from < to; from++ {
		if s.states.equal(&s.stack[from], &s.stack[at]) {
			return true
		}
	}
	return false
}

// Apply leaves the states as they are if the operation does not fit.
func (s *steps[S]) Apply(op *Op) {
	next := s.now()
	if s.Fits(op) {
		next = mark{next.end, len(s.stack), op}
	}
	s.marks, s.tried = append(s.marks, next), nil
}

func (s *steps[S]) Undo() {
	pop(&s.marks)
	s.tried = nil
}

func (s *steps[S]) try(op *Op) {
	defer s.blame(op)
	now := s.now()
	s.stack, s.tried = s.stack[:now.end], op.Step
	for at := now.start; at < now.end; at++ {
		known, before := len(s.stack), s.audit(at)
		s.stack = s.Next(s.stack, s.stack[at], op)
		s.dropRepeats(now.end, known)
		if before != s.audit(at) {
			s.refuse("the model's step changed the state that it was given, on %s: it must change a copy", s.Name(op))
		}
		if op.ReadOnly && len(s.stack) > known && !s.states.equal(&s.stack[at], &s.stack[known]) {
			s.refuse("the model calls %s read-only, but its step changed the state", s.Name(op))
		}
	}
	s.taken++
}

// audit digests a state during the first steps, which is enough to catch the
// commonest mistake in a model: changing a map or a slice in place.
func (s *steps[S]) audit(at int) Fingerprint {
	const auditedSteps = 32
	if kind := reflect.TypeFor[S]().Kind(); s.taken >= auditedSteps || kind == reflect.String || kind <= reflect.Complex128 {
		return Fingerprint{}
	}
	return ownDigest(s.stack[at])
}

// dropRepeats drops each of stack[known:] that repeats an earlier one of stack[from:].
func (s *steps[S]) dropRepeats(from, known int) {
	for at := known; at < len(s.stack); at++ {
		if !s.among(at, from, known) {
			s.stack[known] = s.stack[at]
			known++
		}
	}
	s.stack = s.stack[:known]
}

func (s *steps[S]) Fingerprint(group Fingerprint) (sum Fingerprint) {
	now := s.now()
	defer s.blame(now.op)
	for at := now.start; at < now.end; at++ {
		sum = sum.Plus(s.states.fingerprint(group, &s.stack[at]))
	}
	return sum
}

// Describe puts the present states into words.
func (s *steps[S]) Describe() string {
	now := s.now()
	defer s.blame(now.op)
	var words []string
	for _, state := range s.stack[now.start:now.end] {
		if s.StepFunction.Describe != nil {
			words = append(words, s.StepFunction.Describe(state))
		} else {
			words = append(words, fmt.Sprintf("%+v", state))
		}
	}
	slices.Sort(words)
	return strings.Join(words, " or ")
}

func (s *steps[S]) refuse(format string, args ...any) {
	panic(limit.Refusal{Err: fmt.Errorf(format, args...)})
}

// blame is deferred around calls of the model's functions.
func (s *steps[S]) blame(op *Op) {
	switch cause := recover(); cause.(type) {
	case nil:
	case limit.Refusal:
		panic(cause)
	default:
		on := "its initial state"
		if op != nil {
			on = s.Name(op)
		}
		s.refuse("the model panicked on %s: %v\n%s", on, cause, debug.Stack())
	}
}
