// Package assemble makes operations of events. It tells keys from values, pairs
// each invocation with its completion, and refuses what it cannot be sure of.
package assemble

import (
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// KeyMode says whether each :value is a [key value] tuple.
type KeyMode uint8

// KeysAuto tells by the shapes of the values.
const (
	KeysAuto KeyMode = iota
	KeysTuple
	KeysSingle
)

// Options are what the flags and the form say of the events.
type Options struct {
	Keys KeyMode
	// Opaque says that values have no shape to go by.
	Opaque bool
	// Transactions makes a Step of each transaction, however short.
	Transactions bool
	// Log says that times are those of a logger.
	Log bool
}

const (
	// The layout is settled as soon as it is certain, and after maxSample events
	// in any case. Events that then contradict it are refused.
	maxSample = 1 << 16
	// maxFaults is the limit for the number of the nemesis's events.
	maxFaults = 1 << 20
	// maxEvents keeps positions below Never.
	maxEvents = Never - 2
)

// An Assembler takes events in the order of the file. It holds the first ones
// back until their shapes show the layout of :value.
type Assembler struct {
	Options
	sink    Sink
	values  *intern.Table
	summary Summary
	frame   frame

	evidence evidence
	sample   []event.Event
	settled  bool
	layout   layout
	// first is the first event of an operation. If it is a completion, the
	// history is one of completions only.
	first event.Event
	// faults holds those that the sample refers to.
	faults []event.Nemesis

	keys, processes, functions intern.Numbering[intern.Value]
	// clients has the state of each process.
	clients []client
	// ops counts invocations, position the events of the history, and read those of the text.
	ops      int
	position int32
	read     int64
	lastLine int
	// origin is subtracted from times, and lastEnd is the latest completion's.
	origin, lastEnd int64
	lastIndex       int64

	rows    rows
	answers answers
	doubts  doubts
}

// New returns an Assembler of events whose values are in the table.
func New(sink Sink, values *intern.Table, options Options) *Assembler {
	return &Assembler{Options: options, sink: sink, values: values, lastIndex: event.Absent, summary: Summary{Timed: true}}
}

// Count estimates the number of operations so far.
func (a *Assembler) Count() int { return a.ops + len(a.sample)/2 }

func (a *Assembler) instantaneous() bool { return a.first.Type != event.Invoke }

// Add takes the next event, and the faults of its batch.
func (a *Assembler) Add(e *event.Event, faults []event.Nemesis) *event.Error {
	switch {
	case e.Type == event.LookalikeMark:
		a.doubts.note(lookalike, e.Line)
		return nil
	case e.Type == event.UnusedMark:
		a.rows.noteUnused(faults[e.Index].F)
		return nil
	case e.Type > event.Fault:
		return a.frame.mark(e)
	}
	a.lastLine = e.Line
	if refusal := a.frame.event(e); refusal != nil {
		return refusal
	}
	if a.settled || e.Type == event.Fault && len(a.sample) == 0 {
		return a.apply(e, faults)
	}
	return a.holdBack(e, faults)
}

func (a *Assembler) holdBack(e *event.Event, faults []event.Nemesis) *event.Error {
	if len(a.sample) == 0 {
		a.first = *e
	}
	switch {
	case e.Type == event.Fault:
		a.faults = append(a.faults, faults[e.Index])
		e.Index = int64(len(a.faults) - 1)
	case e.Type == event.Invoke && a.instantaneous():
		return a.neverInvoked(&a.first)
	default:
		a.evidence.observe(e, e.Type == event.Invoke || a.instantaneous(), a.values)
	}
	a.sample = append(a.sample, *e)
	// A few events more than certainty needs put the blame for a mixed history
	// on the odd one out, and show whether it has any invocation.
	const minSample = 32
	if len(a.sample) < minSample || len(a.sample) < maxSample && !a.evidence.conclude(a.Options).sure {
		return nil
	}
	return a.settle()
}

func (a *Assembler) settle() *event.Error {
	found := a.evidence.conclude(a.Options)
	if found.ambiguous {
		return ambiguousPairs(a.first.Line)
	}
	a.settled, a.layout = true, found.layout
	warn := func(warning string) { a.summary.Warnings = append(a.summary.Warnings, warning) }
	if a.instantaneous() {
		warn(assumedInstant)
	}
	if found.assumed != "" {
		warn(found.assumed)
	}
	if a.layout.versioned {
		warn(assumedVersions)
	}
	for i := range a.sample {
		if refusal := a.apply(&a.sample[i], a.faults); refusal != nil {
			return refusal
		}
	}
	a.sample, a.faults = nil, nil
	return nil
}

func (a *Assembler) apply(e *event.Event, faults []event.Nemesis) *event.Error {
	if a.position >= maxEvents {
		return tooMany(e.Line, "events", maxEvents)
	}
	if e.Has(event.Row | event.Span) {
		if refusal := a.takeTime(e); refusal != nil {
			return refusal
		}
	}
	if a.Log && a.origin == 0 && e.Time != event.Absent {
		a.origin = e.Time
	}
	if e.Time == event.Absent {
		a.summary.Timed = a.summary.Timed && e.Type == event.Fault
		e.Time = a.origin
	}
	e.Time -= a.origin
	a.read++

	if e.Type == event.Fault {
		return a.fault(e, faults[e.Index])
	}
	a.summary.NextIndex = max(a.summary.NextIndex, e.Index+1)
	if e.Has(event.Unended|event.KeyField|event.InTxn|event.FlatCAS) || a.layout.transactions {
		if refusal := a.fitLayout(e); refusal != nil {
			return refusal
		}
	}
	switch {
	case e.Type == event.Invoke && a.instantaneous():
		return a.neverInvoked(&a.first)
	case e.Type == event.Invoke:
		return a.invoke(e)
	case a.instantaneous():
		if refusal := a.invoke(e); refusal != nil {
			return refusal
		}
	}
	return a.complete(e)
}

func (a *Assembler) fault(e *event.Event, fault event.Nemesis) *event.Error {
	if len(a.summary.Faults) == maxFaults {
		return tooMany(e.Line, "events of the nemesis", maxFaults)
	}
	if e.Has(event.Presumed) {
		if c := a.busyClient(e); c != nil {
			return a.otherF(e, c, fault.F)
		}
		a.doubts.note(presumedFault, e.Line)
	}
	fault.Position, fault.Time = a.position, e.Time
	a.summary.Faults = append(a.summary.Faults, fault)
	a.position++
	return nil
}

func (a *Assembler) functionName(function intern.Value) string {
	quoted := a.values.Text(function)
	return quoted[1 : len(quoted)-1]
}

func tooMany(line int, what string, limit int32) *event.Error {
	return &event.Error{
		Line:   line,
		Cause:  fmt.Sprintf("the history has more than the limit of %d %s", limit, what),
		Advice: "check a shorter run",
	}
}
