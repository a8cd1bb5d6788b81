// Package history holds the operations of a test run, and reads them from the
// forms in which Jepsen and its relatives store them.
package history

import "math"

// A History is what the clients of a store did and saw.
type History struct {
	// Ops holds every operation in order of invocation, including
	// those that failed or never finished.
	Ops []Op
	// Keys and Processes give the names behind Op.Key and Op.Process, in order
	// of first appearance. A history of one register has the one key Nil.
	Keys, Processes []Value
	// Values holds every key, process name, value and tag.
	Values *Values
	// Keyed says that each :value was a [key value] tuple.
	Keyed bool
	// Timed says that every event of an operation had a :time.
	Timed bool
	// Model, Rename and Columns are the options of those names with which it was read.
	Model, Rename, Columns string
	// Definition is the *model.Type of a history whose model is not built in.
	Definition any
	// Functions gives the names behind Op.Function.
	Functions []string
	// Nemesis holds the fault injector's events, in order.
	Nemesis []NemesisEvent
	// Warnings say what the reader assumed.
	Warnings []string

	// misses keeps what each Missed CAS had set out to do, for WriteEDN.
	misses []miss
}

type miss struct {
	op                        int
	expected, wrote, wroteTag Value
}

// An Op is an invocation together with its completion.
type Op struct {
	// Index names the operation: its invocation's :index or, where there is
	// none, the invocation's position.
	Index int64
	// StartTime and EndTime are the two events' :time in nanoseconds, or 0.
	StartTime, EndTime int64
	// Read is what a reader returned or a CAS expected. Wrote is an update's
	// argument. On a register each has its tag, or Nil.
	Read, ReadTag, Wrote, WroteTag Value
	// Start and End are the two events' positions among all events, from 0.
	// They alone define real time. End is Never when there is no completion.
	// Operations of one process may overlap, if they come of a [Timeline].
	// In a history of completions only, each counts as two events.
	Start, End   int32
	Process, Key int32
	Kind         Kind
	Outcome      Outcome
	// Final marks a read invoked with :final? true.
	Final bool
	// Missed marks a CAS that failed with :observed. It counts as what it is:
	// Kind is Read, Outcome is OK, and Read is the value observed.
	Missed bool
	// Drained marks one of the dequeues that a drain stands for. They are next
	// to each other in Ops, share Start and End, and took place in turn. The one
	// that found nothing is Final and has the drain's Index; the others have
	// indexes above those of all events.
	Drained bool
	// Function numbers the :f of a Step.
	Function uint16
}

// Never is the End of an operation without a completion.
const Never int32 = math.MaxInt32

// Outcome is what the client learned of an operation.
type Outcome uint8

// An Indeterminate operation completed with :info, or not at all.
const (
	OK Outcome = iota
	Failed
	Indeterminate
)

// String gives the :type of the completion.
func (o Outcome) String() string { return [...]string{"ok", "fail", "info"}[o] }

// A NemesisEvent is one event of the fault injector.
type NemesisEvent struct {
	Position int32
	Time     int64
	// F is the name of its :f, such as "start" or "stop-partition".
	F string
	// Value is the text of its :value, cut short when it is long.
	Value string
}
