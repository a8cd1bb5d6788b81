package page

import (
	"slices"
	"unicode/utf8"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

const (
	// windowSize is the most operations that the page lets one browse.
	windowSize = 50_000
	// A value is cut to maxLabel characters in a picture, and maxDetail on hover.
	maxLabel  = 18
	maxDetail = 300
)

// A selection is the operations that the page holds: a window of the history,
// and those outside it that the evidence names.
type selection struct {
	ops []*history.Op
	// The window is ops[from:to].
	from, to int
	// places gives an operation's place in ops by its index. The page refers to
	// operations by place, as JavaScript's numbers cannot hold every index.
	places map[int64]int
	// groups have the places that follow those of ops.
	groups []report.Group
}

// nowhere is the place of the initial value.
const nowhere = -1

func (s selection) place(index int64) int {
	if place, ok := s.places[index]; ok {
		return place
	}
	return nowhere
}

func (s selection) placesOf(indexes ...int64) []int {
	places := []int{}
	for _, index := range indexes {
		if place := s.place(index); place != nowhere {
			places = append(places, place)
		}
	}
	return places
}

func (s selection) sortedPlacesOf(indexes []int64) []int {
	places := s.placesOf(indexes...)
	slices.Sort(places)
	return slices.Compact(places)
}

func (s selection) inWindow(index int64) bool {
	place := s.place(index)
	return s.from <= place && place < s.to
}

func chooseOps(h *history.History, v *verdict.Verdict) selection {
	first := 0
	if violated := report.MainViolation(v); violated != nil {
		culprit := slices.IndexFunc(h.Ops, func(op history.Op) bool { return op.Index == violated.Counterexample.Culprit })
		first = max(0, min(culprit-windowSize/2, len(h.Ops)-windowSize))
	}
	end := min(first+windowSize, len(h.Ops))
	wanted := namedByEvidence(v, h.Ops[first:end])

	s := selection{places: make(map[int64]int, end-first)}
	for i := range h.Ops {
		if i == first {
			s.from, s.to = len(s.ops), len(s.ops)+end-first
		}
		if op := &h.Ops[i]; first <= i && i < end || wanted[op.Index] {
			s.places[op.Index] = len(s.ops)
			s.ops = append(s.ops, op)
		}
	}
	s.addGroups(h, v)
	return s
}

func namedByEvidence(v *verdict.Verdict, window []history.Op) map[int64]bool {
	inWindow := make(map[int64]bool, len(window))
	for i := range window {
		inWindow[window[i].Index] = true
	}
	named := map[int64]bool{}
	for _, l := range v.Levels {
		if l.Counterexample != nil {
			for _, index := range pictured(l.Counterexample) {
				named[index] = true
			}
		}
		if l.Witness == nil {
			continue
		}
		for _, read := range l.Witness.ReadsFrom {
			if inWindow[read.Reader] {
				for _, source := range read.Sources {
					named[source] = true
				}
			}
		}
	}
	return named
}

// An excerpt is a selection as the page takes it.
type excerpt struct {
	// Ops has a row for each operation; see Row in assets/types.d.ts.
	Ops       [][]any  `json:"ops"`
	Window    [2]int   `json:"window"`
	Total     int      `json:"total"`
	Timed     bool     `json:"timed"`
	Processes []string `json:"processes"`
	Keys      []string `json:"keys"`
	Faults    []fault  `json:"faults"`
	// Roles names the kinds of operation that have each colour.
	Roles map[string]string `json:"roles"`
}

func newExcerpt(h *history.History, v *verdict.Verdict, s selection) excerpt {
	origin := timeOrigin(h)
	e := excerpt{
		Ops: make([][]any, len(s.ops)), Window: [2]int{s.from, s.to}, Total: len(h.Ops), Timed: h.Timed,
		Processes: []string{}, Keys: []string{}, Faults: faults(h.Nemesis, origin),
	}
	labeler := newLabeler(h, v)
	processes, keys := map[int32]int{}, map[int32]int{}
	for i, op := range s.ops {
		if _, seen := processes[op.Process]; !seen {
			processes[op.Process] = len(e.Processes)
			e.Processes = append(e.Processes, shorten(report.ProcessName(h.Values.EDN(h.Processes[op.Process])), maxLabel))
		}
		if _, seen := keys[op.Key]; !seen && h.Keyed {
			keys[op.Key] = len(e.Keys)
			e.Keys = append(e.Keys, shorten(report.KeyName(h.Values.EDN(h.Keys[op.Key])), maxDetail))
		}
		var end, endTime any
		if op.End != history.Never {
			end, endTime = op.End, op.EndTime-origin
		}
		label, details := labeler.describe(op)
		e.Ops[i] = []any{
			report.OpName(op.Index), label, role(op), op.Outcome.String(), processes[op.Process], keys[op.Key],
			op.Start, end, op.StartTime - origin, endTime, details,
		}
	}
	e.addGroups(s.groups, origin)
	e.Roles = labeler.roles()
	return e
}

// timeOrigin is 0 for times that count from the start of a test. Times that
// count from 1970 are too large for JavaScript, and count from the first operation.
func timeOrigin(h *history.History) int64 {
	const plausible = 1 << 50
	if len(h.Ops) == 0 || 0 <= h.Ops[0].StartTime && h.Ops[0].StartTime < plausible {
		return 0
	}
	return h.Ops[0].StartTime
}

const ellipsis = "…"

func shorten(s string, limit int) string {
	if utf8.RuneCountInString(s) <= limit {
		return s
	}
	return string([]rune(s)[:limit-1]) + ellipsis
}
