package report_test

import (
	"bytes"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

func TestTotalsHaveJepsensKeysAndReadBack(t *testing.T) {
	totals := &verdict.Totals{
		Attempted: 1200, Acknowledged: 1100, OK: 1098, Lost: verdict.Tally{Count: 2, Elements: []string{"7", "9"}},
		Visibility: &verdict.Visibility{Stable: 1098, StableLatencies: []verdict.Quantile{{At: 0.5, Latency: 1500 * time.Microsecond}, {At: 1, Latency: 1234567891}}},
	}
	v := &verdict.Verdict{Required: "weak", Levels: []verdict.Level{{Name: "weak"}}, Totals: totals}
	for syntax, text := range map[report.Syntax]string{
		report.EDN: ":stable-latencies [[0.5 1.5] [1 1234.567891]]", report.JSON: `"lost-count":2,"lost":[7,9]`,
	} {
		var saved bytes.Buffer
		require.NoError(t, report.Write(&saved, syntax, report.Saved{Verdict: v}))
		assert.Contains(t, saved.String(), text)
		back, err := report.Read(&saved)
		require.NoError(t, err)
		assert.Equal(t, totals, back.Totals)
	}
	assert.Subset(t, report.DescribeTotals(totals), []report.TotalsRow{
		{Name: "stable", Count: "1,098", Detail: "time to become visible: median 1.5ms, longest 1.23s"},
		{Name: "lost", Count: "2", Detail: "known to be added, and missing from the latest read: 7 9", Alarming: true},
	})
}

func TestWhatIsStillQueuedIsNotCalledLost(t *testing.T) {
	for _, row := range report.DescribeTotals(&verdict.Totals{Lost: verdict.Tally{Count: 1, Elements: []string{"7"}}}) {
		assert.NotEqual(t, "lost", row.Name)
		assert.False(t, row.Alarming, row.Name)
	}
}
