// Package event holds what the forms make of text, and what is assembled into
// operations: events, in batches.
package event

import "sop.example/sop/checker-go/internal/read/intern"

// An Event is one invocation, completion or fault as the text has it, before it
// is known whether values are tuples. It may also be a mark.
type Event struct {
	// Each is Absent if the text has none.
	Index, Time  int64
	Process, Key intern.Value
	// Detail is the name of a Step, or what a CAS Observed.
	Detail     intern.Value
	Value, Tag Nest
	Line       int
	// Billionths is the fraction of a row's Time.
	Billionths int32
	Traits     Traits
	Type       Type
	Verb       Verb
}

// Absent stands for an index or a time that an event does not have.
const Absent = -1

// A Type is an event's :type, or says what else it is.
type Type uint8

// Marks are text whose meaning depends on what came before, which the parser of
// one chunk cannot know.
const (
	OK Type = iota
	Fail
	Info
	Invoke
	// Fault is an event of the nemesis. Its Index is its place in Batch.Faults.
	Fault
	// BracketMark opens or closes the history. Its Index is the bracket.
	BracketMark
	// StrayMark is a line of a table that is no event.
	StrayMark
	// LookalikeMark is text that reads like an event where none belongs.
	LookalikeMark
	// RunMark is the line with which a log begins a test.
	RunMark
	// UnusedMark is a field of rows that has no known meaning. Its name is the F
	// of the fault at its Index.
	UnusedMark
)

// MaxUnused is the most fields that an UnusedMark is worth making for.
const MaxUnused = 8

func (t Type) String() string { return [...]string{"ok", "fail", "info", "invoke"}[t] }

// TypeNamed returns the Type of an operation's event.
func TypeNamed(name []byte) (Type, bool) {
	switch string(name) {
	case "invoke":
		return Invoke, true
	case "ok":
		return OK, true
	case "fail":
		return Fail, true
	case "info":
		return Info, true
	}
	return 0, false
}

// Traits are what else the text says of an event.
type Traits uint32

// Each trait is a bit.
const (
	Final Traits = 1 << iota
	// Observed marks a failed CAS that says what it saw.
	Observed
	// Partial marks a drain that stopped before it found nothing.
	Partial
	// KeyField says that Key is set.
	KeyField
	// FlatCAS says that Value was written [key old new].
	FlatCAS
	// Denied says that a field such as :success? is false.
	Denied
	// Unchecked marks an update that came back with a result.
	Unchecked
	// InTxn marks a transaction. If it has one micro-operation, then Value is its
	// key and its value. Otherwise it is a Step.
	InTxn
	// Grouped marks a transaction under jepsen.independent. The key of one
	// micro-operation is then [group key], and the Value of a Step [group txn].
	Grouped
	// TxnReads marks a transaction that has a read.
	TxnReads
	// ErrorColumn says that the row may run on over further lines.
	ErrorColumn
	// Unended marks a last row that has no line end.
	Unended
	// Presumed marks a fault whose process is not called nemesis.
	Presumed
	// Span marks an event that has the time of a call or of a return beside its own.
	Span
	// Row marks each of the two events that a row stands for. They follow each
	// other, and only their times say when they were.
	Row
	// The Time of a row may be in nanoseconds by a KnownUnit, or have been written
	// as a Decimal, or as a Calendar date, which may have NoZone.
	KnownUnit
	Decimal
	Calendar
	NoZone
	// Unreturned marks the completion of a row that has no return.
	Unreturned
	// Erred marks a row that is indeterminate because it has an error.
	Erred
	// Affirmed marks a row whose CAS says that it swapped.
	Affirmed
	// UnusedField marks a row that has no result, and a field of no known meaning.
	UnusedField
	// pendingText says that some Value of the event is still a batch's own.
	pendingText
)

// Has says whether the event has any of the traits.
func (e *Event) Has(traits Traits) bool { return e.Traits&traits != 0 }

// A Nest is a value with its pairs opened: a, [a b], [a [b c]] or [a [b [c d]]].
// That reaches the operands of any CAS, so no tuple has to enter the table of
// values. The zero Nest is nil.
type Nest struct {
	Parts [MaxPairs + 1]intern.Value
	// Pairs counts those that were opened.
	Pairs uint8
}

// MaxPairs is the most that a Nest opens.
const MaxPairs = 3

// IsNil says whether the whole value is nil.
func (n *Nest) IsNil() bool { return n.Pairs == 0 && n.Parts[0] == intern.Nil }

// From returns what is left of the value inside its first depth pairs.
func (n *Nest) From(depth uint8, values *intern.Table) intern.Value {
	if depth == n.Pairs {
		return n.Parts[depth]
	}
	return n.joinFrom(depth, values)
}

func (n *Nest) joinFrom(depth uint8, values *intern.Table) intern.Value {
	v := n.Parts[n.Pairs]
	for i := n.Pairs; i > depth; i-- {
		v = values.Pair(n.Parts[i-1], v)
	}
	return v
}
