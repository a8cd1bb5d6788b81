package narrate

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// steps returns a proof with its sentences, and without any field that its reasons do not use.
func (n *narrator) steps(proof []verdict.Step) []verdict.Step {
	told := make([]verdict.Step, len(proof))
	for i, s := range proof {
		t := &told[i]
		*t = verdict.Step{Because: s.Because, Before: s.Before, After: s.After, Via: verdict.Initial}
		switch s.Because {
		case verdict.Superseded, verdict.NotYetOverwritten, verdict.Overwritten, verdict.SharedSource:
			t.Via = s.Via
		case verdict.ReadsFrom, verdict.NoOrderLeft, verdict.NoOverwriterLeft:
			t.Cases = n.cases(s)
		case verdict.NoSourceLeft:
			t.Before, t.Cases = verdict.Initial, n.cases(s)
		case verdict.TooFewSources:
			t.Before, t.Group = verdict.Initial, s.Group
		case verdict.ManyValues, verdict.Exhausted:
			t.Before = verdict.Initial
		case verdict.NoSource:
			if t.Before = verdict.Initial; len(n.failedSources(s.After)) > 0 {
				t.Via = n.nearestFailedSource(s.After).Index
			}
		default:
		}
		if s.Because.Contradiction() {
			t.Text = n.contradiction(t)
		} else {
			t.Text = n.ordering(t)
		}
	}
	return told
}

func (n *narrator) cases(s verdict.Step) (told []verdict.Candidate) {
	for _, c := range s.Cases {
		var supposed string
		switch s.Because {
		case verdict.NoOrderLeft:
			c.Alike, supposed = nil, number(c.Source)+" comes before "+number(s.Before+s.After-c.Source)
		case verdict.NoOverwriterLeft:
			supposed = n.name(c.Source) + " stands between " + number(s.Before) + " and " + number(s.After)
		default:
			supposed = number(s.After) + " " + n.verb(s.After) + " " + n.result(c.Source)
		}
		if len(c.Alike) > 0 {
			supposed += " (the same goes for " + listed(c.Alike, number) + ")"
		}
		told = append(told, verdict.Candidate{Source: c.Source, Alike: c.Alike, Proof: n.steps(c.Proof), Text: "Suppose that " + supposed})
	}
	return told
}

func (n *narrator) ordering(s *verdict.Step) string {
	before, after, via := number(s.Before), number(s.After), number(s.Via)
	var reason string
	switch s.Because {
	case verdict.RealTime:
		reason = before + " ended before " + after + " began"
	case verdict.Session:
		reason = "process " + n.words.Value(n.History.Processes[n.origin(s.Before).Process]) + " did them in that order"
	case verdict.Due:
		reason = before + " was past the staleness bound when " + after + " began"
	case verdict.FinalRead:
		reason = after + " is a final read, and " + before + " had ended"
	case verdict.Superseded:
		reason = via + " follows " + before + ", and yet " + via + " " + n.got(s.Via, s.After)
	case verdict.NotYetOverwritten:
		reason = before + " " + n.got(s.Before, s.Via) + ", before " + after + " had " + n.overwritten(s.After)
	default:
		if len(s.Cases) > 0 {
			return n.name(s.After) + " " + n.got(s.After, s.Before) + ", because its other possible sources (" + n.possibleSources(s.After, s.Cases) + ") are ruled out:"
		}
		if s.Before == verdict.Initial {
			return n.name(s.After) + " " + n.got(s.After, s.Before) + "."
		}
		reason = after + " " + n.got(s.After, s.Before)
	}
	return n.name(s.Before) + " is before " + n.name(s.After) + " because " + reason + "."
}

