package assemble

import (
	"math"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// An Operation is an invocation together with its completion.
type Operation struct {
	Index, StartTime, EndTime int64
	// Expected is a CAS's. Result is what a reader returned, or what a Missed CAS observed.
	Expected, Argument, Result          intern.Value
	ExpectedTag, ArgumentTag, ResultTag intern.Value
	// Start and End are positions among all events. Process, Key and Function are
	// places in the Summary's lists.
	Start, End, Process, Key int32
	Function                 uint16
	Verb                     event.Verb
	Outcome                  event.Type
	Final, Missed, Partial   bool
}

// Never is the End of an operation without a completion.
const Never = math.MaxInt32

// A Sink takes the operations of a history.
type Sink interface {
	// Reserve says how many operations to expect in all.
	Reserve(ops int)
	// Put takes an operation that will not change again. Its id counts the
	// invocations before its own.
	Put(id int, op *Operation)
	// Finish takes all else, after the last operation.
	Finish(*Summary) error
}

// A Span is when the operation on a line was called and returned, in nanoseconds.
type Span struct {
	Call, Return int64
	Line         int
	billionths   [2]int32
}

// A Summary is what a history has beside its operations.
type Summary struct {
	Keys, Processes []intern.Value
	Functions       []string
	Faults          []event.Nemesis
	Warnings        []string
	// Spans has the times of each operation, if the text was rows. Positions then
	// mean nothing, but that an End may be Never.
	Spans []Span
	// NextIndex is above the index and the position of every event.
	NextIndex int64
	// Timed says that every event of an operation had a time, and Drains that some operation is a drain.
	Keyed, Timed, Drains bool
	// Unordered says that the indexes do not ascend, so that two may be equal.
	Unordered bool
	// Instantaneous says that the text had one event for each operation.
	Instantaneous bool
}
