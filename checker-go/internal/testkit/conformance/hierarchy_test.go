package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// sop settles most levels through Implies, so a false implication is a wrong verdict.
func TestEveryImplicationIsTrue(t *testing.T) {
	t.Parallel()
	anyType := func(d dice) Trial {
		return random.Tiny(random.Pick(d, append(random.Types(), "register", "register")...), 3, 7)(d)
	}
	forAll(t, 400, anyType, func(trial Trial, d dice) error {
		model, levels := reference.New(trial.History, trial.Semantics), level.Named()
		for range 30 {
			levels = append(levels, d.Pair())
		}
		by := map[verdict.Validity][]level.Level{}
		for _, l := range levels {
			answer := model.Decide(l)
			by[answer] = append(by[answer], l)
		}
		for _, strong := range by[verdict.Holds] {
			if i := slices.IndexFunc(by[verdict.Violated], strong.Implies); i >= 0 {
				return fmt.Errorf("%s holds, and is said to imply %s, which does not", strong.Name, by[verdict.Violated][i].Name)
			}
		}
		return nil
	})
}

func parseLevels(names string) []level.Level {
	var levels []level.Level
	for name := range strings.FieldsSeq(names) {
		levels = append(levels, level.MustParse(name))
	}
	return levels
}

func names(levels []level.Level) []string {
	var names []string
	for _, l := range levels {
		names = append(names, l.Name)
	}
	return names
}