func (n *narrator) contradiction(s *verdict.Step) string {
	before, after, via := number(s.Before), number(s.After), number(s.Via)
	switch s.Because {
	case verdict.Overwritten:
		return "But " + after + " " + n.got(s.After, s.Before) + ", and " + via + " had " + n.overwritten(s.Via) + " by then: a contradiction."
	case verdict.Circular:
		return "So " + before + " is before itself: a contradiction."
	case verdict.AgainstRealTime:
		return "So " + before + " is before " + after + ", which had ended when " + before + " began: a contradiction."
	case verdict.SharedSource:
		return "But in a total order one of " + before + " and " + after + " comes second, and cannot find " + n.result(s.Via) + ": a contradiction."
	case verdict.NoSourceLeft:
		return n.name(s.After) + " needs a source, and each possible one (" + n.possibleSources(s.After, s.Cases) + ") leads to a contradiction:"
	case verdict.NoOrderLeft:
		return "One of " + n.name(s.Before) + " and " + n.name(s.After) + " comes first, and either leads to a contradiction:"
	case verdict.NoOverwriterLeft:
		return n.noOverwriterLeft(s)
	case verdict.TooFewSources:
		return n.tooFewSources(s.Group)
	case verdict.ManyValues:
		return "In a total order a reader has one source, but " + after + " " + n.verb(s.After) + " several values: a contradiction."
	case verdict.NoSource:
		return n.name(s.After) + " needs a source, but " + n.nothingGave(s.After) + ": a contradiction."
	default:
		return "A complete search of the orderings of these operations, with every update that they could have read, finds none with a place for " +
			n.name(s.After) + "."
	}
}

func (n *narrator) noOverwriterLeft(s *verdict.Step) string {
	start := number(s.Before) + " would change the result of " + number(s.After) + ", so an update that does not must stand between them"
	if len(s.Cases) == 0 {
		return start + ", but there is none: a contradiction."
	}
	return start + ". Each leads to a contradiction:"
}

// supply returns the sources that the readers of a counting argument have between them.
func (n *narrator) supply(group []int64) (readers []problem.ID, sources []int64) {
	for _, index := range group {
		readers = append(readers, n.id(index))
	}
	ids, _ := refute.Supply(n.Problem, n.level, readers)
	for _, id := range ids {
		sources = append(sources, n.Index(id))
	}
	return readers, sources
}

// allReplace reports whether the readers are updates that change the value, in a total order.
func (n *narrator) allReplace(readers []problem.ID) bool {
	for _, id := range readers {
		if op := &n.Ops[id]; !op.Updates() || op.Serves(op.Wants) {
			return false
		}
	}
	return n.level.Convergence == level.Serial
}

func (n *narrator) tooFewSources(group []int64) string {
	readers, sources := n.supply(group)
	value, why := n.words.Value(n.origin(group[0]).Read), "an update takes effect between each and the next"
	if n.mutex {
		value = "the lock " + n.lockState(n.origin(group[0]).Read)
	}
	if n.allReplace(readers) {
		why = "each changes it"
		if wanted := n.Ops[readers[0]].Wants; slices.ContainsFunc(n.Providers(wanted), func(id problem.ID) bool {
			return n.Ops[id].Wants == wanted && !slices.Contains(sources, n.Index(id))
		}) {
			why += " (a CAS that leaves it as it is only passes its own source on)"
		}
	}
	return wording.Count(len(group), "operation", "operations") + " (" + listed(group, number) + ") found " + value + ", and " + why +
		", so no two share a source. But they have only " + wording.Digits(len(sources)) + " to draw on (" +
		n.describeSources(group[0], sources) + "): a contradiction."
}

// failedSources returns the failed updates that would have served a reader with no source.
func (n *narrator) failedSources(index int64) (failed []*history.Op) {
	reader, missing := n.origin(index), n.missing(index)
	for i := range n.History.Ops {
		op := &n.History.Ops[i]
		if op.Outcome == history.Failed && op.Kind != history.Read && op.Key == reader.Key && op.Wrote == missing &&
			(n.Semantics.IgnoreTags || op.WroteTag == reader.ReadTag || op.WroteTag == history.Nil || reader.ReadTag == history.Nil) {
			failed = append(failed, op)
		}
	}
	return failed
}

// nearestFailedSource prefers the last to begin in time.
func (n *narrator) nearestFailedSource(reader int64) (nearest *history.Op) {
	for _, op := range n.failedSources(reader) {
		if nearest == nil || op.Start < n.origin(reader).End {
			nearest = op
		}
	}
	return nearest
}
