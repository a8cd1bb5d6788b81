package conformance

import (
	"errors"
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func TestReferenceShortcutsChangeNothing(t *testing.T) {
	t.Parallel()
	forAll(t, 200, tiny(3, 5), func(trial Trial, d dice) error {
		model := reference.New(trial.History, trial.Semantics)
		for _, l := range d.Levels() {
			answer := validity(model.Enumerate(l))
			if err := errors.Join(same(model.Decide(l), answer), same(answer, model.DecideKnown(l))); err != nil {
				return fmt.Errorf("%s: %w", l.Name, err)
			}
		}
		return nil
	})
}

// The property tests say little unless the reference decides their trials, and
// the trials tell each level from the next.
func TestTrialsSeparateTheLevels(t *testing.T) {
	t.Parallel()
	if testing.Short() {
		t.Skip("a short run has too few trials")
	}
	answers, separated := map[verdict.Validity]int{}, map[[2]string]bool{}
	forAll(t, 1000, tiny(4, 8), func(trial Trial, _ dice) error {
		model, answer := reference.New(trial.History, trial.Semantics), map[string]verdict.Validity{}
		for _, l := range level.Named() {
			answer[l.Name] = model.Decide(l)
			answers[answer[l.Name]]++
		}
		for strong := range answer {
			for weak := range answer {
				if answer[strong] == verdict.Violated && answer[weak] == verdict.Holds {
					separated[[2]string{strong, weak}] = true
				}
			}
		}
		return nil
	})
	assertVaried(t, answers, 1000)
	for _, strong := range level.Named() {
		for _, weak := range strong.DirectlyImplies() {
			assert.True(t, separated[[2]string{strong.Name, weak.Name}], "no trial is %s but not %s", weak.Name, strong.Name)
		}
	}
}
