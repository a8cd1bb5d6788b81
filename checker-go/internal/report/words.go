package report

import (
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// Action says what an operation did, in a few characters: "write x=1",
// "read x=1" or "cas x=1→2". Each value is passed through shorten.
func Action(h *history.History, op *history.Op, shorten func(string) string) string {
	show := func(v history.Value) string { return shorten(Inert(h.Values.EDN(v))) }
	action := op.Kind.String() + " "
	if op.Missed {
		action = "cas saw "
	}
	if op.Final {
		action = "final " + action
	}
	if h.Keyed {
		action += KeyName(show(h.Keys[op.Key])) + "="
	}
	switch {
	case op.Kind == history.Write:
		return action + show(op.Wrote)
	case op.Kind == history.CAS:
		return action + show(op.Read) + "→" + show(op.Wrote)
	case op.Outcome == history.OK:
		return action + show(op.Read)
	default:
		return action + "?"
	}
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
	case verdict.UnwrittenValue:
		return "read of an unwritten value"
	case verdict.FailedValue:
		return "read of a failed write"
	default:
		return strings.ReplaceAll(string(a), "-", " ")
	}
}

// Count writes a number with its noun: "1 key", "9,409 operations".
func Count(n int, one, many string) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n == 1 {
		return digits + " " + one
	}
	return digits + " " + many
}

// DescribeStats says in a sentence or two what the history holds.
func DescribeStats(v *verdict.Verdict) []string {
	s := v.Stats
	if s == (verdict.Stats{}) {
		return nil
	}
	line := Count(s.Operations, "operation", "operations")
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

// Supposition says what one case of a proof assumes: "#9 read from #4".
func Supposition(reader int64, candidate verdict.Candidate) string {
	source := "the initial value"
	if candidate.Source != verdict.Initial {
		source = OpName(candidate.Source)
	}
	if n := len(candidate.Alike); n > 0 {
		source += " (or " + Count(n, "other update", "other updates") + " like it)"
	}
	return OpName(reader) + " read from " + source
}
