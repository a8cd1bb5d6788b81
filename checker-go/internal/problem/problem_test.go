package problem_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func eachProblem(t *testing.T, test func(random.Dice, random.Trial, *problem.Problem)) {
	t.Helper()
	for _, dataType := range random.Types() {
		for seed := range 40 {
			d := random.Seeded(seed)
			trial := random.Tiny(dataType, 2, 12)(d)
			p, err := problem.Compile(trial.History, trial.Semantics)
			require.NoError(t, err, "%s", trial)
			test(d, trial, p)
		}
	}
}

// orders reads a rule as its fields are documented.
func orders(p *problem.Problem, rule level.Rule, a, b problem.ID) bool {
	from, to := &p.Ops[a], &p.Ops[b]
	return p.EndsBefore(a, b) && from.Plays(rule.From) && to.Plays(rule.To) &&
		(rule.Scope&level.SameProcess == 0 || from.Process == to.Process) &&
		(rule.Scope&level.SameKey == 0 || from.Key == to.Key) &&
		(!rule.WhenDue || from.Due < to.Start || slices.Contains(p.DueEarly, problem.Edge{From: a, To: b}))
}

// This holds which operations count, their roles, final reads and due times.
func TestRulesRequireWhatTheDefinitionsDo(t *testing.T) {
	eachProblem(t, func(d random.Dice, trial random.Trial, p *problem.Problem) {
		oracle := reference.New(trial.History, trial.Semantics)
		require.Len(t, p.Ops, len(oracle.Ops), "%s", trial)
		for _, l := range d.Levels() {
			rules := l.Rules()
			if l.Convergence == level.Serial && l.Relationship.Has(level.RealTimePrime) {
				l.Relationship |= level.RealTime
			}
			for a := range problem.ID(len(p.Ops)) {
				for b := range problem.ID(len(p.Ops)) {
					got := slices.ContainsFunc(rules, func(rule level.Rule) bool { return orders(p, rule, a, b) })
					if got != oracle.Requires(l, oracle.Ops[a], oracle.Ops[b]) {
						t.Fatalf("%s puts #%d before #%d: %t\n%s", l.Name, p.Index(a), p.Index(b), got, trial)
					}
				}
			}
		}
	})
}

func TestPartsHoldEachOperationOnce(t *testing.T) {
	eachProblem(t, func(_ random.Dice, trial random.Trial, p *problem.Problem) {
		for _, parts := range []*problem.Parts{p.ByKey(), p.ByComponent(), p.Unsplit()} {
			seen, partOfKey := make([]int, len(p.Ops)), map[int32]int{}
			for i := range parts.Len() {
				for _, op := range parts.Part(i).Ops {
					key := p.Ops[op.Root].Key
					if other, known := partOfKey[key]; known {
						require.Equal(t, other, i, "a key is in two parts\n%s", trial)
					}
					partOfKey[key] = i
					seen[op.Root]++
				}
			}
			require.Equal(t, slices.Repeat([]int{1}, len(p.Ops)), seen, "%s", trial)
		}
	})
}

func TestCompileNamesWhatDoesNotFit(t *testing.T) {
	for want, c := range map[string]struct {
		kind      history.Kind
		argument  string
		semantics verdict.Semantics
	}{
		"is not an integer":             {history.Add, "1.5", verdict.Semantics{Model: "counter"}},
		"is not a string":               {history.Append, "1", verdict.Semantics{Model: "string"}},
		"nil cannot be an element":      {history.Enqueue, "nil", verdict.Semantics{}},
		"--initial does not fit":        {history.Add, "1", verdict.Semantics{Model: "set", Initial: "3"}},
		"--resolve max is for register": {history.Add, "1", verdict.Semantics{Model: "set", Resolve: verdict.Max}},
	} {
		builder := history.NewBuilder(false)
		argument, err := builder.Values().Parse(c.argument)
		require.NoError(t, err)
		_, err = builder.Invoke(history.Call{Kind: c.kind, Wrote: argument})
		require.NoError(t, err)
		_, err = problem.Compile(builder.History(), c.semantics)
		assert.ErrorContains(t, err, want)
	}
}
