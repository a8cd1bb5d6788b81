package search

import (
	"sop.example/sop/checker-go/internal/search/partial"
	"sop.example/sop/checker-go/internal/search/replay"
	"sop.example/sop/checker-go/internal/search/serial"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

const (
	yes, no, both = strategy.Yes, strategy.No, strategy.Both
	onePass       = strategy.OnePass
)

var (
	all, not = strategy.All, strategy.Not

	serialRegisters  = all(strategy.Overwrites, strategy.Serial)
	serialObjects    = all(not(strategy.Overwrites), strategy.Serial)
	partialRegisters = all(strategy.Overwrites, not(strategy.Serial))
)

// Strategies are tried in this order, until one answers.
var Strategies = []strategy.Strategy{
	// Registers and mutexes, in a total order.
	{Name: "serial", Applies: serialRegisters, Answers: both, Share: 100, Run: serial.Attempt},
	{Name: "serial-refutation", Applies: serialRegisters, Answers: no, Share: onePass, Run: serial.Refute},

	// Registers and mutexes, in a partial order.
	{Name: "partial", Applies: partialRegisters, Answers: both, Share: 100, Run: partial.Attempt},
	{Name: "partial-refutation", Applies: partialRegisters, Answers: no, Share: onePass, Run: partial.Refute},

	// The other types, in a total order.
	{Name: "replay-updates-in-real-time", Applies: all(serialObjects, not(strategy.Requires(level.RealTimeWrites))), Answers: yes, Share: 50, Run: replay.WithUpdatesInRealTime},
	{Name: "replay", Applies: serialObjects, Answers: both, Share: 100, Run: replay.Search},

	// The other types, in a partial order.
}
