package assemble

import (
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// Each of these explains events that are well formed, and make no history.

func (a *Assembler) neverInvoked(e *event.Event) *event.Error {
	return &event.Error{
		Line:   e.Line,
		Cause:  fmt.Sprintf("this :%s of process %s is a completion with no invocation", e.Type, a.values.Excerpt(e.Process)),
		Advice: "check that the history is whole from its start, and that no event is missing, repeated or out of order",
	}
}

func (a *Assembler) busy(e *event.Event, c *client) *event.Error {
	return &event.Error{
		Line:   e.Line,
		Cause:  fmt.Sprintf("process %s makes a second invocation while its invocation on line %d has no completion", a.values.Excerpt(e.Process), c.line),
		Advice: "complete each operation (with :info if its outcome is unknown), or give each client its own :process",
	}
}

const adviceMismatch = "a completion must repeat the :f and the key of its invocation; check that no event is missing, and that no two clients share a :process"

func (a *Assembler) otherF(e *event.Event, c *client, f string) *event.Error {
	invoked := c.Verb.String()
	if c.Verb == event.Step {
		invoked = a.functionName(a.functions.Values[c.Function])
	}
	return &event.Error{
		Line:   e.Line,
		Cause:  fmt.Sprintf("process %s completes with :f :%s, but its invocation on line %d has :f :%s", a.values.Excerpt(e.Process), f, c.line, invoked),
		Advice: adviceMismatch,
	}
}

func (a *Assembler) otherKey(e *event.Event, c *client, key intern.Value) *event.Error {
	refusal := &event.Error{
		Line: e.Line,
		Cause: fmt.Sprintf("process %s completes on key %s, but its invocation on line %d has key %s",
			a.values.Excerpt(e.Process), a.values.Excerpt(key), c.line, a.values.Excerpt(a.keys.Values[c.Key])),
		Advice: adviceMismatch,
	}
	if !e.Has(event.InTxn) && a.layout.tuples {
		refusal.Advice += "; or pass --keys single if the values are not [key value] tuples"
	}
	return refusal
}

const adviceKeyField = "give every operation a key, or pass --columns key= if the field that is taken for one is not"

func keyless(c *client) *event.Error {
	return &event.Error{Line: c.line, Cause: fmt.Sprintf("this %s has no key, and other operations have", c.Verb), Advice: adviceKeyField}
}

func ambiguousPairs(line int) *event.Error {
	return &event.Error{
		Line:   line,
		Cause:  "every value is a pair, and nothing shows whether that is [key element] or an element of one collection",
		Advice: "say which with --keys tuple or --keys single",
	}
}

// misshapen explains a :value that does not fit the layout.
func (a *Assembler) misshapen(e *event.Event) *event.Error {
	value, want := a.values.Excerpt(e.Value.From(0, a.values)), a.layout.shape(e.Verb)
	refusal := &event.Error{Line: e.Line, Cause: fmt.Sprintf("the :value of this %s is %s, and not %s", e.Verb, value, want)}
	switch {
	case a.layout.tuples:
		refusal.Advice = "give every operation a key, or pass --keys single if the values are not [key value] tuples"
	case !e.Verb.HasArgument() && !a.layout.versioned:
		refusal.Cause = fmt.Sprintf("this %s is invoked with the tuple %s, and the operations before it have none", e.Verb, value)
		refusal.Advice = "say which is meant with --keys tuple or --keys single"
	default:
		refusal.Advice = "write it as " + want
	}
	return refusal
}

func unknownEffect(e *event.Event) *event.Error {
	return &event.Error{
		Line:   e.Line,
		Cause:  fmt.Sprintf("this :%s has no invocation, and its :value does not say what it did", e.Type),
		Advice: "keep the invocations in the history, or give this event the value that it was invoked with",
	}
}

func (a *Assembler) noOperations() *event.Error {
	switch {
	case a.frame.started:
		return &event.Error{
			Line:   a.lastLine,
			Cause:  "the history has no operation, only events of the nemesis",
			Advice: "check that the test's clients ran",
		}
	case !a.Log:
		return &event.Error{Cause: "the history is empty: it has no operation", Advice: "check that the test ran, and that this is its history.edn"}
	}
	return &event.Error{
		Line:  max(1, a.doubts[lookalike].line),
		Cause: "this is not a history: it has no operation in EDN, JSON, CSV, history.txt or a Jepsen log",
		Advice: "check the history.edn of a run, with no other text before its first event; or give a CSV file a header such as " +
			"process,f,key,value,start,end, or map its own with --columns",
	}
}
