package report

import (
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// Words returns the words for a history's operations. Each value is made inert,
// and passed through shorten.
func Words(h *history.History, v *verdict.Verdict, shorten func(string) string) wording.Words {
	// No caller shows this much, and a set's read can be megabytes.
	const most = 4096
	return wording.Words{History: h, Model: v.Options.Model, Shorten: func(edn string) string { return shorten(Inert(edn[:min(len(edn), most)])) }}
}

// Action says what an operation did, in a few characters: "write x=1" or "add 7".
// Of a long result it gives the size.
func Action(w wording.Words, op *history.Op) string {
	action := w.Action(op)
	if w.IsLong(op) {
		action = w.ActionWith(op, Inert(w.Size(op.Read)))
	}
	if op.Final && !op.Drained {
		return "final " + action
	}
	return action
}

// OpName is how prose and pictures refer to the operation with this index.
func OpName(index int64) string { return "#" + strconv.FormatInt(index, 10) }

// KeyName keeps a numeric key from being mistaken for a value: 3 becomes k3.
func KeyName(edn string) string { return prefixNumber("k", edn) }

// ProcessName heads a process's row of a timeline.
func ProcessName(edn string) string { return prefixNumber("process ", edn) }

func prefixNumber(prefix, edn string) string {
	if _, err := strconv.Atoi(edn); err == nil {
		return prefix + edn
	}
	return Inert(edn)
}

// AnomalyName is an anomaly as people say it.
func AnomalyName(a verdict.Anomaly) string {
	switch a {
	case verdict.ReadYourWrites, verdict.MonotonicReads, verdict.MonotonicWrites, verdict.WritesFollowReads:
		return "broken " + string(a)
	case verdict.MutualExclusion:
		return "broken mutual exclusion"
	case verdict.UnheldRelease:
		return "release of a free lock"
	case verdict.UnwrittenValue:
		return "read of an unwritten value"
	case verdict.FailedValue:
		return "read of a failed write"
	default:
		return strings.ReplaceAll(string(a), "-", " ")
	}
}

// Count writes a number with its noun: "1 key", "9,409 operations".
func Count(n int, one, many string) string { return wording.Count(n, one, many) }

// DescribeStats says in a sentence or two what the history holds.
func DescribeStats(v *verdict.Verdict) []string {
	s := v.Stats
	if s == (verdict.Stats{}) {
		return nil
	}
	noun := "operation"
	if v.Options.Model != "" && v.Options.Model != model.Register.Name {
		noun = Inert(v.Options.Model) + " operation"
	}
	line := Count(s.Operations, noun, noun+"s")
	if s.Indeterminate > 0 {
		line += " (" + Count(s.Indeterminate, "indeterminate", "indeterminate") + ")"
	}
	line += " by " + Count(s.Processes, "process", "processes") + " on " + Count(s.Keys, "key", "keys") + "."
	if s.LeftOut == 0 {
		return []string{line}
	}
	why := "failed, or reads with no result."
	if v.Options.IgnoreNilReads {
		why = "failed, or reads of nil or with no result."
	}
	return []string{line, Count(s.LeftOut, "more is", "more are") + " left out: " + why}
}

// DescribeStaleness says in a sentence what was measured.
func DescribeStaleness(s *verdict.Staleness) string {
	var bounds []string
	if s.Time != nil {
		bounds = append(bounds, "--staleness-time "+s.Time.String())
	}
	if s.Versions != nil {
		bounds = append(bounds, "--staleness-versions "+strconv.Itoa(*s.Versions))
	}
	switch {
	case s.Valid == verdict.Violated:
		return "No bound makes bounded staleness hold, because causal is violated."
	case len(bounds) == 0:
		return "No bound was shown to make bounded staleness hold."
	case s.Valid == verdict.Unknown:
		return "Bounded staleness holds with " + strings.Join(bounds, " or ") + ". A limit was reached, so less may do."
	default:
		return "The least bounds for bounded staleness: " + strings.Join(bounds, " or ") + "."
	}
}
