package counting

import (
	"testing"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/sessions"
	"sop.example/sop/checker-go/verdict"
)

func TestReplacements(t *testing.T) {
	sessions.Check(t, Replacements, []sessions.Case{
		{Name: "three acquires and one release", Level: "so/none", Want: verdict.Violated, Suspects: []problem.ID{0, 1, 3},
			Line: "cas x nil 1 | cas x nil 1 | cas x 1 nil | cas x nil 1"},
		{Name: "an indeterminate release counts", Level: "so/none", Line: "cas x nil 1 | cas x nil 1 | cas x 1 nil ?"},
		{Name: "an indeterminate acquire does not", Level: "so/none", Line: "cas x nil 1 | cas x nil 1 ?"},
		{Name: "a CAS that keeps the value takes nothing", Level: "so/none", Line: "w x 1 | cas x 1 1 | cas x 1 2"},
		{Name: "nor does it give", Level: "so/none", Line: "w x 1 | cas x 1 1 | cas x 1 2 | cas x 1 3", Want: verdict.Violated},
	})
}

func TestStretches(t *testing.T) {
	const twoSources = "w x 1 | w x 1 | "
	sessions.Check(t, Stretches, []sessions.Case{
		{Name: "three stretches and two sources", Level: "causal", Want: verdict.Violated, Suspects: []problem.ID{2, 3, 4, 5, 6},
			Line: twoSources + "r x 1, w x 2, r x 1, w x 2, r x 1"},
		{Name: "a write does not follow reads under fifo", Level: "pram", Line: twoSources + "r x 1, w x 2, r x 1, w x 2, r x 1"},
		{Name: "but a CAS does", Level: "pram", Line: twoSources + "cas x 1 2, cas x 1 2, r x 1", Want: verdict.Violated},
		{Name: "an own write serves its stretch", Level: "pram", Line: twoSources + "cas x 1 2, cas x 1 2, r x 1, w x 1"},
		{Name: "and no other", Level: "pram", Line: twoSources + "w x 1, cas x 1 2, cas x 1 2, cas x 1 2, r x 1", Want: verdict.Violated},
		{Name: "reads of one stretch share", Level: "causal", Line: twoSources + "r x 1, r x 1, w x 2, r x 1, r x 1"},
		{Name: "an indeterminate write cuts nothing", Level: "causal", Line: twoSources + "r x 1, w x 2 ?, r x 1, w x 2, r x 1"},
		{Name: "the initial value serves the first", Level: "causal", Line: "w x nil | r x nil, w x 2, r x nil"},
	})
}
