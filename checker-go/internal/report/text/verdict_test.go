package text

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// violation blames the last operation of a history, with a made-up proof.
func violation(t *testing.T, edn string) (*history.History, report.Saved) {
	t.Helper()
	h, err := history.Decode(t.Context(), strings.NewReader(edn), history.ReadOptions{})
	require.NoError(t, err)
	c := &verdict.Counterexample{
		Anomaly: verdict.StaleRead, Culprit: h.Ops[len(h.Ops)-1].Index, Summary: "It is stale.", Certified: true,
		Proof: []verdict.Step{{Text: "One step, long enough that a narrow terminal must wrap it."}, {Text: "The end."}},
	}
	for _, op := range h.Ops {
		c.Ops = append(c.Ops, verdict.Op{Index: op.Index})
	}
	return h, report.Saved{Verdict: &verdict.Verdict{
		Valid: verdict.Violated, Required: "linearizable", Strongest: []string{"causal+"},
		Levels: []verdict.Level{
			{Name: "linearizable", Valid: verdict.Violated, Counterexample: c},
			{Name: "sequential", Reason: verdict.Timeout, Advice: "Raise --timeout."},
			{Name: "causal+", Valid: verdict.Holds, Witness: &verdict.Witness{
				ReadsFrom: []verdict.ReadFrom{{Reader: 1}, {Reader: 5, Sources: []int64{0}}},
			}},
			{Name: "eventual", Valid: verdict.Holds, ImpliedBy: "causal+"},
		},
		Warnings: []string{"Mind this."},
		Stats:    verdict.Stats{Operations: 1200, Indeterminate: 1, LeftOut: 1, Processes: 3, Keys: 1},
	}}
}

func shown(t *testing.T, edn string, style Style) string {
	t.Helper()
	h, saved := violation(t, edn)
	var out strings.Builder
	require.NoError(t, Write(&out, h, saved, style))
	return out.String()
}

const overlapping = `
{:process 0 :type :invoke :f :write :value 1}
{:process 1 :type :invoke :f :cas :value [1 2]}
{:process 0 :type :ok :f :write :value 1}
{:process 1 :type :info :f :cas :value [1 2]}
{:process 2 :type :invoke :f :read :value nil}
{:process 2 :type :ok :f :read :value nil}`

func TestAVerdictAtAGlance(t *testing.T) {
	assert.Equal(t, `1,200 operations (1 indeterminate) by 3 processes on 1 key.
1 more is left out: failed, or reads with no result.

  ✗ linearizable  violated: stale read
  ? sequential    unknown: timeout
  ✓ causal+       holds
  ✓ eventual      holds, as causal+ does

Strongest: causal+
Required:  linearizable (violated)
Unknown:   Raise --timeout.

Not linearizable: stale read
  It is stale.

  process 0  ├─ #0 write 1 ─┤
  process 1   ├┄┄┄┄┄┄┄┄┄ #1 cas 1→2 ┄┄┄┄┄┄┄┄┄┄?
  process 2                   ├─ #4 read nil ─┤
                              ^^^^ culprit ^^^^

  1. One step, long enough that a narrow terminal must wrap it.
  2. The end.

Witness for causal+
  Reader←source: 1←initial 5←0

Warning: Mind this.
`, shown(t, overlapping, Style{}))
}

func TestANarrowTerminalGetsARowForEachOperation(t *testing.T) {
	assert.Contains(t, shown(t, overlapping, Style{Width: 45}), `
  process 0  ├─┤      #0 write 1
  process 1   ├┄┄┄┄?  #1 cas 1→2
  process 2      ├─┤  #4 read nil ◀ culprit
`)
}

func TestNoLineIsWiderThanTheTerminal(t *testing.T) {
	long := `"` + strings.Repeat("値", 40) + `"`
	wide := strings.NewReplacer(":process 2", ":process "+long, ":value 1", ":value "+long).Replace(overlapping)
	for _, edn := range []string{overlapping, wide, strings.Repeat(overlapping, 20)} {
		for width := minWidth; width <= 200; width++ {
			for line := range strings.SplitSeq(shown(t, edn, Style{Width: width}), "\n") {
				require.LessOrEqual(t, columns(line), width, line)
			}
		}
	}
	assert.Equal(t, 5, columns("値e\u0301😀"))
}

func TestALargeCounterexampleIsCutAndSaysSo(t *testing.T) {
	out := shown(t, strings.Repeat(overlapping, 20), Style{})
	assert.Contains(t, out, "#118 read nil ◀ culprit")
	assert.Contains(t, out, "and 30 more operations")
}

func TestCasesWithinCasesAreIndented(t *testing.T) {
	_, saved := violation(t, overlapping)
	c := saved.Levels[0].Counterexample
	inner := verdict.Candidate{Source: verdict.Initial, Proof: []verdict.Step{{Text: "No."}}}
	c.Proof, c.Candidates = nil, []verdict.Candidate{{
		Source: 0, Alike: []int64{8, 9}, Proof: []verdict.Step{{Text: "Then #1 has none.", After: 1, Cases: []verdict.Candidate{inner}}},
	}}
	var out strings.Builder
	require.NoError(t, Write(&out, nil, saved, Style{}))
	assert.Contains(t, out.String(), `
  1. Each possible source of #4 leads to a contradiction:
     Suppose that #4 read from #0 (or 2 other updates like it):
       1. Then #1 has none.
          Suppose that #1 read from the initial value:
            1. No.
`)
}

func TestALongProofIsCutShortAndAnUncertifiedOneSaysSo(t *testing.T) {
	_, saved := violation(t, overlapping)
	c := saved.Levels[0].Counterexample
	c.Certified, c.Proof = false, make([]verdict.Step, mostSteps+5)
	var out strings.Builder
	require.NoError(t, Write(&out, nil, saved, Style{}))
	assert.Contains(t, out.String(), "goes on for 5 more steps")
	assert.Contains(t, out.String(), "not certified")
}
