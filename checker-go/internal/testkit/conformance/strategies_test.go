package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// strategyTrials must between them make every strategy give each of its answers.
var strategyTrials = []struct {
	seeds    int
	generate func(dice) Trial
}{
	{1200, tiny(2, 11)}, {100, random.Tiny("mutex", 2, 10)},
	{60, random.Tiny("set", 2, 8)}, {60, random.Tiny("counter", 2, 8)}, {60, random.Tiny("list", 2, 8)},
	{60, random.Tiny("string", 2, 8)}, {60, random.Tiny("queue", 2, 8)}, {60, random.Tiny("unordered-queue", 2, 8)},
}

// testedApart need a step function or a long history, and are tested beside their code.
var testedApart = []string{"silent-steps", "prefix", "neighbourhood"}

// In the table an earlier strategy answers most short histories, and would hide
// a fault in a later one.
func TestEachStrategyAloneAgreesWithTheReference(t *testing.T) {
	t.Parallel()
	given := map[string]map[verdict.Validity]int{}
	for _, s := range search.Strategies {
		assert.NotContains(t, given, s.Name, "two strategies have one name")
		given[s.Name] = map[verdict.Validity]int{}
	}
	for _, trials := range strategyTrials {
		forAll(t, trials.seeds, trials.generate, func(trial Trial, d dice) error {
			p, err := problem.Compile(trial.History, trial.Semantics)
			if err != nil {
				return err
			}
			oracle := reference.New(trial.History, trial.Semantics)
			effort := limit.Effort{Context: t.Context(), Round: d.IntN(2), Memory: limit.Memory(0)}
			for _, l := range append(d.SomeLevels(4), level.MustParse("linearizable"), level.MustParse("eventual")) {
				if p.Type.Has(l) != nil {
					continue
				}
				expected := oracle.Decide(l)
				for _, s := range search.Strategies {
					outcome := search.DecideWith(p, l, effort, func(other *strategy.Strategy) bool { return other.Name == s.Name })
					if outcome.By == "" {
						continue
					}
					if given[s.Name][outcome.Valid]++; outcome.Valid == verdict.Holds {
						err = certify.Check(t.Context(), p, l, outcome.Ordering)
					}
					if err := cmp.Or(err, same(outcome.Valid, expected)); err != nil {
						return fmt.Errorf("%s, by %s alone in round %d: %w", l.Name, s.Name, effort.Round, err)
					}
				}
			}
			return nil
		})
	}
	for _, s := range search.Strategies {
		t.Log(s.Name, given[s.Name])
		for _, answer := range []verdict.Validity{verdict.Holds, verdict.Violated} {
			if s.Answers.Has(answer) && !testing.Short() && !slices.Contains(testedApart, s.Name) {
				assert.Positive(t, given[s.Name][answer], "no trial made %s answer %s", s.Name, answer)
			}
		}
	}
}

// mediumRegisters are too long for the reference, and near the edge of some level.
func mediumRegisters(d dice) Trial {
	if d.Chance(0.4) {
		return tiny(15, 60)(d)
	}
	config := randomConfig(d, random.Pick(d, simulate.Stores()...), d.Between(20, 200))
	config.Clients, config.Resolve = d.Between(2, 12), d.Semantics().Resolve
	if d.Chance(0.15) {
		config.Model, config.Resolve, config.Tags = "mutex", verdict.LastWriterWins, false
		return run(config)
	}
	return spoil(d, run(config), d.IntN(3))
}

// A certified ordering is the truth, so each yes checks every other strategy's no.
func TestNoStrategyRefutesARegisterThatAnotherOrders(t *testing.T) {
	t.Parallel()
	answers := map[verdict.Validity]int{}
	forAll(t, 100, mediumRegisters, func(trial Trial, d dice) error {
		p, err := problem.Compile(trial.History, trial.Semantics)
		if err != nil {
			return err
		}
		effort := limit.Effort{Context: t.Context(), Round: d.IntN(8) / 7, Memory: limit.Memory(0)}
		for _, l := range d.SomeLevels(3) {
			by := map[verdict.Validity]string{}
			for _, s := range search.Strategies {
				outcome := search.DecideWith(p, l, effort, func(other *strategy.Strategy) bool { return other.Name == s.Name })
				if by[outcome.Valid] = s.Name; outcome.Valid != verdict.Holds {
					continue
				}
				if err := certify.Check(t.Context(), p, l, outcome.Ordering); err != nil {
					return fmt.Errorf("%s, by %s: %w", l.Name, s.Name, err)
				}
			}
			yes, no := by[verdict.Holds], by[verdict.Violated]
			switch {
			case yes != "" && no != "":
				return fmt.Errorf("WRONG: %s refutes %s, for which %s has an ordering", no, l.Name, yes)
			case yes != "" || no != "":
				answers[validity(yes != "")]++
			default:
				answers[verdict.Unknown]++
			}
		}
		return nil
	})
	assertVaried(t, answers, 30)
}
