// Package sop decides which consistency levels hold on a history of operations on
// registers, sets, counters, lists, strings, queues, locks or a [Model] of your
// own, and gives evidence for each answer.
//
// # Record
//
// Tell a [Recorder] when each operation begins and how it ends. Begin before
// sending the request, and end after the reply has come:
//
//	op := recorder.Write(client, key, value)
//	if err := store.Put(key, value); err != nil {
//		op.Indeterminate()
//	} else {
//		op.OK()
//	}
//
// A write that timed out may still take effect, a second or an hour later, so it
// is indeterminate. Call [Op.Failed] only when the store says that it did not
// happen. Give each write its own value if you can: the source of each read is
// then known, which makes checks fast and counterexamples minimal.
//
// A Jepsen history comes from [history.Open] instead, and one of your own data
// type from [Model.History].
//
// # Check
//
// A level is a pair of constraints on an ordering of the operations. It holds
// when some ordering meets both and explains every read. [Check] looks for one:
//
//	v, err := sop.Check(ctx, h, sop.Options{Levels: []string{"causal+"}})
//
// Each level comes back as one of three. It [Holds] when an ordering was found,
// and a certifier that shares no code with the search accepted it. It is
// [Violated] when there is provably none, and its counterexample says why. It is
// [Unknown] when ctx ended or memory ran short first, so give ctx a deadline. A
// verdict is about one history: the store may be weaker than any one run shows.
//
// # Show
//
// [WriteVerdict] prints a verdict as the sop command does, [WriteReport] draws it
// as a web page, and [history.History.WriteEDN] saves the history for the command.
// In a test, [sop.example/sop/checker-go/sop/soptest.Check] does all of that when
// a level fails.
package sop

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

type (
	// A History is what the clients of a store did and saw.
	History = history.History
	// A Verdict says which levels hold on one history.
	Verdict = verdict.Verdict
	// Semantics are the options that change what a level means on a history.
	Semantics = verdict.Semantics
)

// The answers for a level.
const (
	Holds    = verdict.Holds
	Violated = verdict.Violated
	Unknown  = verdict.Unknown
)

// The ways in which a store settles concurrent updates, for Semantics.Resolve.
const (
	LastWriterWins = verdict.LastWriterWins
	Siblings       = verdict.Siblings
	Max            = verdict.Max
)
