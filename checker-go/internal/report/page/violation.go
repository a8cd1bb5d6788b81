package page

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// maxPictured bounds the operations drawn besides those that a proof names.
const maxPictured = 24

// A violation is a counterexample as the page takes it. Operations are places in the excerpt.
type violation struct {
	Anomaly string `json:"anomaly"`
	Summary string `json:"summary"`
	Culprit int    `json:"culprit"`
	Ops     []int  `json:"ops"`
	// Labels has the words for some of them, in place of those in the excerpt.
	Labels map[int]string `json:"labels"`
	// Note says what the operations amount to.
	Note  string    `json:"note"`
	Proof proofCase `json:"proof"`
}

// pictured returns the operations to draw: those around the culprit, and all that a proof names.
func pictured(c *verdict.Counterexample) []int64 {
	all := report.Indexes(c)
	end := min(len(all), max(slices.Index(all, c.Culprit)+maxPictured/4, maxPictured))
	return append(all[max(0, end-maxPictured):end], named(c.Steps())...)
}

func newViolation(c *verdict.Counterexample, chosen selection) *violation {
	if c == nil {
		return nil
	}
	v := &violation{
		Anomaly: report.AnomalyName(c.Anomaly), Summary: report.Inert(c.Summary), Culprit: chosen.place(c.Culprit),
		Ops: chosen.sortedPlacesOf(pictured(c)), Labels: labelsOf(c, chosen),
	}
	// An operation that is only some reader's source would distract from the arrows.
	proof, drawn := report.Proof(c), []int64{c.Culprit}
	if !slices.ContainsFunc(proof, func(s verdict.Step) bool { _, _, label := arrowOf(s); return label != "" }) {
		drawn = pictured(c)
	}
	v.Proof = newCase(proof, nil, drawn, chosen)
	v.Note = strings.TrimSpace(note(c, len(chosen.sortedPlacesOf(append(named(proof), drawn...)))) + " " + report.Standing(c))
	return v
}

func note(c *verdict.Counterexample, drawn int) string {
	if c.Unshrunk {
		return ""
	}
	if len(report.Labels(c)) > 0 {
		return relaxedNote(c)
	}
	if slices.ContainsFunc(c.Steps(), func(s verdict.Step) bool { return len(s.Cases) > 0 }) {
		return "The cases cover the whole history."
	}
	text := "This one operation violates the level by itself"
	if len(c.Ops) > 1 {
		text = report.Count(len(c.Ops), "", "operations violate the level by themselves")
		if c.Minimal {
			text += ", and no read can be dropped"
		}
	}
	if drawn < len(c.Ops) {
		text += ". --counterexample FILE writes those not drawn too"
	}
	return text + "."
}

// arrowOf returns the arrow that shows a step. It has no label if there is none.
func arrowOf(s verdict.Step) (from, to int64, label string) {
	via := "the initial value"
	if s.Via != verdict.Initial {
		via = report.OpName(s.Via)
	}
	switch {
	case demandLabel(s) != "":
		return s.Before, s.After, demandLabel(s)
	case s.Because == verdict.AgainstRealTime:
		return s.After, s.Before, "but ended earlier"
	case s.Because == verdict.NoSource && s.Via != verdict.Initial:
		return s.Via, s.After, "failed, yet read by"
	}
	return s.Before, s.After, map[verdict.Because]string{
		verdict.RealTime:          "ended before",
		verdict.Session:           "same process",
		verdict.Due:               "overdue for",
		verdict.FinalRead:         "settled before",
		verdict.ReadsFrom:         "read by",
		verdict.Superseded:        "older, as " + via + " shows",
		verdict.NotYetOverwritten: "did not yet see",
		verdict.Overwritten:       "replaced by " + via + ", yet read by",
		verdict.SharedSource:      "both replaced " + via,
	}[s.Because]
}
