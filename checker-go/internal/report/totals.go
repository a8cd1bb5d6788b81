package report

import (
	"encoding/json"
	"math"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// totals uses the keys of Jepsen's checkers.
func totals(t *verdict.Totals) block {
	out := block{{"attempt-count", t.Attempted}, {"acknowledged-count", t.Acknowledged}, {"ok-count", t.OK}}
	for _, named := range tallies(t) {
		out = append(out, field{named.key + "-count", named.Count},
			field{named.key, list(columnOf(named.Elements, func(element string) any { return ednText(element) }))})
	}
	v := t.Visibility
	if v == nil {
		return append(out, field{"drained?", t.Drained})
	}
	out = append(out, field{"stable-count", v.Stable}, field{"removed-count", v.Removed})
	if v.StableLatencies != nil {
		out = append(out, field{"stable-latencies", latencies(v.StableLatencies)})
	}
	if v.LostLatencies != nil {
		out = append(out, field{"lost-latencies", latencies(v.LostLatencies)})
	}
	return out
}

type namedTally struct {
	key string
	*verdict.Tally
}

func tallies(t *verdict.Totals) []namedTally {
	named := []namedTally{{"lost", &t.Lost}, {"unexpected", &t.Unexpected}, {"duplicated", &t.Duplicated}, {"recovered", &t.Recovered}}
	if v := t.Visibility; v != nil {
		named = append(named, namedTally{"stale", &v.Stale}, namedTally{"never-read", &v.NeverRead})
	}
	return named
}

// latencies gives pairs of a quantile and milliseconds, since JSON has no numeric keys.
func latencies(quantiles []verdict.Quantile) list {
	return list(columnOf(quantiles, func(q verdict.Quantile) any {
		return list{q.At, float64(q.Latency) / float64(time.Millisecond)}
	}))
}

// savedTotals reads what totals wrote. The elements come back as JSON text.
type savedTotals struct{ *verdict.Totals }

func (s *savedTotals) UnmarshalJSON(data []byte) (err error) {
	var fields map[string]json.RawMessage
	if err := json.Unmarshal(data, &fields); err != nil || fields == nil {
		return err
	}
	read := func(key string, target any) {
		if raw, ok := fields[key]; ok && err == nil {
			err = json.Unmarshal(raw, target)
		}
	}
	readLatencies := func(key string) (quantiles []verdict.Quantile) {
		var pairs [][2]float64
		read(key, &pairs)
		for _, pair := range pairs {
			quantiles = append(quantiles, verdict.Quantile{At: pair[0], Latency: time.Duration(math.Round(pair[1] * float64(time.Millisecond)))})
		}
		return quantiles
	}
	s.Totals = &verdict.Totals{}
	read("attempt-count", &s.Attempted)
	read("acknowledged-count", &s.Acknowledged)
	read("ok-count", &s.OK)
	read("drained?", &s.Drained)
	if _, isSet := fields["stable-count"]; isSet {
		s.Visibility = &verdict.Visibility{StableLatencies: readLatencies("stable-latencies"), LostLatencies: readLatencies("lost-latencies")}
		read("stable-count", &s.Visibility.Stable)
		read("removed-count", &s.Visibility.Removed)
	}
	for _, named := range tallies(s.Totals) {
		var elements []json.RawMessage
		read(named.key+"-count", &named.Count)
		read(named.key, &elements)
		for _, element := range elements {
			named.Elements = append(named.Elements, string(element))
		}
	}
	return err
}

// A TotalsRow is one of the totals, for people.
type TotalsRow struct {
	Name  string `json:"name"`
	Count string `json:"count"`
	// Detail says what is counted, and gives the first few.
	Detail string `json:"detail"`
	// Alarming marks a count that a sound store would have at zero.
	Alarming bool `json:"alarming"`
}

// DescribeTotals lays out the totals, less the minor ones that are zero.
func DescribeTotals(t *verdict.Totals) []TotalsRow {
	if t == nil {
		return nil
	}
	rows := []TotalsRow{
		{Name: "attempted", Count: wording.Digits(t.Attempted)},
		{Name: "acknowledged", Count: wording.Digits(t.Acknowledged)},
	}
	add := func(name string, tally verdict.Tally, alarming bool, meaning string) {
		if tally.Count > 0 {
			rows = append(rows, TotalsRow{name, wording.Digits(tally.Count), meaning + ": " + firstElements(tally), alarming})
		} else if alarming || name == "undelivered" {
			rows = append(rows, TotalsRow{Name: name, Count: "0"})
		}
	}
	v := t.Visibility
	if v == nil {
		rows = append(rows, TotalsRow{Name: "delivered", Count: wording.Digits(t.OK)})
		if t.Drained {
			add("lost", t.Lost, true, "acknowledged, and never delivered")
		} else {
			add("undelivered", t.Lost, false, "lost, or still in the queue, which was not drained")
		}
		add("unexpected", t.Unexpected, true, "delivered, but never enqueued")
		add("duplicated", t.Duplicated, true, "delivered more often than enqueued")
		add("recovered", t.Recovered, false, "delivered, though not acknowledged")
		return rows
	}
	rows = append(rows, TotalsRow{Name: "stable", Count: wording.Digits(v.Stable), Detail: describeLatencies(v.StableLatencies)})
	add("lost", t.Lost, true, "known to be added, and missing from the latest read")
	add("unexpected", t.Unexpected, true, "read, but never added")
	add("duplicated", t.Duplicated, true, "listed twice in one read")
	add("recovered", t.Recovered, false, "in the last read, though not acknowledged")
	add("stale", v.Stale, false, "missed by a later read, and seen in the end")
	add("never read", v.NeverRead, false, "neither stable nor shown to be lost")
	if v.Removed > 0 {
		rows = append(rows, TotalsRow{Name: "removed", Count: wording.Digits(v.Removed), Detail: "named by a remove, so neither stable nor lost"})
	}
	return rows
}

func firstElements(t verdict.Tally) string {
	const most, longest = 6, 24
	var shown []string
	for _, element := range t.Elements[:min(len(t.Elements), most)] {
		shown = append(shown, Inert(syntax.Shorten([]byte(element), longest)))
	}
	if t.Count > len(shown) {
		shown = append(shown, "…")
	}
	return strings.Join(shown, " ")
}

func describeLatencies(quantiles []verdict.Quantile) string {
	if len(quantiles) == 0 {
		return ""
	}
	if quantiles[len(quantiles)-1].Latency == 0 {
		return "each visible at once"
	}
	var parts []string
	for _, q := range quantiles {
		if name, shown := map[float64]string{0.5: "median", 0.99: "99th percentile", 1: "longest"}[q.At]; shown {
			parts = append(parts, name+" "+rounded(q.Latency))
		}
	}
	return "time to become visible: " + strings.Join(parts, ", ")
}

// rounded keeps three digits.
func rounded(d time.Duration) string {
	unit := time.Duration(1)
	for d/unit >= 1000 {
		unit *= 10
	}
	return d.Round(unit).String()
}
