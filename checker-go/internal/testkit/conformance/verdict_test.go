package conformance

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func agrees(trial Trial, levels []level.Level, oracle func(level.Level) verdict.Validity) error {
	expected := map[string]verdict.Validity{}
	for _, l := range levels {
		expected[l.Name] = oracle(l)
	}
	return eachAnswer(trial, levels, func(l level.Level, answer *verdict.Level) error {
		return same(answer.Valid, expected[l.Name])
	})
}

func agreesWithReference(trial Trial, levels []level.Level) error {
	return agrees(trial, levels, reference.New(trial.History, trial.Semantics).Decide)
}

func TestLevelsAgreeWithReference(t *testing.T) {
	t.Parallel()
	forAll(t, 1000, tiny(2, 8), func(trial Trial, d dice) error { return agreesWithReference(trial, d.Levels()) })
}

// The reference reaches further when the ordering is total.
func TestSerialLevelsAgreeWithReference(t *testing.T) {
	t.Parallel()
	forAll(t, 200, tiny(9, 18), func(trial Trial, d dice) error {
		return agreesWithReference(trial, slices.DeleteFunc(d.Levels(), func(l level.Level) bool { return l.Convergence != level.Serial }))
	})
}

// With such a clock, an update can be due for one reader and not for a later one.
func TestStalenessByAClockThatStepsBack(t *testing.T) {
	t.Parallel()
	levels := parseLevels("so/bounded cpo/bounded+mw bounded-staleness")
	forAll(t, 300, func(d dice) Trial {
		trial := tiny(4, 8)(d)
		trial.Semantics.StalenessTime = new(10 * time.Millisecond)
		d.Jitter(trial.History, 40)
		return trial
	}, func(trial Trial, _ dice) error { return agreesWithReference(trial, levels) })
}

func TestInterruptedCheckClaimsOnlyWhatIsTrue(t *testing.T) {
	t.Parallel()
	forAll(t, 200, tiny(3, 8), func(trial Trial, d dice) error {
		ctx, cancel := context.WithCancel(context.Background())
		defer cancel()
		attemptsLeft := d.IntN(6)
		v, err := sop.Check(ctx, trial.History, sop.Options{Levels: []string{"all"}, Semantics: trial.Semantics, Progress: func(sop.Progress) {
			if attemptsLeft--; attemptsLeft < 0 {
				cancel()
			}
		}})
		if err != nil {
			return err
		}
		model := reference.New(trial.History, trial.Semantics)
		for _, answer := range v.Levels {
			if answer.Valid != verdict.Unknown {
				err = errors.Join(err, same(answer.Valid, model.Decide(level.MustParse(answer.Name))))
			} else if answer.Reason != verdict.Interrupted || answer.Advice == "" {
				err = errors.Join(err, fmt.Errorf("an interrupted level says %+v", answer))
			}
		}
		return err
	})
}

func TestVerdictHangsTogether(t *testing.T) {
	t.Parallel()
	forAll(t, 500, tiny(2, 12), func(trial Trial, d dice) error {
		levels := d.SomeLevels(d.Between(1, 17))
		v, err := check(trial, sop.Options{Witness: true}, levels...)
		if err != nil {
			return err
		}
		if v.Required != levels[0].Name || v.Valid != v.Levels[0].Valid || len(v.Levels) != len(levels) {
			return fmt.Errorf("asked for %v, and got %+v", names(levels), v)
		}
		for _, answer := range v.Levels {
			if err := hasEvidence(v, &answer, len(levels)); err != nil {
				return fmt.Errorf("%s among %v: %w", answer.Name, names(levels), err)
			}
		}
		held := slices.DeleteFunc(levels, func(l level.Level) bool { return v.Level(l.Name).Valid != verdict.Holds })
		if want := names(level.Strongest(held)); !slices.Equal(v.Strongest, want) {
			return fmt.Errorf("the strongest are %v, not %v", want, v.Strongest)
		}
		return nil
	})
}

// hasEvidence follows :implied-by to a witness or a counterexample.
func hasEvidence(v *verdict.Verdict, answer *verdict.Level, steps int) error {
	if answer.ImpliedBy == "" {
		if (answer.Witness != nil) != (answer.Valid == verdict.Holds) || (answer.Counterexample != nil) != (answer.Valid == verdict.Violated) {
			return fmt.Errorf("the evidence does not fit: %+v", answer)
		}
		return nil
	}
	other := v.Level(answer.ImpliedBy)
	if other == nil || other.Valid != answer.Valid || steps == 0 {
		return fmt.Errorf("%s gives no evidence", answer.ImpliedBy)
	}
	strong, weak := level.MustParse(other.Name), level.MustParse(answer.Name)
	if answer.Valid == verdict.Violated {
		strong, weak = weak, strong
	}
	if !strong.Implies(weak) {
		return fmt.Errorf("%s does not imply %s", strong.Name, weak.Name)
	}
	return hasEvidence(v, other, steps-1)
}

func isRepeatable(trial Trial, options sop.Options, levels []level.Level) error {
	first, err := check(trial, options, levels...)
	if err != nil {
		return err
	}
	second, err := check(trial, options, levels...)
	if err == nil && !reflect.DeepEqual(first, second) {
		err = fmt.Errorf("two checks of %v differ", names(levels))
	}
	return err
}

func TestSameInputGivesSameVerdict(t *testing.T) {
	t.Parallel()
	forAll(t, 200, tiny(4, 20), func(trial Trial, d dice) error {
		return isRepeatable(trial, sop.Options{Witness: true, MeasureStaleness: true}, d.Levels())
	})
}

func TestMeasuredStalenessIsLeast(t *testing.T) {
	t.Parallel()
	causal, bounded := level.MustParse("causal"), level.MustParse("bounded-staleness")
	anyType := func(d dice) Trial {
		if d.Chance(0.5) {
			return tiny(3, 9)(d)
		}
		return random.Tiny(random.Pick(d, random.Types()...), 3, 7)(d)
	}
	forAll(t, 700, anyType, func(trial Trial, _ dice) error {
		v, err := check(trial, sop.Options{MeasureStaleness: true}, causal)
		if err != nil {
			return err
		}
		if err := same(v.Staleness.Valid, v.Valid); err != nil || v.Valid == verdict.Violated {
			return err
		}
		if v.Staleness.Time == nil || v.Staleness.Versions == nil {
			return fmt.Errorf("a bound is missing from %+v", v.Staleness)
		}
		leastTime, leastVersions := *v.Staleness.Time, *v.Staleness.Versions
		for _, bound := range []struct {
			time     *time.Duration
			versions *int
			holds    bool
		}{
			{&leastTime, nil, true}, {new(leastTime - 1), nil, false},
			{nil, &leastVersions, true}, {nil, new(leastVersions - 1), false},
		} {
			if bound.time != nil && *bound.time < 0 || bound.versions != nil && *bound.versions < 0 {
				continue
			}
			s := trial.Semantics
			s.StalenessTime, s.StalenessVersions, s.StalenessWrites = bound.time, bound.versions, nil
			if err := same(validity(bound.holds), reference.New(trial.History, s).Decide(bounded)); err != nil {
				return fmt.Errorf("at or just under %v and %d versions: %w", leastTime, leastVersions, err)
			}
		}
		return nil
	})
}
