package serial

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// A timing says whether each update must follow all that ended before it began.
type timing uint8

const (
	anyTime timing = iota
	// inRealTime has that in the graph, or has no graph.
	inRealTime
	// checkedRealTime has the search see to it.
	checkedRealTime
)

// UpdatesInRealTime holds updates to real time, as most stores do that have a
// total order at all.
func UpdatesInRealTime(in *strategy.Input) problem.Outcome {
	g := in.Required().Clone()
	if !in.Level.Requires(level.RealTimeWrites) {
		g.AddRule(in.Problem, level.Rule{From: level.AnyOp, To: level.Update})
	}
	return newSearch(newInstance(in, g, inRealTime)).runOnDemand()
}

// WriteBehind lets a write take effect until its process's next reader ends.
func WriteBehind(in *strategy.Input) problem.Outcome {
	return underLevel(in, func(p instance) problem.Outcome {
		p.Problem, p.timing = p.WithWritesBehind(), checkedRealTime
		return newSearch(p).runOnDemand()
	})
}
