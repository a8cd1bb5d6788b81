package report_test

import (
	"bytes"
	"encoding/json"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// everything sets each field that a saved verdict keeps.
func everything() report.Saved {
	steps := []verdict.Step{
		{Because: verdict.RealTime, Before: 0, After: 4, Via: verdict.Initial, Text: "one"},
		{Because: verdict.Overwritten, Before: verdict.Initial, After: 4, Via: 0, Text: "two"},
	}
	nested := verdict.Step{Because: verdict.NoSourceLeft, Before: verdict.Initial, After: 2, Via: verdict.Initial}
	nested.Cases = []verdict.Candidate{{Source: 0, Alike: []int64{}, Proof: steps}}
	return report.Saved{File: "a \"run\"\n", Keys: history.KeysTuple, Verdict: &verdict.Verdict{
		Valid: verdict.Violated, Required: "linearizable", Strongest: []string{"causal+", "so/fifo"},
		Levels: []verdict.Level{
			{Name: "linearizable", Valid: verdict.Violated, Counterexample: &verdict.Counterexample{
				Anomaly: verdict.StaleRead, Minimal: true, Unshrunk: true, Culprit: 4, Summary: "Stale.", Explanation: "Stale.\n1. one",
				Ops:        []verdict.Op{{Index: 0, Process: "0", F: "write", Type: "ok", Key: ":x", Value: `{:a #{"b"}}`}},
				Proof:      steps,
				Candidates: []verdict.Candidate{{Source: verdict.Initial, Alike: []int64{6, 8}, Proof: []verdict.Step{nested}}},
			}},
			{Name: "sequential", Reason: verdict.Timeout, Advice: "Wait."},
			{Name: "causal+", Valid: verdict.Holds, Witness: &verdict.Witness{
				ReadsFrom: []verdict.ReadFrom{{Reader: 2}, {Reader: 4, Sources: []int64{0}}, {Reader: 10, Sources: []int64{0, 6}}},
				Edges:     [][2]int64{{0, 6}}, Arbitration: []int64{0, 6},
			}},
			{Name: "eventual", Valid: verdict.Holds, ImpliedBy: "causal+"},
			{Name: "so/fifo", Valid: verdict.Holds, Witness: &verdict.Witness{Order: []int64{4, 1 << 60}}},
		},
		Staleness: &verdict.Staleness{Valid: verdict.Holds, Time: new(1500 * time.Nanosecond), Versions: new(3)},
		Warnings:  []string{"\x1b\u009b\u2028é😀"},
		Stats:     verdict.Stats{Operations: 1, Indeterminate: 2, LeftOut: 3, Processes: 4, Keys: 5},
		Options: verdict.Semantics{
			Initial: `[:a "b"]`, IgnoreNilReads: true, IgnoreTags: true, Resolve: verdict.Siblings,
			Settle: new(time.Duration(0)), StalenessTime: new(time.Minute), StalenessVersions: new(0), StalenessWrites: new(2),
		},
	}}
}

func written(t *testing.T, syntax report.Syntax, saved report.Saved) string {
	t.Helper()
	var out strings.Builder
	require.NoError(t, report.Write(&out, syntax, saved))
	return out.String()
}

func TestAVerdictIsReadBackFromEitherSyntax(t *testing.T) {
	want := everything()
	op := &want.Levels[0].Counterexample.Ops[0]
	for _, text := range []*string{&op.Process, &op.Key, &op.Value} {
		asJSON, err := history.JSON(*text)
		require.NoError(t, err)
		*text = string(asJSON)
	}
	for _, syntax := range []report.Syntax{report.EDN, report.JSON} {
		got, err := report.Read(strings.NewReader(written(t, syntax, everything())))
		require.NoError(t, err)
		assert.Equal(t, want, got)
	}
}

func TestOtherParsersReadTheSameShapeFromBothSyntaxes(t *testing.T) {
	text, asJSON := written(t, report.EDN, everything()), written(t, report.JSON, everything())
	var fromEDN map[edn.Keyword]any
	require.NoError(t, edn.UnmarshalString(text, &fromEDN))
	assert.Equal(t, []any{everything().Warnings[0]}, fromEDN["warnings"])
	assert.True(t, json.Valid([]byte(asJSON)))
	assert.Equal(t, 1, strings.Count(asJSON, "\n"), "JSON takes one line")

	converted, err := history.JSON(text)
	require.NoError(t, err)
	assert.JSONEq(t, asJSON, string(converted))
}

func TestSourcesAreVectorsOnlyUnderSiblings(t *testing.T) {
	saved := everything()
	assert.Contains(t, written(t, report.EDN, saved), ":reads-from {2 nil, 4 [0], 10 [0 6]}")
	saved.Options.Resolve = verdict.LastWriterWins
	assert.Contains(t, written(t, report.EDN, saved), ":reads-from {2 nil, 4 0,")
}

func TestReadIgnoresKeysThatALaterReleaseAdds(t *testing.T) {
	_, err := report.Read(strings.NewReader(strings.Replace(written(t, report.EDN, everything()), "{", "{:new [1 :two] ", 1)))
	assert.NoError(t, err)
}

func TestReadRefusesWhatIsNotAVerdict(t *testing.T) {
	good := written(t, report.EDN, everything())
	damage := func(old, replacement string) string { return strings.Replace(good, old, replacement, 1) }
	var refusal bytes.Buffer
	require.NoError(t, report.WriteRefusal(&refusal, report.EDN, "file", io.ErrUnexpectedEOF))
	for _, c := range [][2]string{
		{" \n", "it is empty"},
		{good[:len(good)/2], "not one verdict"},
		{good + good, "not one verdict"},
		{`{"valid?": tru`, "not one verdict"},
		{"{:valid? true}", "no :format-version"},
		{refusal.String(), "a refusal of the history: unexpected EOF"},
		{damage(":format-version 1", ":format-version 2"), "use a newer sop"},
		{damage(":valid? false", ":valid? :maybe"), ":valid?"},
		{damage(":required :linearizable", ":required :pram"), "no entry for the required level"},
		{damage(":order [4", ":order [:four"), "damaged verdict"},
		{damage(":options", ":choices"), "no :options"},
		{damage(":resolve :siblings", ":resolve :first"), `"first" is not one of`},
	} {
		_, err := report.Read(strings.NewReader(c[0]))
		assert.ErrorContains(t, err, c[1])
	}
}

func TestFlagsRepeatTheOptionsThatAreNotDefaults(t *testing.T) {
	assert.Empty(t, report.Saved{Verdict: &verdict.Verdict{}}.Flags())
	assert.Equal(t, `--keys tuple --initial '[:a "b"]' --nil-reads ignore --tags ignore --resolve siblings `+
		"--settle 0s --staleness-time 1m0s --staleness-versions 0 --staleness-writes 2", strings.Join(everything().Flags(), " "))
}

func BenchmarkAWitnessOfAMillionOperations(b *testing.B) {
	saved := everything()
	witness := saved.Level("causal+").Witness
	witness.ReadsFrom, witness.Arbitration = nil, nil
	for i := range int64(500_000) {
		witness.ReadsFrom = append(witness.ReadsFrom, verdict.ReadFrom{Reader: 4*i + 2, Sources: []int64{4 * i}})
		witness.Arbitration = append(witness.Arbitration, 4*i)
	}
	var out bytes.Buffer
	require.NoError(b, report.Write(&out, report.EDN, saved))
	b.Run("write", func(b *testing.B) {
		for b.Loop() {
			require.NoError(b, report.Write(io.Discard, report.EDN, saved))
		}
	})
	b.Run("read", func(b *testing.B) {
		for b.Loop() {
			_, err := report.Read(bytes.NewReader(out.Bytes()))
			require.NoError(b, err)
		}
	})
}
