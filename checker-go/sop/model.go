package sop

import (
	"errors"
	"fmt"
	"runtime/debug"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/model"
)

// A Model is a data type of your own, with states S, inputs I and outputs O. It
// needs Init, and one of Step and Steps. It has the levels linearizable,
// regular-sequential, sequential and per-key-sequential.
//
// The functions must not change their arguments, and may be called from several
// goroutines at once. A panic in one becomes an error that names the operation.
type Model[S, I, O any] struct {
	// Init returns the initial state.
	Init func() S
	// Step says whether the operation could have had this output in this state
	// and, if so, returns the next state.
	Step func(state S, input I, output O) (bool, S)
	// Steps is Step for a nondeterministic model. It returns every possible next state.
	Steps func(state S, input I, output O) []S

	// Partition returns the key that an operation works on, which must be fit for
	// ==. Each key has a state of its own, and the check is far quicker for it.
	Partition func(input I) any
	// ReadOnly marks the operations that change no state, for a model with Step.
	// It speeds up the check. Without it every operation counts as an update, so
	// regular-sequential asks as much as linearizable.
	ReadOnly func(input I, output O) bool
	// Equal compares states. The default is [reflect.DeepEqual].
	Equal func(a, b S) bool
	// Hash speeds up the search for an Equal state. No answer depends on it.
	Hash func(state S) uint64

	// DescribeOperation and DescribeState give the words for explanations and reports.
	DescribeOperation func(input I, output O) string
	DescribeState     func(state S) string
}

// An Operation is one call of a [Model]'s object, with the caller's own times.
type Operation[I, O any] struct {
	// ClientID names a client, which does one operation at a time. Linearizability
	// does not need it, and the other levels do.
	ClientID int
	Input    I
	Output   O
	// Call and Return are on any one clock, and reports take them for nanoseconds.
	// Equal times overlap.
	Call, Return int64
	// Indeterminate marks an operation that got no answer. It may take effect at
	// any time after Call, or never, so Return does not count. Step is given the
	// Output as it stands, which should therefore say that it is unknown.
	Indeterminate bool
}

// History returns the history of the operations, which may be in any order. It
// carries the model, so [Check], [Verify] and the writers take it like any other.
// A verdict names an operation by its place in the slice.
func (m Model[S, I, O]) History(operations []Operation[I, O]) (h *History, err error) {
	defer catch(&err)
	switch {
	case m.Init == nil || (m.Step == nil) == (m.Steps == nil):
		return nil, errors.New("a model needs Init, and either Step or Steps")
	case m.ReadOnly != nil && m.Step == nil:
		return nil, errors.New("a model with Steps cannot have ReadOnly: even a read rules out some of its states")
	}
	c := &custom[S, I, O]{m, slices.Clone(operations)}
	if h, err = c.history(); err != nil {
		return nil, err
	}
	h.Model, h.Definition = model.Custom.Name, c.dataType()
	return h, nil
}

// custom is a model together with the operations of one history.
type custom[S, I, O any] struct {
	Model[S, I, O]
	operations []Operation[I, O]
}

func (c *custom[S, I, O]) history() (*History, error) {
	timeline := history.NewTimeline(c.Partition != nil)
	timeline.Reserve(len(c.operations))
	// Only the few operations that are shown need ever be put into words.
	value, key := timeline.Values().Defer(2*len(c.operations), c.text), c.keys(timeline.Values())
	hasClients := slices.ContainsFunc(c.operations, func(op Operation[I, O]) bool { return op.ClientID != 0 })
	for i := range c.operations {
		op := &c.operations[i]
		call := history.Call{Process: history.Int(int64(op.ClientID)), Key: key(i), Kind: history.Step, Wrote: value(2 * i), Time: op.Call}
		result := &history.Result{Read: value(2*i + 1), Time: op.Return}
		if c.DescribeOperation != nil {
			result.Read = call.Wrote
		}
		if op.Indeterminate {
			result = nil
		}
		if err := timeline.Add(call, result); err != nil {
			return nil, err
		}
	}
	h, err := timeline.History()
	if err != nil && hasClients {
		return nil, fmt.Errorf("%w (a client does one operation at a time, unless it gives one up as Indeterminate)", err)
	}
	return h, err
}

// keys returns a function that gives each operation's key. Keys that differ by
// == stay apart, however they are shown.
func (c *custom[S, I, O]) keys(values *history.Values) func(i int) history.Value {
	known := map[any]history.Value{}
	return func(i int) history.Value {
		if c.Partition == nil {
			return history.Nil
		}
		defer c.blame(i)
		key := c.Partition(c.operations[i].Input)
		value, ok := known[key]
		if !ok {
			value = values.Defer(1, func(int) string { return show(key) })(0)
			known[key] = value
		}
		return value
	}
}

// text returns the EDN of an operation's input if at is even, and else of its output.
func (c *custom[S, I, O]) text(at int) string {
	defer c.blame(at / 2)
	switch op := &c.operations[at/2]; {
	case c.DescribeOperation != nil:
		return show(c.DescribeOperation(op.Input, op.Output))
	case at%2 == 0:
		return show(op.Input)
	default:
		return show(op.Output)
	}
}

func (c *custom[S, I, O]) dataType() *model.Type {
	function := &model.StepFunction[S]{
		Initial: c.Init, Next: c.next,
		Equal: c.Equal, Hash: c.Hash, Describe: c.DescribeState,
		Name: func(op *model.Op) string {
			i := 0
			for op.Step != &c.operations[i] {
				i++
			}
			return c.name(i)
		},
	}
	return model.Custom.Define(function.New, func(_ *History, from *history.Op) (model.Op, error) {
		defer c.blame(int(from.Index))
		op := &c.operations[from.Index]
		return model.Op{Step: op, ReadOnly: c.ReadOnly != nil && c.ReadOnly(op.Input, op.Output)}, nil
	})
}

func (c *custom[S, I, O]) next(into []S, state S, step *model.Op) []S {
	op := step.Step.(*Operation[I, O])
	if c.Step == nil {
		return append(into, c.Steps(state, op.Input, op.Output)...)
	}
	if ok, next := c.Step(state, op.Input, op.Output); ok {
		return append(into, next)
	}
	return into
}

// name calls none of the model's functions, since one of them has just failed.
func (c *custom[S, I, O]) name(i int) string {
	op := &c.operations[i]
	return fmt.Sprintf("operation %d (input %.200s, output %.200s)", i, show(op.Input), show(op.Output))
}

// blame is deferred around calls of the model's functions on operation i.
func (c *custom[S, I, O]) blame(i int) {
	if cause := recover(); cause != nil {
		panic(limit.Refusal{Err: fmt.Errorf("the model panicked on %s: %v\n%s", c.name(i), cause, debug.Stack())})
	}
}
