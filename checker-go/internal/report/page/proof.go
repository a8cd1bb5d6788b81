package page

import (
	"slices"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// A proofCase is a whole proof, or one case of a step. Each has a picture of its own.
type proofCase struct {
	Premise string `json:"premise"`
	Steps   []step `json:"steps"`
	// Given are the arrows of what is known or supposed before the first step.
	Given []arrow `json:"given"`
	// Ops are those to draw.
	Ops []int `json:"ops"`
}

type step struct {
	Text          string      `json:"text"`
	Contradiction bool        `json:"contradiction"`
	Ops           []int       `json:"ops"`
	Arrow         *arrow      `json:"arrow"`
	Cases         []proofCase `json:"cases"`
}

type arrow struct {
	From  int    `json:"from"`
	To    int    `json:"to"`
	Label string `json:"label"`
}

// newCase lays out a proof. It draws these operations besides those that its steps name.
func newCase(proof []verdict.Step, given []arrow, drawn []int64, chosen selection) proofCase {
	c := proofCase{Steps: make([]step, len(proof)), Given: append([]arrow{}, given...)}
	for i, s := range proof {
		shown := &c.Steps[i]
		*shown = step{
			Text: report.Inert(s.Text), Contradiction: s.Because.Contradiction() && len(s.Cases) == 0,
			Ops: chosen.placesOf(s.Before, s.After, s.Via), Cases: []proofCase{},
		}
		for _, candidate := range s.Cases {
			shown.Cases = append(shown.Cases, newCandidate(s, candidate, given, chosen))
		}
		if from, to, label := arrowOf(s); label != "" && from != to {
			shown.Arrow = &arrow{chosen.place(from), chosen.place(to), label}
			given = append(slices.Clip(given), *shown.Arrow)
		}
		drawn = append(drawn, s.Before, s.After, s.Via)
	}
	c.Ops = chosen.sortedPlacesOf(drawn)
	c.showGroups(proof, chosen)
	return c
}

func newCandidate(s verdict.Step, candidate verdict.Candidate, given []arrow, chosen selection) proofCase {
	supposed := func(from, to int64) arrow { return arrow{chosen.place(from), chosen.place(to), "supposed"} }
	switch s.Because {
	case verdict.ReadsFrom:
		given = nil // Ruling out a source is an aside.
	case verdict.NoOrderLeft:
		given = append(slices.Clip(given), supposed(candidate.Source, s.Before+s.After-candidate.Source))
	case verdict.NoOverwriterLeft:
		given = append(slices.Clip(given), supposed(s.Before, candidate.Source), supposed(candidate.Source, s.After))
	default:
	}
	c := newCase(candidate.Proof, given, []int64{candidate.Source, s.After}, chosen)
	c.Premise = report.Inert(report.Premise(s, candidate))
	if place := chosen.groupPlace(candidate.Alike); place != nowhere {
		c.Ops = slices.Insert(c.Ops, 0, place)
	}
	return c
}

// named returns the operations that a proof and its cases name.
func named(proof []verdict.Step) (indexes []int64) {
	for _, s := range proof {
		indexes = append(indexes, s.Before, s.After, s.Via)
		for _, c := range s.Cases {
			indexes = append(append(indexes, c.Source), named(c.Proof)...)
		}
	}
	return indexes
}
