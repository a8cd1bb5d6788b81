// Package verdict holds the result of a check as plain data.
package verdict

import "time"

// FormatVersion is the version of the saved form of a Verdict.
const FormatVersion = 1

// Validity is the answer for one level.
type Validity uint8

// Holds needs a certified ordering, and Violated a proof or an exhausted search.
const (
	Unknown Validity = iota
	Holds
	Violated
)

func (v Validity) String() string { return [...]string{"unknown", "holds", "violated"}[v] }

// A Verdict says which levels hold on one history.
type Verdict struct {
	// Valid is the answer for the Required level.
	Valid    Validity
	Required string
	// Strongest names the levels that hold and that no other such level implies.
	Strongest []string
	// Levels has one entry for each level asked for, in the order asked.
	Levels []Level
	// Staleness is set when it was asked for.
	Staleness *Staleness
	// Totals is set for a set or a queue.
	Totals   *Totals
	Warnings []string
	Stats    Stats
	// Options are those under which the verdict was reached.
	Options Semantics
}

// Level returns the entry for the level asked for by that name, or nil.
func (v *Verdict) Level(name string) *Level {
	for i := range v.Levels {
		if v.Levels[i].Name == name {
			return &v.Levels[i]
		}
	}
	return nil
}

// A Level is the answer for one level, with its evidence.
type Level struct {
	Name  string
	Valid Validity
	// ImpliedBy names another level of the verdict whose evidence serves for
	// this one: a stronger that holds, or a weaker that is violated.
	ImpliedBy      string
	Witness        *Witness
	Counterexample *Counterexample
	// Reason says why the level is Unknown, and Advice what to do about it.
	Reason Reason
	Advice string
}

// A Reason is the limit that left a level undecided.
type Reason string

// The reasons for Unknown.
const (
	Timeout     Reason = "timeout"
	OutOfMemory Reason = "memory"
	Interrupted Reason = "interrupted"
)

// Initial stands for a key's initial value where an operation's index is expected.
const Initial int64 = -1

// A Witness is an ordering that meets a level's constraints. It has either
// Order or the fields of a partial order, and names operations by index.
type Witness struct {
	// Order is a total order.
	Order []int64
	// ReadsFrom gives each reader's sources. The ordering is the least one that
	// holds these edges, the level's required ones, and Edges.
	ReadsFrom []ReadFrom
	Edges     [][2]int64
	// Arbitration is the total order of updates in which the last writer wins.
	// It is optional, and saves a certifier from looking for one.
	// The other data types have no ReadsFrom: their readers replay the updates
	// that are ordered before them in this order, but for Replays.
	Arbitration []int64
	// Replays is for the npo readers that need an order of their own.
	Replays []Replay
	// Took says what each indeterminate dequeue in the ordering took.
	Took []Taken
}

// A Replay says that a reader replays these updates last, in this order.
type Replay struct {
	Reader int64
	Last   []int64
}

// Taken is the element, as EDN text, that an indeterminate dequeue took.
type Taken struct {
	Index   int64
	Element string
}

// ReadFrom is a reader with its sources: none for the initial value, and more
// than one only under siblings.
type ReadFrom struct {
	Reader  int64
	Sources []int64
}

// Staleness gives the least bounds under which bounded staleness holds.
type Staleness struct {
	// Valid is Violated when no bound is enough, because causal is violated.
	// It is Unknown when a limit was reached: a bound given is then enough,
	// but may not be the least.
	Valid Validity
	// Time is nil without :time in the history. Either is nil when no bound
	// was shown to be enough.
	Time     *time.Duration
	Versions *int
}

// Stats counts what the history holds.
type Stats struct {
	// Operations counts those that the check considered: acknowledged ones and
	// Indeterminate updates. LeftOut counts the rest: failed operations,
	// indeterminate reads and ignored reads of nil.
	Operations, Indeterminate, LeftOut int
	Processes, Keys                    int
}
