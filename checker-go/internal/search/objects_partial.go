package search

import (
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

var (
	realTimePrime   = strategy.Requires(level.RealTimePrime)
	partialObjects  = all(not(strategy.Overwrites), not(strategy.Serial))
	partialCounters = all(partialObjects, func(in *strategy.Input) bool { return in.Type.Sums })
)

func startsAsEmptyQueue(in *strategy.Input) bool {
	return in.Type.Delivery != model.NoQueue && len(in.InitialState.Elements) == 0
}

func deliversInAnyOrder(in *strategy.Input) bool { return in.Type.Delivery == model.AnyOrder }
func hasRelationship(in *strategy.Input) bool    { return in.Level.Relationship != level.None }
