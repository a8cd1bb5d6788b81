package page

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// demandLabel labels the arrow from Before to After of a step about a type that
// does not overwrite. It is empty if the step has none.
func demandLabel(s verdict.Step) string {
	switch s.Because {
	case verdict.Seen:
		return "seen by"
	case verdict.Unseen:
		return "does not see"
	case verdict.Replayed:
		return "first, as " + report.OpName(s.Via) + " shows"
	case verdict.BeganLater:
		return "ended before"
	case verdict.Missed:
		return "yet missed by"
	case verdict.OutOfReach:
		return "yet needed by"
	case verdict.Reordered:
		return "yet first, as " + report.OpName(s.Via) + " shows"
	default:
		return ""
	}
}

// addGroups gives each group of the verdict's counterexamples a place after the operations.
func (s *selection) addGroups(h *history.History, v *verdict.Verdict) {
	for _, l := range v.Levels {
		if l.Counterexample != nil {
			s.groups = append(s.groups, report.Groups(report.Words(h, v, func(value string) string { return value }), l.Counterexample)...)
		}
	}
}

// groupPlaces returns the places of a step's group: one if it is large, else those of its members.
func (s selection) groupPlaces(step verdict.Step) []int {
	if !report.IsGrouped(step) {
		return s.placesOf(step.Group[:min(len(step.Group), wording.MostListed)]...)
	}
	if place := s.groupPlace(step.Group); place != nowhere {
		return []int{place}
	}
	return nil
}

func (s selection) groupPlace(indexes []int64) int {
	at := slices.IndexFunc(s.groups, func(g report.Group) bool { return slices.Equal(g.Indexes, indexes) })
	if at < 0 || len(s.ops) == 0 {
		return nowhere
	}
	return len(s.ops) + at
}

// showGroups adds to a case the groups that its steps count.
func (c *proofCase) showGroups(proof []verdict.Step, chosen selection) {
	for i, s := range proof {
		places := chosen.groupPlaces(s)
		c.Steps[i].Ops = append(c.Steps[i].Ops, places...)
		if len(places) == 1 && s.Because == verdict.NoFit {
			c.Steps[i].Arrow = &arrow{places[0], chosen.place(s.After), "cannot explain"}
		}
		// A group is drawn above what it leads to.
		c.Ops = slices.Concat(slices.DeleteFunc(places, func(place int) bool { return slices.Contains(c.Ops, place) }), c.Ops)
	}
}

// addGroups gives each group a row, as if it were one long operation.
func (e *excerpt) addGroups(groups []report.Group, origin int64) {
	for _, g := range groups {
		names := make([]string, len(g.Indexes))
		for i, index := range g.Indexes {
			names[i] = report.OpName(index)
		}
		e.Ops = append(e.Ops, []any{
			g.Name, g.Detail, role(&g.Span), "group", len(e.Processes), 0,
			g.Span.Start, g.Span.End, g.Span.StartTime - origin, g.Span.EndTime - origin, wording.Listed(names),
		})
		e.Processes = append(e.Processes, g.Processes)
	}
}

// labelsOf gives the counterexample's own words for its operations, by place.
func labelsOf(c *verdict.Counterexample, chosen selection) map[int]string {
	labels := map[int]string{}
	for index, label := range report.Labels(c) {
		if place := chosen.place(index); place != nowhere {
			labels[place] = shorten(label, 3*maxLabel)
		}
	}
	return labels
}

// relaxedNote says what the operations of such a type's counterexample amount to.
func relaxedNote(c *verdict.Counterexample) string {
	if c.Proof[0].Because == verdict.NoOrder {
		return "These are the last operations that could be placed, and those that ran beside the culprit. All the earlier ones of its key were taken into account."
	}
	text := "These results cannot be explained, whatever the updates that are not drawn did."
	if slices.ContainsFunc(c.Ops, func(op verdict.Op) bool { return op.Omitted > 0 && strings.Contains(op.Text, ellipsis) }) {
		text += " “…” stands for the rest of a long result."
	}
	return text
}
