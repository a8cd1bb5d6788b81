package refute_test

import (
	"context"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/sequential"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

const none = verdict.Initial

func step(because verdict.Because, before, after, via int64, cases ...verdict.Candidate) verdict.Step {
	return verdict.Step{Because: because, Before: before, After: after, Via: via, Cases: cases}
}

func supposing(sources []int64, proof ...verdict.Step) verdict.Candidate {
	return verdict.Candidate{Source: sources[0], Alike: sources[1:], Proof: proof}
}

func check(t *testing.T, p *problem.Problem, name string, proof ...verdict.Step) (bool, error) {
	t.Helper()
	return refute.Check(t.Context(), p, level.MustParse(name), &verdict.Counterexample{Proof: proof})
}

func requireProven(t *testing.T, p *problem.Problem, name string, proof ...verdict.Step) {
	t.Helper()
	complete, err := check(t, p, name, proof...)
	require.NoError(t, err)
	require.True(t, complete)
}

func assertRejected(t *testing.T, complaint string, p *problem.Problem, name string, proof ...verdict.Step) {
	t.Helper()
	_, err := check(t, p, name, proof...)
	assert.ErrorContains(t, err, complaint)
}

func staleAfter(source, newer, reader int64) []verdict.Step {
	return []verdict.Step{step(verdict.RealTime, source, newer, none), step(verdict.RealTime, newer, reader, none), step(verdict.Overwritten, source, reader, newer)}
}

func TestAStepNeedsTheRuleOfItsLevel(t *testing.T) {
	p := sequential.Problem(t, verdict.Semantics{}, "0 ok write 1", "1 ok write 2", "2 ok read 1")
	requireProven(t, p, "linearizable", staleAfter(0, 2, 4)...)
	assertRejected(t, "does not put #2 before #4", p, "regular-sequential", staleAfter(0, 2, 4)...)
	assertRejected(t, "known to stand between", p, "linearizable", staleAfter(0, 2, 4)[1:]...)
	assertRejected(t, "one contradiction", p, "linearizable", staleAfter(0, 2, 4)[:2]...)
	assertRejected(t, "#7 is not in the history", p, "linearizable", staleAfter(0, 7, 4)...)
	assertRejected(t, "no steps", p, "linearizable")
}

func TestEachSourceNeedsACaseAndEachOfAGroupItsSteps(t *testing.T) {
	ops := []string{"0 ok write 1", "0 ok write 1", "1 ok write 2", "2 ok read 1"}
	split := func(sources ...int64) verdict.Step {
		return step(verdict.NoSourceLeft, none, 6, none, supposing(sources, staleAfter(2, 4, 6)...))
	}
	p := sequential.Problem(t, verdict.Semantics{}, ops...)
	requireProven(t, p, "linearizable", split(2, 0))
	assertRejected(t, "not known to have that source", p, "linearizable", staleAfter(2, 4, 6)...)
	assertRejected(t, "no case rules out #0", p, "linearizable", split(2))
	assertRejected(t, "#4 is no candidate", p, "linearizable", split(2, 0, 4))

	// A write that timed out may take effect last.
	ops[0] = "3 info write 1"
	assertRejected(t, "does not put #2 before #4", sequential.Problem(t, verdict.Semantics{}, ops...), "linearizable", split(2, 0))
}

func TestAnIndeterminateUpdateMustBeShownToHaveHappened(t *testing.T) {
	unwritten := step(verdict.NoSource, none, 0, none)
	assertRejected(t, "#0 need not have happened", sequential.Problem(t, verdict.Semantics{}, "0 info cas [7 1]", "1 ok read nil"), "weak", unwritten)
	requireProven(t, sequential.Problem(t, verdict.Semantics{}, "0 info cas [7 1]", "1 ok read 1"), "weak", step(verdict.ReadsFrom, 0, 2, none), unwritten)

	// Two that could each be the other's source vouch for neither.
	p := sequential.Problem(t, verdict.Semantics{}, "0 info cas [1 2]", "1 info cas [2 1]", "2 ok read nil")
	assertRejected(t, "need not have happened", p, "weak",
		step(verdict.ReadsFrom, 0, 2, none), step(verdict.ReadsFrom, 2, 0, none), step(verdict.Circular, 0, 0, none))
}

func TestOnlyUpdatesOfOneOrderCanBeSplitOn(t *testing.T) {
	p := sequential.Problem(t, verdict.Semantics{}, "0 ok write 1", "1 ok write 2", "2 ok read 1", "2 ok read 2", "2 ok read 1")
	// Each reader follows the write that the one before it returned.
	supersededAt := func(older, newer, reader int64) verdict.Candidate {
		return supposing([]int64{newer}, step(verdict.ReadsFrom, older, reader-2, none), step(verdict.Session, reader-2, reader, none),
			step(verdict.Superseded, older, newer, reader), step(verdict.Circular, older, older, none))
	}
	split := step(verdict.NoOrderLeft, 0, 2, none, supersededAt(2, 0, 8), supersededAt(0, 2, 6))
	requireProven(t, p, "sequential", split)
	requireProven(t, p, "causal+", split)
	assertRejected(t, "need not be ordered", p, "causal", split)
	split.Cases = split.Cases[:1]
	assertRejected(t, "a case for each", p, "sequential", split)
}

func TestAnUpdateThatWouldWinMustBeOverwritten(t *testing.T) {
	p := sequential.Problem(t, verdict.Semantics{Resolve: verdict.Max}, "0 ok write 1", "0 ok write 0", "0 ok write 5", "0 ok read 1")
	tooEarly := supposing([]int64{0, 2}, step(verdict.Session, 0, 4, none), step(verdict.Circular, 0, 0, none))
	sees := step(verdict.Session, 4, 6, none)
	requireProven(t, p, "causal+", sees, step(verdict.NoOverwriterLeft, 4, 6, none, tooEarly))
	assertRejected(t, "would change its result", p, "causal", sees, step(verdict.NoOverwriterLeft, 4, 6, none, tooEarly))
	tooEarly.Alike = nil
	assertRejected(t, "no case rules out #2", p, "causal+", sees, step(verdict.NoOverwriterLeft, 4, 6, none, tooEarly))
}

func TestReadersMayOutnumberTheirSources(t *testing.T) {
	ops := []string{"1 ok write 1", "2 ok write 1", "0 ok read 1", "0 ok write 2", "0 ok read 1", "0 ok write 3", "0 ok read 1"}
	counting := func(group ...int64) verdict.Step {
		return verdict.Step{Because: verdict.TooFewSources, Before: none, After: group[len(group)-1], Via: none, Group: group}
	}
	p := sequential.Problem(t, verdict.Semantics{}, ops...)
	requireProven(t, p, "causal", counting(4, 8, 12))
	assertRejected(t, "may share a source", p, "pram", counting(4, 8, 12))
	assertRejected(t, "2 readers have 2 possible sources", p, "causal", counting(8, 12))
	assertRejected(t, "in order", p, "causal", counting(4, 4, 12))
	assertRejected(t, "3 readers have 3", sequential.Problem(t, verdict.Semantics{}, append(slices.Clip(ops), "3 info write 1")...), "causal", counting(4, 8, 12))

	lock := sequential.Problem(t, verdict.Semantics{}, "0 ok acquire nil", "1 ok acquire nil", "2 ok acquire nil", "3 ok release nil")
	requireProven(t, lock, "so/none", counting(0, 2, 4))
	assertRejected(t, "may share a source", lock, "eventual", counting(0, 2, 4))
}

func TestASearchLeavesAProofIncomplete(t *testing.T) {
	complete, err := check(t, sequential.Problem(t, verdict.Semantics{}, "0 ok read nil"), "weak", step(verdict.Exhausted, none, 0, none))
	require.NoError(t, err)
	assert.False(t, complete)
}

func TestTheCheckEndsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	proof := []verdict.Step{step(verdict.NoSource, none, 0, none)}
	_, err := refute.Check(ctx, sequential.Problem(t, verdict.Semantics{}, "0 ok read 1"), level.MustParse("weak"), &verdict.Counterexample{Proof: proof})
	assert.ErrorIs(t, err, context.Canceled)
}
