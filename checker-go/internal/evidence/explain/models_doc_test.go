package explain_test

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// inTurn reads operations that ran one at a time, such as "0 add 7; 1 read #{7}; 2 add 8 info".
func inTurn(t *testing.T, model, ops string) *history.History {
	t.Helper()
	var edn strings.Builder
	for op := range strings.SplitSeq(ops, "; ") {
		fields, outcome := strings.SplitN(op+" ", " ", 3), "ok"
		f, isFinal := strings.CutPrefix(fields[1], "final-")
		result := strings.TrimSpace(fields[2])
		for _, other := range []string{"info", "fail"} {
			if rest, has := strings.CutSuffix(result, " "+other); has {
				result, outcome = rest, other
			}
		}
		argument := result
		if f == "read" || f == "get" || f == "dequeue" || f == "drain" {
			argument = "nil"
		}
		fmt.Fprintf(&edn, "{:type :invoke, :process %s, :f :%s, :value %s, :final? %t}\n", fields[0], f, argument, isFinal)
		fmt.Fprintf(&edn, "{:type :%s, :process %s, :f :%s, :value %s}\n", outcome, fields[0], f, result)
	}
	h, err := history.Decode(t.Context(), strings.NewReader(edn.String()), history.ReadOptions{Model: model})
	require.NoError(t, err)
	return h
}

func violation(t *testing.T, h *history.History, level string) *verdict.Counterexample {
	t.Helper()
	v, err := sop.Check(t.Context(), h, sop.Options{Levels: []string{level}})
	require.NoError(t, err)
	require.Equal(t, verdict.Violated, v.Valid)
	return v.Level(level).Counterexample
}

func TestTheViolationsInTheDocs(t *testing.T) {
	page, err := os.ReadFile("../../../../docs/models.md")
	require.NoError(t, err)
	rows := regexp.MustCompile("(?m)^\\| `(\\S+)` \\| `(.+)` \\| `(\\S+)` \\| `:(\\S+)` \\| (.+) \\|$").FindAllStringSubmatch(string(page), -1)
	require.Greater(t, len(rows), 10)
	for _, row := range rows {
		t.Run(row[2], func(t *testing.T) {
			c := violation(t, inTurn(t, row[1], row[2]), row[3])
			assert.Equal(t, row[4]+": "+row[5], string(c.Anomaly)+": "+c.Summary)
		})
	}
}
