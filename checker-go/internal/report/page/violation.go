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
	Note string `json:"note"`
	// Cases has one proof, or one for each possible choice of sources.
	Cases []proofCase `json:"cases"`
}

type proofCase struct {
	Premise string `json:"premise"`
	Steps   []step `json:"steps"`
	// Ops are those to draw.
	Ops []int `json:"ops"`
}

type step struct {
	Text          string `json:"text"`
	Contradiction bool   `json:"contradiction"`
	Ops           []int  `json:"ops"`
	Arrow         *arrow `json:"arrow"`
}

type arrow struct {
	From  int    `json:"from"`
	To    int    `json:"to"`
	Label string `json:"label"`
}

// pictured returns the operations to draw: those around the culprit, and all that a proof names.
func pictured(c *verdict.Counterexample) []int64 {
	all := report.Indexes(c)
	end := min(len(all), max(slices.Index(all, c.Culprit)+maxPictured/4, maxPictured))
	indexes := all[max(0, end-maxPictured):end]
	for _, b := range branches(c) {
		indexes = append(indexes, b.named()...)
	}
	return indexes
}

func newViolation(c *verdict.Counterexample, chosen selection) *violation {
	if c == nil {
		return nil
	}
	v := &violation{
		Anomaly: report.AnomalyName(c.Anomaly), Summary: report.Inert(c.Summary), Culprit: chosen.place(c.Culprit),
		Ops: chosen.sortedPlacesOf(pictured(c)), Labels: labelsOf(c, chosen),
	}
	for _, b := range branches(c) {
		shown := proofCase{Steps: newSteps(b.steps, chosen), Ops: v.Ops}
		// An operation that is only some reader's source would distract from the proof.
		if slices.ContainsFunc(shown.Steps, func(s step) bool { return s.Arrow != nil }) {
			shown.Ops = chosen.sortedPlacesOf(append(b.named(), c.Culprit))
		}
		shown.showGroups(b.steps, chosen)
		if len(b.suppositions) > 0 {
			shown.Premise = "Suppose that " + strings.Join(b.suppositions, ", and ") + ":"
		}
		v.Cases = append(v.Cases, shown)
	}
	v.Note = note(c, len(v.Cases[0].Ops))
	return v
}

func note(c *verdict.Counterexample, drawn int) string {
	if c.Unshrunk {
		return ""
	}
	if len(report.Labels(c)) > 0 {
		return relaxedNote(c)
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

func newSteps(proof []verdict.Step, chosen selection) []step {
	steps := make([]step, len(proof))
	for i, s := range proof {
		steps[i] = step{Text: report.Inert(s.Text), Contradiction: s.Because.Contradiction(), Ops: chosen.placesOf(s.Before, s.After, s.Via)}
		if from, to, label := arrowOf(s); label != "" && from != to {
			steps[i].Arrow = &arrow{chosen.place(from), chosen.place(to), label}
		}
	}
	return steps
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
