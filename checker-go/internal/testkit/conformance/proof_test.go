package conformance

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func TestProofsAreTrue(t *testing.T) {
	t.Parallel()
	forAll(t, 400, tiny(3, 14), func(trial Trial, d dice) error { return eachExhibit(trial, d.Levels(), isProven) })
}

// Random trials reach these about once in ten thousand.
func TestProofsCoverSourcesThatRealTimeRulesOut(t *testing.T) {
	for name, rows := range map[string][]string{
		"the nearest source is an indeterminate CAS": {"c: C x 1 2 @0-1; C x 1 1 @2-", "d: W x 1 @3-4"},
		"an overwritten source could serve two readers": {
			"c: W x 0 @0-2; W x 2 @4-5; W x 1 @6-8; W x 1 @9-13",
			"d: C x 0 1 @1-3; C x 1 2 @11-12; C x 1 2 @14-15",
			"e: C x 1 2 @7-10",
		},
	} {
		t.Run(name, func(t *testing.T) {
			trial := Trial{History: timeline(t, rows...)}
			expect(t, trial, map[string]bool{"linearizable": false})
			require.NoError(t, hasSoundEvidence(trial, parseLevels("linearizable")))
		})
	}
}

func TestWrittenSiblingIsNotCalledUnwritten(t *testing.T) {
	h := timeline(t, "c: C x 1 0 @0-1; C x #{0,1} 1 @2-", "d: C x #{1} 1 @3-4")
	trial := Trial{History: h, Semantics: verdict.Semantics{Resolve: verdict.Siblings, Initial: "0"}}
	expect(t, trial, map[string]bool{"linearizable": false})
	require.NoError(t, hasSoundEvidence(trial, parseLevels("linearizable")))
}

func TestOverwrittenSiblingIsNamed(t *testing.T) {
	for _, rows := range [][]string{
		{"c: W x 1 @0-1", "d: R x #{nil 1} @2-3"},
		{"c: W x 0 @0-1; W x 1 @2-3", "d: R x #{0 1} @4-5"},
	} {
		trial := Trial{History: timeline(t, rows...), Semantics: verdict.Semantics{Resolve: verdict.Siblings}}
		v, err := check(trial, sop.Options{}, level.MustParse("causal"))
		require.NoError(t, err)
		require.Equal(t, verdict.Violated, v.Valid, rows)
		require.Contains(t, v.Levels[0].Counterexample.Summary, "wrote beside a value that")
		require.NoError(t, hasSoundEvidence(trial, parseLevels("causal")))
	}
}

// isProven reads each proof as a sceptic would, with the whole history at hand.
func isProven(e exhibit) error {
	if e.Anomaly == "" || e.Summary == "" || !strings.HasPrefix(e.Explanation, e.Summary) || !slices.Contains(e.indexes(), e.Culprit) {
		return errors.New("it lacks a name, a summary or a culprit")
	}
	if (len(e.Proof) == 0) == (len(e.Candidates) == 0) {
		return errors.New("it needs either a proof or candidates")
	}
	s := &sceptic{exhibit: e, assumed: map[int64]int64{}}
	if len(e.Proof) > 0 {
		return s.follow(e.Proof)
	}
	return s.followCases(e.whole.Op(e.Culprit), e.Candidates)
}

// A sceptic grants only what earlier steps have shown.
type sceptic struct {
	exhibit
	// assumed has the sources of the readers whose cases are open.
	assumed map[int64]int64
	// ordered has edges of the ordering, and arbitrated also those that hold
	// only in the order in which the last writer wins.
	ordered, arbitrated [][2]int64
}

// followCases needs each of the culprit's sources accounted for. Of another
// reader's, those that real time rules out may go unsaid.
func (s *sceptic) followCases(reader *history.Op, cases []verdict.Candidate) error {
	left := slices.Concat(slices.Collect(maps.Values(s.sourcesOf(reader)))...)
	for _, c := range cases {
		inner := &sceptic{exhibit: s.exhibit, assumed: maps.Clone(s.assumed)}
		inner.assumed[reader.Index] = c.Source
		if err := inner.follow(c.Proof); err != nil {
			return fmt.Errorf("if %d read %d: %w", reader.Index, c.Source, err)
		}
		for _, source := range append([]int64{c.Source}, c.Alike...) {
			at := slices.Index(left, source)
			if at < 0 {
				return fmt.Errorf("%d is ruled out twice, or is no source of %d", source, reader.Index)
			}
			left = slices.Delete(left, at, at+1)
		}
	}
	if slices.ContainsFunc(left, func(source int64) bool { return len(s.assumed) == 0 || !s.outOfTime(source, reader) }) {
		return fmt.Errorf("%d may have read any of %v", reader.Index, left)
	}
	return nil
}

// present returns the operations that each ordering must hold, by what is assumed.
func (s *sceptic) present() []int64 {
	present := []int64{verdict.Initial}
	var add func(index int64)
	add = func(index int64) {
		if slices.Contains(present, index) {
			return
		}
		present = append(present, index)
		for _, source := range s.indexes() {
			if op := s.whole.Op(source); op != nil && op.Outcome != history.OK && s.read(source, s.whole.Op(index)) {
				add(source)
			}
		}
	}
	for _, index := range s.indexes() {
		if op := s.whole.Op(index); op != nil && op.Outcome == history.OK {
			add(index)
		}
	}
	return present
}

