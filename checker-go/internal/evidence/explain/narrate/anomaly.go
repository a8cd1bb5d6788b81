package narrate

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// uses returns the first line outside any case that has one of the reasons, or nil.
func (n *narrator) uses(reasons ...verdict.Because) *line {
	if at := slices.IndexFunc(n.lines, func(l line) bool { return slices.Contains(reasons, l.because) }); at >= 0 {
		return &n.lines[at]
	}
	return nil
}

// anomaly names a violation by the demand that is unmet, and by what rules it out.
func (n *narrator) anomaly(failed *history.Op) verdict.Anomaly {
	last := n.last()
	switch {
	case failed != nil:
		return verdict.FailedValue
	case last.because == verdict.NoOrder, last.cases != nil && len(n.readers()) == 1:
		return verdict.ImpossibleResult
	case last.Reader == demand.None:
		return verdict.Cycle
	case last.Anomaly != "" && last.Anomaly != verdict.Undercount && last.Anomaly != verdict.Overcount:
		return last.Anomaly
	case last.because == verdict.Reordered:
		return n.disagreement()
	case len(n.lines) == 2 && n.lines[0].because == verdict.Seen && last.because == verdict.Missed && n.lines[0].Opposite() == last.Fact:
		return n.partOfAnUpdate()
	case n.isLongFork():
		return verdict.LongFork
	case n.uses(verdict.Unseen, verdict.Replayed) != nil && n.uses(verdict.FinalRead) == nil && len(n.readers()) > 1:
		return verdict.Cycle
	case n.missed() != demand.None:
		return n.staleness(n.missed())
	case last.Anomaly == "" && n.needsTheFuture():
		return verdict.FutureRead
	case last.Anomaly != "":
		return last.Anomaly
	case last.Impossible:
		return verdict.ImpossibleResult
	default:
		return verdict.Cycle
	}
}

// missed returns the operation, if any, that is before the culprit and that its result does not reflect.
func (n *narrator) missed() ID {
	last := n.last()
	if last.because == verdict.Missed {
		return last.From
	}
	if last.Anomaly != verdict.Overcount && last.Anomaly != verdict.ImpossibleResult {
		for _, f := range slices.Backward(last.Given) {
			if f.Relation == demand.Before && f.To == last.Reader && n.Ops[f.From].Updates() {
				return f.From
			}
		}
	}
	return demand.None
}

// needsTheFuture reports whether all that could give the culprit its result began after it had ended.
func (n *narrator) needsTheFuture() bool {
	last := n.last()
	if last.because == verdict.OutOfReach {
		return n.EndsBefore(last.Reader, last.From)
	}
	return len(last.Given) > 0 && len(last.Group) == 0 && !slices.ContainsFunc(last.Given, func(f demand.Fact) bool {
		return f.Relation != demand.NotBefore || !n.EndsBefore(last.Reader, f.From)
	})
}

// staleness names a miss after what put the operation before the culprit.
func (n *narrator) staleness(missed ID) verdict.Anomaly {
	reader := n.last().Reader
	inSession := func(fromUpdate bool) bool {
		return slices.ContainsFunc(n.lines, func(l line) bool {
			return l.because == verdict.Session && l.after != reader && n.Ops[l.before].Updates() == fromUpdate && n.Ops[l.after].Updates()
		})
	}
	switch {
	case n.uses(verdict.FinalRead) != nil && n.finalReadsDiffer(reader):
		return verdict.Divergence
	case n.uses(verdict.FinalRead) != nil && n.last().HasElement && n.Data(missed).Kind != history.Remove:
		return verdict.LostElement
	case n.uses(verdict.FinalRead) != nil:
		return verdict.LostUpdate
	case n.uses(verdict.RealTime, verdict.Due) != nil:
		return verdict.StaleRead
	case n.uses(verdict.Session) == nil:
		return verdict.ImpossibleResult
	case n.Ops[missed].Updates() && n.Ops[missed].Process == n.Ops[reader].Process && n.EndsBefore(missed, reader):
		return verdict.ReadYourWrites
	case inSession(false):
		return verdict.WritesFollowReads
	case inSession(true):
		return verdict.MonotonicWrites
	default:
		return verdict.MonotonicReads
	}
}

// finalReadsDiffer tells replicas that disagree from replicas that agree on too little.
func (n *narrator) finalReadsDiffer(reader ID) bool {
	own := n.Data(reader)
	for id := range ID(len(n.Ops)) {
		if other := n.Data(id); n.Ops[id].Final && n.Ops[id].Key == n.Ops[reader].Key &&
			(other.Amount != own.Amount || other.Text != own.Text || !slices.Equal(other.Elements, own.Elements)) {
			return true
		}
	}
	return false
}

// disagreement names updates that took effect in the wrong order.
func (n *narrator) disagreement() verdict.Anomaly {
	switch other := n.uses(verdict.Replayed); {
	case other != nil && other.Reader != n.last().Reader:
		return verdict.Divergence
	case len(n.lines) == 2 && n.lines[0].because == verdict.Session:
		return verdict.MonotonicWrites
	default:
		return verdict.Reordering
	}
}

// partOfAnUpdate names a result that both needs an update and rules it out.
func (n *narrator) partOfAnUpdate() verdict.Anomaly {
	if n.Type == model.MultiRegister && !n.lines[0].Conditional && !n.last().Conditional {
		return verdict.FracturedRead
	}
	return verdict.ImpossibleResult
}

// isLongFork reports whether each of two readers sees one of two updates and not the other.
func (n *narrator) isLongFork() bool {
	if len(n.lines) != 4 || n.lines[1].because != verdict.Unseen || n.last().because != verdict.Missed {
		return false
	}
	first, second := &n.lines[1], n.last()
	sees := func(l *line, update, reader ID) bool {
		return (l.because == verdict.Seen || l.because == verdict.Session) && l.before == update && l.after == reader && !n.Ops[update].Reads()
	}
	return !first.Conditional && !second.Conditional && n.Ops[first.Reader].Process != n.Ops[second.Reader].Process &&
		sees(&n.lines[0], second.From, first.Reader) && sees(&n.lines[2], first.From, second.Reader)
}
