package serial

import (
	"testing"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/verdict"
)

// In storeBuffering each process writes one key and misses the other's write.
const storeBuffering = "w x 1, r y nil | w y 1, r x nil"

func TestSourceConflict(t *testing.T) {
	sessions.Check(t, SourceConflict, []sessions.Case{
		{Name: "never written", Level: "sequential", Line: "w x 1 | r x 2", Want: verdict.Violated, Suspects: []problem.ID{1}},
		{Name: "overwritten in real time", Level: "linearizable", Line: "w x 1, w x 2 | r x 1", Want: verdict.Violated},
		{Name: "merely stale", Level: "sequential", Line: "w x 1, w x 2 | r x 1"},
		{Name: "lost update", Level: "sequential", Line: "w x 1 | cas x 1 2 | cas x 1 3", Want: verdict.Violated, Suspects: []problem.ID{1, 2}},
		{Name: "siblings", Level: "sequential", Line: "w x 1 | w x 2 | r x #{1 2}", Resolve: verdict.Siblings, Want: verdict.Violated},
	})
}

func TestZones(t *testing.T) {
	sessions.Check(t, Zones, []sessions.Case{
		{Name: "a late update", Level: "linearizable", Line: "w x 1 ? | w x 2 | r x 2, r x 1", Want: verdict.Holds},
		{Name: "a value that returns", Level: "linearizable", Line: "w x 1 ? | w x 2 ? | r x 1, r x 2, r x 1", Want: verdict.Violated},
	})
}

func TestSaturate(t *testing.T) {
	sessions.Check(t, Saturate, []sessions.Case{
		{Name: "store buffering", Level: "sequential", Line: storeBuffering, Want: verdict.Violated},
		{Name: "independent reads", Level: "sequential", Line: "w x 1 | w y 1 | r x 1, r y nil | r y 1, r x nil", Want: verdict.Violated},
		{Name: "no session order", Level: "so/none", Line: storeBuffering},
	})
}

func TestGreedy(t *testing.T) {
	sessions.Check(t, Greedy, []sessions.Case{
		{Name: "uses a timeout", Level: "linearizable", Line: "w x 1 ? | w x 2, r x 1, cas x 1 2", Want: verdict.Holds},
		{Name: "claims nothing", Level: "linearizable", Line: "w x 1, w x 2, r x 1"},
	})
}

// twoTurns needs the value 1 to come back twice after it was overwritten.
const twoTurns = "w x 2, r x 1, w x 2, r x 1"

func TestDepthFirst(t *testing.T) {
	sessions.Check(t, DepthFirst, []sessions.Case{
		{Name: "far from real time", Level: "sequential", Line: twoTurns + " | w x 1, w x 1", Want: verdict.Holds},
		{Name: "a timeout applies once", Level: "linearizable", Line: "w x 1 ? | " + twoTurns, Want: verdict.Violated},
		{Name: "two apply twice", Level: "linearizable", Line: "w x 1 ? | w x 1 ? | " + twoTurns, Want: verdict.Holds},
	})
}

func TestSearchesUnderExtraConstraints(t *testing.T) {
	sessions.Check(t, UpdatesInRealTime, []sessions.Case{{Name: "stale read", Level: "sequential", Line: "w x 1, w x 2, w x 1 | r x 2", Want: verdict.Holds}})
	sessions.Check(t, WriteBehind, []sessions.Case{{Name: "late write", Level: "sequential", Line: "w x 1, w x 1 | w x 2, r x 1", Want: verdict.Holds}})
	sessions.Check(t, TimeoutsOnDemand, []sessions.Case{{Name: "two turns", Level: "linearizable", Line: "w x 1 ? | w x 1 ? | " + twoTurns, Want: verdict.Holds}})
}
