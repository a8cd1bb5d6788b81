package conformance

import (
	"context"
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func isVerified(trial Trial, levels []level.Level) error {
	v, err := check(trial, sop.Options{Witness: true}, levels...)
	if err != nil {
		return err
	}
	return verify(trial, v)
}

// verify returns nil only if Verify accepts the evidence of every level.
func verify(trial Trial, v *verdict.Verdict) error {
	results, err := sop.Verify(context.Background(), trial.History, v)
	for _, result := range results {
		if result.Err != nil || result.Skipped != "" {
			return fmt.Errorf("not verified: %+v", result)
		}
	}
	if err == nil && len(results) != len(v.Levels) {
		return fmt.Errorf("only %d levels of %d were verified", len(results), len(v.Levels))
	}
	return err
}

func TestVerifyAcceptsEachVerdict(t *testing.T) {
	t.Parallel()
	forAll(t, 300, tiny(2, 14), func(trial Trial, d dice) error { return isVerified(trial, d.Levels()) })
}

// Cutting a source away makes any history fail. Verify must not be taken in by that.
func TestVerifyRejectsForgedCounterexamples(t *testing.T) {
	t.Parallel()
	forAll(t, 1000, tiny(3, 14), func(trial Trial, d dice) error {
		l := random.Pick(d, d.Levels()...)
		v, err := check(trial, sop.Options{}, l)
		if err != nil || v.Valid != verdict.Holds {
			return err
		}
		for range 6 {
			forged := &verdict.Counterexample{Anomaly: verdict.Cycle}
			for _, index := range indexesOf(trial.History) {
				if d.Chance(0.5) {
					forged.Ops = append(forged.Ops, verdict.Op{Index: index})
				}
			}
			v.Valid, v.Strongest = verdict.Violated, nil
			v.Levels[0] = verdict.Level{Name: l.Name, Valid: verdict.Violated, Counterexample: forged}
			if results, err := sop.Verify(context.Background(), trial.History, v); err != nil || results[0].Err == nil {
				return errors.Join(fmt.Errorf("%s holds, but %v passes for a counterexample", l.Name, exhibit{Counterexample: forged}.indexes()), err)
			}
		}
		return nil
	})
}

func TestVerifyDoesNotPassAnEditedVerdict(t *testing.T) {
	// Sequential holds, and implies causal+. Regular-sequential does not, so nor does linearizable.
	trial := Trial{History: timeline(t, "c: W x 1 @0-1", "d: W x 2 @2-3; R x 1 @4-5")}
	levels := parseLevels("linearizable regular-sequential sequential causal+")
	for name, edit := range map[string]func(*verdict.Verdict){
		"the headline":                  func(v *verdict.Verdict) { v.Valid = verdict.Holds },
		"a violated level is strongest": func(v *verdict.Verdict) { v.Strongest = []string{"linearizable"} },
		"a weaker level is strongest":   func(v *verdict.Verdict) { v.Strongest = []string{"causal+"} },
		"the required level is absent":  func(v *verdict.Verdict) { v.Required = "pram" },
		"a level is no level":           func(v *verdict.Verdict) { v.Levels[3].Name = "strong" },
		"a level stands twice":          func(v *verdict.Verdict) { v.Levels = append(v.Levels, v.Levels[3]) },
		"the witness is gone":           func(v *verdict.Verdict) { v.Levels[2].Witness = nil },
		"the counterexample is gone":    func(v *verdict.Verdict) { v.Levels[1].Counterexample = nil },
		"an operation is invented":      func(v *verdict.Verdict) { v.Levels[1].Counterexample.Ops[0].Index = 99 },
		"the premise is absent":         func(v *verdict.Verdict) { v.Levels[3].ImpliedBy = "pram" },
		"a level implies itself":        func(v *verdict.Verdict) { v.Levels[3].ImpliedBy = "causal+" },
		"an implication is reversed": func(v *verdict.Verdict) {
			v.Levels[3].Witness, v.Levels[3].ImpliedBy = v.Levels[2].Witness, ""
			v.Levels[2].Witness, v.Levels[2].ImpliedBy = nil, "causal+"
		},
	} {
		v, err := check(trial, sop.Options{Witness: true}, levels...)
		require.NoError(t, err)
		require.NoError(t, verify(trial, v))
		edit(v)
		assert.Error(t, verify(trial, v), name)
	}
}
