package search

import "sop.example/sop/checker-go/internal/search/strategy"

var partialObjects = all(not(strategy.Overwrites), not(strategy.Serial))
