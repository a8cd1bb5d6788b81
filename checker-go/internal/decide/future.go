package decide

import (
	"fmt"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

const futureIsAllowed = "Only levels with a real-time constraint forbid a read from the future."

// futureReads warns that levels hold only because a result may come from the future.
func (c *check) futureReads(v *verdict.Verdict, effort limit.Effort) string {
	if len(v.Strongest) == 0 {
		return ""
	}
	if c.Type == model.Register {
		return futureWrites(c.problem)
	}
	// This level forbids nothing else.
	noFuture := level.MustParse("npo/rt-prime")
	if c.Type.Has(noFuture) != nil || c.find(func(e *entry) bool { return e.valid == verdict.Holds && e.Implies(noFuture) }) != nil ||
		search.Refute(c.problem, noFuture, effort).Valid != verdict.Violated {
		return ""
	}
	return "Some result needs an update that had not begun. " + futureIsAllowed + " To see it, check with: --levels " + noFuture.Name
}

// futureWrites finds the reads that ended before any update of their value began.
func futureWrites(p *problem.Problem) string {
	count := 0
	firstProvider := problem.Filled(p.Symbols, problem.Initial)
	for id := problem.ID(len(p.Ops)) - 1; id >= 0; id-- {
		firstProvider[p.Ops[id].Value], firstProvider[p.Ops[id].Tagged] = id, id
	}
	var reader, source problem.ID
	for id := range problem.ID(len(p.Ops)) {
		op := &p.Ops[id]
		if !op.Reads() || op.Optional() || p.Initials[op.Key].Serves(op.Wants) {
			continue
		}
		for _, symbol := range p.Wanted(id) {
			first := firstProvider[symbol]
			if first == id && len(p.Providers(symbol)) > 1 {
				first = p.Providers(symbol)[1]
			}
			if first > id && p.Ops[first].Start > op.End {
				if count++; count == 1 {
					reader, source = id, first
				}
				break
			}
		}
	}
	if count == 0 {
		return ""
	}
	warning := fmt.Sprintf("Operation #%d returned a value whose write, #%d, had not begun", p.Index(reader), p.Index(source))
	if count > 1 {
		warning += fmt.Sprintf(" (%d readers did so)", count)
	}
	return warning + ". " + futureIsAllowed
}