func (s *sceptic) follow(proof []verdict.Step) error {
	if len(proof) == 0 {
		return errors.New("a proof is empty")
	}
	present := s.present()
	for i, step := range proof {
		if step.Because.Contradiction() != (i == len(proof)-1) || step.Text == "" {
			return fmt.Errorf("step %d has no text, or a contradiction is not the last step", i+1)
		}
		if !slices.Contains(present, step.Before) || !slices.Contains(present, step.After) ||
			step.Because != verdict.NoSource && !slices.Contains(present, step.Via) {
			return fmt.Errorf("step %d speaks of an operation that need not have happened: %+v", i+1, step)
		}
		if step.Because == verdict.NoSourceLeft {
			return s.followCases(s.whole.Op(step.After), step.Cases)
		}
		if !s.grants(step) {
			return fmt.Errorf("step %d does not follow: %+v", i+1, step)
		}
		edge := [2]int64{step.Before, step.After}
		s.arbitrated = append(s.arbitrated, edge)
		if step.Because != verdict.Superseded || s.level.Convergence == level.Serial || s.trial.Semantics.Resolve != verdict.LastWriterWins {
			s.ordered = append(s.ordered, edge)
		}
	}
	return nil
}

func (s *sceptic) grants(step verdict.Step) bool {
	a, b, via := s.whole.Op(step.Before), s.whole.Op(step.After), s.whole.Op(step.Via)
	serial, both := s.level.Convergence == level.Serial, a != nil && b != nil
	required := both && s.whole.Requires(s.level, a, b)
	switch step.Because {
	case verdict.RealTime:
		return required || both && serial && s.level.Relationship.Has(level.RealTimePrime) && reference.EndsBefore(a, b)
	case verdict.Session:
		return required && a.Process == b.Process
	case verdict.Due:
		return required && s.whole.Due(a, b)
	case verdict.FinalRead:
		return required && s.whole.Final(b)
	case verdict.ReadsFrom:
		return s.read(step.Before, b)
	case verdict.Superseded:
		return s.level.Convergence != level.NonConvergent && s.read(step.After, via) && rivals(a, via, b) && leads(s.ordered, step.Before, step.Via)
	case verdict.NotYetOverwritten:
		return serial && s.read(step.Via, a) && rivals(b, a, via) && leads(s.ordered, step.Via, step.After)
	case verdict.Overwritten:
		return s.read(step.Before, b) && rivals(via, b, a) && leads(s.ordered, step.Before, step.Via) && leads(s.ordered, step.Via, step.After)
	case verdict.Circular:
		return a != nil && leads(s.arbitrated, step.Before, step.Before)
	case verdict.AgainstRealTime:
		return both && s.level.Relationship.Has(level.RealTimePrime) && reference.EndsBefore(b, a) && leads(s.ordered, step.Before, step.After)
	case verdict.SharedSource:
		return serial && s.read(step.Via, a) && s.read(step.Via, b) && rivals(a, b, via) && reference.IsUpdate(b)
	case verdict.NoSource:
		return b != nil && reference.IsReader(b) && len(s.sourcesOf(b)) < max(1, len(s.whole.ResultOf(b).Values))
	case verdict.ManyValues:
		return serial && b != nil && len(s.whole.ResultOf(b).Values) > 1
	default:
		return step.Because == verdict.Exhausted && b != nil
	}
}

// rivals reports whether u is an update of the reader's key, and neither it nor its source.
func rivals(u, reader, source *history.Op) bool {
	return u != nil && u != reader && u != source && reference.Updates(u, reader)
}

// read reports whether the reader must have read that source.
func (s *sceptic) read(source int64, reader *history.Op) bool {
	if reader == nil || !reference.IsReader(reader) {
		return false
	}
	if assumed, ok := s.assumed[reader.Index]; ok {
		return source == assumed
	}
	// A sibling that no update could have given can only be the initial value.
	if siblings := s.whole.ResultOf(reader).Values; source == verdict.Initial && len(siblings) > 1 {
		inTime := func(other int64) bool { return !s.outOfTime(other, reader) }
		return slices.Contains(siblings, s.whole.Initial()) && !slices.ContainsFunc(s.sourcesOf(reader)[s.whole.Initial()], inTime)
	}
	for _, possible := range s.sourcesOf(reader) {
		if !slices.Contains(possible, source) {
			continue
		}
		// Two final reads that differ do so whichever sources they had.
		if len(s.assumed) > 0 && s.whole.Final(reader) && s.whole.Final(s.whole.Op(s.Culprit)) {
			return true
		}
		return !slices.ContainsFunc(possible, func(other int64) bool { return other != source && !s.outOfTime(other, reader) })
	}
	return false
}

// outOfTime reports whether the level follows real time, and that rules a source out.
func (s *sceptic) outOfTime(index int64, reader *history.Op) bool {
	source := s.whole.Op(index)
	hides := func(u *history.Op) bool {
		return rivals(u, reader, source) && reference.EndsBefore(u, reader) && (source == nil || reference.EndsBefore(source, u))
	}
	// An indeterminate CAS matters only until the last acknowledged operation ends.
	tooLate := source != nil && (reference.EndsBefore(reader, source) || reader.Outcome == history.Indeterminate &&
		!slices.ContainsFunc(s.indexes(), func(i int64) bool {
			op := s.whole.Op(i)
			return op != nil && op.Outcome == history.OK && op.End > source.Start
		}))
	return s.level.Requires(level.RealTime) && (tooLate || slices.ContainsFunc(s.whole.Ops, hides))
}

// leads reports whether the edges have a path between two operations. The
// initial value is before all.
func leads(edges [][2]int64, from, to int64) bool {
	reached := []int64{from}
	for i := 0; i < len(reached); i++ {
		for _, edge := range edges {
			if edge[0] == reached[i] && edge[1] == to {
				return true
			}
			if edge[0] == reached[i] && !slices.Contains(reached, edge[1]) {
				reached = append(reached, edge[1])
			}
		}
	}
	return from == verdict.Initial
}
