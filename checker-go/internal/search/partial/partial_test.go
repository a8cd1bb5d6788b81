package partial

import (
	"testing"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/verdict"
)

// In crossedWrites each process reads the other's write after its own.
const crossedWrites = "w x 1, r x 2 | w x 2, r x 1"

func TestLeastOrdering(t *testing.T) {
	const missedCause = "w x 1 | r x 1, w y 1 | r y 1, r x nil"
	sessions.Check(t, LeastOrdering, []sessions.Case{
		{Name: "replicas may differ", Level: "causal", Line: crossedWrites, Want: verdict.Holds},
		{Name: "but not on the last writer", Level: "causal+", Line: crossedWrites, Want: verdict.Violated},
		{Name: "a missed cause", Level: "causal", Line: missedCause, Want: verdict.Violated, Suspects: []problem.ID{0, 4}},
		{Name: "that fifo allows", Level: "pram", Line: missedCause, Want: verdict.Holds},
		{Name: "a read of the future", Level: "real-time-causal", Line: "r x 1 | w x 1", Want: verdict.Violated},
		{Name: "repeated values need a search", Level: "causal", Line: "w x 1 | w x 1 | r x 1"},
	})
}

func TestBackjumping(t *testing.T) {
	sessions.Check(t, Backjumping, []sessions.Case{
		{Name: "the nearer source is wrong", Level: "causal", Line: "w x 1 | w y 1, w x 1 | r x 1, r y nil", Want: verdict.Holds},
		{Name: "both are", Level: "causal", Line: "w y 1, w x 1 | w y 1, w x 1 | r x 1, r y nil", Want: verdict.Violated},
		{Name: "an edge hides a sibling", Level: "eventual", Line: "w x 1 | w x 2 | final x 1", Resolve: verdict.Siblings, Want: verdict.Holds},
		{Name: "unless it closes a cycle", Level: "causal+", Line: "w x 1, w x 2 | final x 1", Resolve: verdict.Max, Want: verdict.Violated},
	})
}

func TestDivergentFinalReads(t *testing.T) {
	const writes = "w x 1, w x 2 | w x 2, w x 3, w x 1 | "
	sessions.Check(t, DivergentFinalReads, []sessions.Case{
		{Name: "last writers", Level: "eventual", Line: writes + "final x 1, final x 2", Want: verdict.Violated, Suspects: []problem.ID{5, 6}},
		{Name: "maxima", Level: "eventual", Line: writes + "final x 1, final x 2", Resolve: verdict.Max, Want: verdict.Violated},
		{Name: "siblings", Level: "eventual", Line: writes + "final x #{1 3}, final x 1", Resolve: verdict.Siblings, Want: verdict.Violated},
		{Name: "only one sees a timeout", Level: "eventual", Line: "w x 2 ? | " + writes + "final x 1, final x 2", Resolve: verdict.Siblings},
		{Name: "which cannot bring back a sibling", Level: "eventual", Resolve: verdict.Siblings, Want: verdict.Violated,
			Line: "w x 2 ? | " + writes + "final x #{2 3}, final x 1"},
	})
}
