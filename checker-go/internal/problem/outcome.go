package problem

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// An Ordering is a witness in terms of IDs: a total order, or the edges of a
// partial one. verdict.Witness describes the fields.
type Ordering struct {
	Serial bool
	Total  []ID
	// ReadsFrom has an edge from each source, which may be Initial, to its reader.
	ReadsFrom   []Edge
	Edges       []Edge
	Arbitration []ID
	// Replays has the updates that a reader replays last, in an order of its own.
	Replays map[ID][]ID
	// Took has the element that each indeterminate dequeue in the ordering took.
	Took map[ID]history.Value
}

// An Outcome is what one attempt on one level learned.
type Outcome struct {
	Valid verdict.Validity
	// Ordering is set when the level holds.
	Ordering *Ordering
	// Suspects are operations near which the attempt failed. They steer the
	// search for a counterexample, and prove nothing.
	Suspects []ID
	// By names the strategy that answered.
	By string
}

// Holds is the outcome of finding an ordering.
func Holds(ordering *Ordering) Outcome { return Outcome{Valid: verdict.Holds, Ordering: ordering} }

// Violated is the outcome of showing that there is no ordering.
func Violated(suspects ...ID) Outcome { return Outcome{Valid: verdict.Violated, Suspects: suspects} }

// Undecided is the outcome of giving up.
func Undecided(suspects ...ID) Outcome { return Outcome{Suspects: suspects} }

// Decided reports whether the outcome is an answer.
func (o Outcome) Decided() bool { return o.Valid != verdict.Unknown }
