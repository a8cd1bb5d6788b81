package history

import "fmt"

// Each of these explains events that are well formed, and make no history.

func (a *assembler) neverInvoked(e *event) *Error {
	return &Error{
		Line:   e.line,
		Cause:  fmt.Sprintf("this :%s of process %s is a completion with no invocation", e.typ, a.values.excerpt(e.process)),
		Advice: "check that the history is whole from its start, and that no event is missing, repeated or out of order",
	}
}

func (a *assembler) busy(e *event, process int32) *Error {
	return &Error{
		Line: e.line,
		Cause: fmt.Sprintf("process %s makes a second invocation while its invocation on line %d has no completion",
			a.values.excerpt(e.process), a.invokedOn[process]),
		Advice: "complete each operation (with :info if its outcome is unknown), or give each client its own :process",
	}
}

const adviceMismatch = "a completion must repeat the :f and the key of its invocation; check that no event is missing, and that no two clients share a :process"

func (a *assembler) otherF(e *event, process int32, f string) *Error {
	return &Error{
		Line: e.line,
		Cause: fmt.Sprintf("process %s completes with :f :%s, but its invocation on line %d has :f :%s",
			a.values.excerpt(e.process), f, a.invokedOn[process], a.builder.ops.at(a.builder.pending[process]).Kind),
		Advice: adviceMismatch,
	}
}

func (a *assembler) otherKey(e *event, process int32, invoked Value) *Error {
	refusal := &Error{
		Line: e.line,
		Cause: fmt.Sprintf("process %s completes on key %s, but its invocation on line %d has key %s",
			a.values.excerpt(e.process), a.values.excerpt(e.value.parts[0]), a.invokedOn[process], a.values.excerpt(invoked)),
		Advice: adviceMismatch,
	}
	if !e.has(isTxn) {
		refusal.Advice += "; or pass --keys single if the values are not [key value] tuples"
	}
	return refusal
}

// misshapen explains a :value that does not fit the layout.
func (a *assembler) misshapen(e *event) *Error {
	value := a.values.excerpt(e.value.from(0, a.values))
	want := "value"
	if e.kind == CAS {
		want = "[old new]"
	}
	if a.layout.versioned {
		want = "[version " + want + "]"
	}
	if a.layout.keyed {
		want = "[key " + want + "]"
	}
	refusal := &Error{Line: e.line, Cause: fmt.Sprintf("the :value of this %s is %s, and not %s", e.kind, value, want)}
	switch {
	case e.has(isTxn):
		refusal.Cause = "this transaction has a key, and the operations before it have none"
		refusal.Advice = "give every operation a key, and pass --keys tuple"
	case a.layout.keyed:
		refusal.Advice = "give every operation a key, or pass --keys single if the values are not [key value] tuples"
	case e.kind == Read && !a.layout.versioned:
		refusal.Cause = fmt.Sprintf("this read is invoked with the tuple %s, and the operations before it have no keys", value)
		refusal.Advice = "say which is meant with --keys tuple or --keys single"
	default:
		refusal.Advice = "write it as " + want
	}
	return refusal
}

func unknownEffect(e *event) *Error {
	return &Error{
		Line:   e.line,
		Cause:  fmt.Sprintf("this :%s has no invocation, and its :value does not say what it did", e.typ),
		Advice: "keep the invocations in the history, or give this event the value that it was invoked with",
	}
}

func (a *assembler) noOperations() *Error {
	switch {
	case a.frame.started:
		return &Error{
			Line:   a.lastLine,
			Cause:  "the history has no register operation, only events of the nemesis",
			Advice: "check that the test's clients ran",
		}
	case a.format != logFormat:
		return &Error{Cause: "the history is empty: it has no register operation", Advice: "check that the test ran, and that this is its history.edn"}
	}
	return &Error{
		Line:   max(1, a.doubts[lookalike].line),
		Cause:  "this is not a history: it has no register operation in EDN, JSON, history.txt or a Jepsen log",
		Advice: "check the history.edn of a run, with no other text before its first event",
	}
}
