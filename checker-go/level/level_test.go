package level_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/level"
)

func names(levels []level.Level) string {
	var words []string
	for _, l := range levels {
		words = append(words, l.Name)
	}
	return strings.Join(words, " ")
}

func TestNamedLevels(t *testing.T) {
	var rows []string
	for _, l := range level.Named() {
		rows = append(rows, strings.TrimSpace(l.Name+" = "+l.Constraints()+" > "+names(l.DirectlyImplies())))
	}
	assert.Equal(t, []string{
		"linearizable = so/rt > regular-sequential bounded-staleness",
		"regular-sequential = so/casl+rt-w > sequential real-time-causal",
		"sequential = so/casl > causal+ per-key-sequential",
		"bounded-staleness = npo/casl+bounded > causal",
		"real-time-causal = cpo/casl+rt-prime > causal+",
		"causal+ = cpo/casl > causal eventual",
		"causal = npo/casl > pram",
		"pram = npo/fifo > consistent-prefix",
		"consistent-prefix = npo/mw+mr > weak",
		"per-key-sequential = so/per-key > eventual",
		"eventual = cpo/none > weak",
		"weak = npo/none >",
	}, rows)
}

func TestEachLevelComesBeforeAllThatItImplies(t *testing.T) {
	named := level.Named()
	for i, l := range named {
		for _, earlier := range named[:i] {
			assert.False(t, l.Implies(earlier), "%s implies %s", l.Name, earlier.Name)
		}
	}
}

func TestEveryPairIsReadAsItIsWritten(t *testing.T) {
	for convergence := range level.NonConvergent + 1 {
		for relationship := range 2 * level.RealTimePrime {
			l := level.Level{Convergence: convergence, Relationship: relationship}
			l.Name = l.Constraints()
			require.Equal(t, l, level.MustParse(l.Name))
		}
	}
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
	var levels []level.Level
	for name := range strings.FieldsSeq("weak causal+ eventual per-key-sequential cpo/casl") {
		levels = append(levels, level.MustParse(name))
	}
	assert.Equal(t, "causal+ per-key-sequential", names(level.Strongest(levels)))
}
