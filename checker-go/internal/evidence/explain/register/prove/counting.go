package prove

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// MaxCounted bounds the readers that ByCounting should be given, since it takes
// time proportional to their product with the operations.
const MaxCounted = 20_000

// ByCounting returns a proof that some of the readers, which are in order, need
// more sources of one value than there are. It returns nil if it finds none.
func ByCounting(p *problem.Problem, l level.Level, readers []problem.ID) []verdict.Step {
	var fewest []problem.ID
	for _, group := range rivalReaders(p, l, readers) {
		if group = withoutSpareReaders(p, l, group); group != nil && (fewest == nil || len(group) < len(fewest)) {
			fewest = group
		}
	}
	if fewest == nil {
		return nil
	}
	step := verdict.Step{Because: verdict.TooFewSources, Before: verdict.Initial, Via: verdict.Initial}
	for _, id := range fewest {
		step.Group, step.After = append(step.Group, p.Index(id)), p.Index(id)
	}
	return []verdict.Step{step}
}

// rivalReaders returns groups of readers of one value that cannot share a source:
// those of one process with an update between each two, and in a total order the
// updates that replace the value.
func rivalReaders(p *problem.Problem, l level.Level, readers []problem.ID) (groups [][]problem.ID) {
	const anyProcess = -1
	rules, places := l.Rules(), map[[2]int32]int{}
	join := func(process int32, id problem.ID, fits func(last problem.ID) bool) {
		key := [2]int32{process, p.Ops[id].Wants}
		if at, known := places[key]; !known {
			places[key], groups = len(groups), append(groups, []problem.ID{id})
		} else if fits(groups[at][len(groups[at])-1]) {
			groups[at] = append(groups[at], id)
		}
	}
	for _, id := range readers {
		op := &p.Ops[id]
		if op.Optional() || len(p.Wanted(id)) != 1 {
			continue
		}
		// A reader that its own process can serve would add as much to the sources as to the readers.
		own := slices.DeleteFunc(slices.Clone(p.Providers(op.Wants)), func(u problem.ID) bool { return p.Ops[u].Process != op.Process || p.Ops[u].Optional() })
		if refute.Available(p, rules, []problem.ID{id}, own) == nil {
			join(op.Process, id, func(last problem.ID) bool { return refute.Separator(p, rules, last, id) != problem.Initial })
		}
		if l.Convergence == level.Serial && op.Updates() && !op.Serves(op.Wants) {
			join(anyProcess, id, func(problem.ID) bool { return true })
		}
	}
	return groups
}

// withoutSpareReaders returns the group's first readers that outnumber their
// sources, or nil if the whole group does not.
func withoutSpareReaders(p *problem.Problem, l level.Level, group []problem.ID) []problem.ID {
	outnumber := func(readers []problem.ID) bool {
		sources, exclusive := refute.Supply(p, l, readers)
		return exclusive && len(sources) < len(readers)
	}
	if len(group) < 2 || !outnumber(group) {
		return nil
	}
	enough := len(group)
	for tooFew := 1; enough-tooFew > 1; {
		if middle := (tooFew + enough) / 2; outnumber(group[:middle]) {
			enough = middle
		} else {
			tooFew = middle
		}
	}
	return slices.Clip(group[:enough])
}
