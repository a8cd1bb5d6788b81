package search

import "sop.example/sop/checker-go/internal/search/strategy"

var (
	partialObjects  = all(not(strategy.Overwrites), not(strategy.Serial))
	partialCounters = all(partialObjects, func(in *strategy.Input) bool { return in.Type.Sums })
)
