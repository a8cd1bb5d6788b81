package replay

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// The searches in this file keep closer to real time than the level asks. That makes
// them fast, and lets them answer only yes.

var updatesInRealTime = level.Rule{From: level.AnyOp, To: level.Update}

// KeyByKey looks for a linearization of each key by itself.
func KeyByKey(in *strategy.Input) problem.Outcome {
	var edges []problem.Edge
	took, members := map[problem.ID]history.Value{}, planOf(in).byKey(func(*problem.Op) bool { return true })
	for key := range in.Keys() {
		ids, outcome := members.Of(int32(key)), in.Decide(in.ByKey().Part(key), level.MustParse("linearizable"))
		if outcome.Valid != verdict.Holds {
			return problem.Undecided(renamed(outcome.Suspects, ids)...)
		}
		edges = chain(edges, renamed(outcome.Ordering.Total, ids))
		for id, element := range outcome.Ordering.Took {
			took[ids[id]] = element
		}
	}
	return extend(in, edges, took)
}

// UpdatesInRealTime searches the orders in which each update follows all that
// ended before it began. Most stores that serialize at all apply updates so.
func UpdatesInRealTime(in *strategy.Input) problem.Outcome {
	l := in.Level
	l.Relationship |= level.RealTimeWrites
	return in.Decide(in.Problem, l)
}

// UpdatesNearRealTime is UpdatesInRealTime with later ends: first as in a store that
// writes behind, and then with more and more slack for every operation.
func UpdatesNearRealTime(in *strategy.Input) (outcome problem.Outcome) {
	var total int64
	for _, id := range in.ByEnd() {
		total += int64(in.Ops[id].End - in.Ops[id].Start)
	}
	meanSpan, lastEnd := total/int64(len(in.ByEnd())), int64(in.Ops[in.ByEnd()[len(in.ByEnd())-1]].End)
	for _, slack := range []int64{0, 1, 4, in.Effort.Scale(16)} {
		timed := in.WithWritesBehind()
		for _, id := range in.ByEnd() {
			timed.Ops[id].End += int32(min(slack*meanSpan, lastEnd))
		}
		required := in.Required().Clone()
		required.AddRule(timed, updatesInRealTime)
		outcome = newPlan(in.Problem, timed, in.Level, required).find(in)
		if outcome.Valid == verdict.Holds || !in.Budget.Spend(len(in.Ops)) {
			break
		}
	}
	return outcome
}

// find tries the searches that give up soon.
func (pl *plan) find(in *strategy.Input) problem.Outcome {
	if pl.queues != nil && !pl.refuted() {
		pl.guess()
	}
	outcome := pl.search(in, onDemand)
	if !outcome.Decided() && pl.growth != nil && pl.Keys() == 1 {
		return pl.cheapestSums(in)
	}
	return outcome
}
