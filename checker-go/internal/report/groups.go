package report

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A Group is many updates that a step counts together, or that a case treats alike, which are drawn as one.
type Group struct {
	Indexes []int64
	// Span runs from the first of their starts to the last of their completions.
	Span history.Op
	// Name is "412 adds", Detail "+980 in all", and Processes "5 processes".
	Name, Detail, Processes string
}

// mostGroups bounds the groups of candidates, since each takes a pass over the history.
const mostGroups = 64

// Groups returns those of a counterexample's steps, each once.
func Groups(w wording.Words, c *verdict.Counterexample) (groups []Group) {
	var collect func([]verdict.Step)
	collect = func(proof []verdict.Step) {
		for _, step := range proof {
			if IsGrouped(step) && !slices.ContainsFunc(groups, func(g Group) bool { return slices.Equal(g.Indexes, step.Group) }) {
				groups = append(groups, newGroup(w, step.Group))
			}
			for _, candidate := range step.Cases {
				if len(candidate.Alike) > 0 && len(groups) < mostGroups && !slices.ContainsFunc(groups, func(g Group) bool { return slices.Equal(g.Indexes, candidate.Alike) }) {
					g := newGroup(w, candidate.Alike)
					g.Detail = "like " + OpName(candidate.Source)
					groups = append(groups, g)
				}
				collect(candidate.Proof)
			}
		}
	}
	collect(c.Steps())
	return groups
}

// IsGrouped reports whether a step counts more updates than the counterexample lists.
func IsGrouped(step verdict.Step) bool {
	return len(step.Group) > wording.MostListed && step.Because != verdict.TooFewSources
}

func newGroup(w wording.Words, indexes []int64) Group {
	h, members := w.History, make(map[int64]bool, len(indexes))
	for _, index := range indexes {
		members[index] = true
	}
	g := Group{Indexes: indexes}
	processes, noun, sum := map[int32]bool{}, "", int64(0)
	for i := range h.Ops {
		op := &h.Ops[i]
		if !members[op.Index] {
			continue
		}
		if noun == "" {
			g.Span, noun = history.Op{Index: verdict.Initial, Kind: op.Kind, Key: op.Key, Start: op.Start, End: op.Start, StartTime: op.StartTime}, w.F(op)
		} else if noun != w.F(op) {
			noun = "update"
		}
		if op.End != history.Never && op.End > g.Span.End {
			g.Span.End, g.Span.EndTime = op.End, op.EndTime
		}
		if processes[op.Process] = true; w.Model == model.Counter.Name {
			amount, _ := h.Values.Integer(op.Wrote)
			sum += amount
		}
	}
	g.Name, g.Processes = Count(len(indexes), noun, noun+"s"), Count(len(processes), "process", "processes")
	if g.Detail = "as one group"; w.Model == model.Counter.Name {
		g.Detail = w.Value(history.Int(sum)) + " in all"
	}
	return g
}

// IsOnlyASource reports whether an operation of a type that does not overwrite is
// listed only because it went into a result, and would distract from the proof.
func IsOnlyASource(c *verdict.Counterexample, op verdict.Op) bool {
	if op.Text == "" || op.Type == history.Failed.String() || len(c.Proof) < 2 {
		return false
	}
	return !slices.ContainsFunc(c.Proof, func(s verdict.Step) bool {
		return s.Cases != nil || slices.Contains([]int64{s.Before, s.After, s.Via}, op.Index) || !IsGrouped(s) && slices.Contains(s.Group, op.Index)
	})
}
