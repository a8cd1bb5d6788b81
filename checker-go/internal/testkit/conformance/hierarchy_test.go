package conformance

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// sop settles most levels through Implies, so a false implication is a wrong verdict.
func TestEveryImplicationIsTrue(t *testing.T) {
	t.Parallel()
	forAll(t, 300, tiny(3, 7), func(trial Trial, d dice) error {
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

func TestParseRefusesWhatIsNoLevel(t *testing.T) {
	for name, cause := range map[string]string{
		"serializable": `unknown level "serializable"`,
		"po/fifo":      `unknown convergence "po"`,
		"so/":          `unknown relationship ""`,
		"npo/mw+rw":    `unknown relationship "rw"`,
	} {
		_, err := level.Parse(name)
		assert.ErrorContains(t, err, cause)
	}
}

func TestPairsHaveOneShortestSpelling(t *testing.T) {
	for name, shortest := range map[string]string{
		"npo/mr+mw+ryw":     "npo/fifo",
		"cpo/wfr+fifo":      "cpo/casl",
		"so/none+rt-w+casl": "so/casl+rt-w",
		"npo/none":          "npo/none",
	} {
		l, err := level.Parse(name)
		require.NoError(t, err)
		assert.Equal(t, shortest, l.Constraints())
	}
}

func TestStrongestKeepsIncomparableLevels(t *testing.T) {
	levels := parseLevels("weak causal+ eventual per-key-sequential cpo/casl")
	assert.Equal(t, []string{"causal+", "per-key-sequential"}, names(level.Strongest(levels)))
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
