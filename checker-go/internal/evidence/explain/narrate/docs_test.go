package narrate_test

import (
	"os"
	"regexp"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/terse"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func TestTheViolationsInTheDocs(t *testing.T) {
	page, err := os.ReadFile("../../../../../docs/models.md")
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(\\S+)` \\| `(.+)` \\| `(\\S+)` \\| `:(\\S+)` \\| (.+) \\|$").FindAllStringSubmatch(string(page), -1)
	require.Greater(t, len(rows), 10)
	for _, row := range rows {
		t.Run(row[2], func(t *testing.T) {
			v, err := sop.Check(t.Context(), terse.InTurn(t, row[1], row[2]), sop.Options{Levels: []string{row[3]}})
			require.NoError(t, err)
			require.Equal(t, verdict.Violated, v.Valid)
			c := v.Level(row[3]).Counterexample
			assert.Equal(t, row[4]+": "+row[5], string(c.Anomaly)+": "+c.Summary)
		})
	}
}
