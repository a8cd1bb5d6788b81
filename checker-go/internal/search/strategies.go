package search

import (
	"sop.example/sop/checker-go/internal/search/counting"
	"sop.example/sop/checker-go/internal/search/learn"
	"sop.example/sop/checker-go/internal/search/local"
	"sop.example/sop/checker-go/internal/search/partial"
	"sop.example/sop/checker-go/internal/search/replay"
	"sop.example/sop/checker-go/internal/search/serial"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/search/visibility"
)

const (
	yes, no, both = strategy.Yes, strategy.No, strategy.Both
	onePass       = strategy.OnePass
)

var (
	all, not = strategy.All, strategy.Not

	serialRegisters  = all(strategy.Overwrites, strategy.Serial)
	serialObjects    = all(not(strategy.Overwrites), strategy.Serial, not(replay.IsLeftToSilentSteps))
	partialRegisters = all(strategy.Overwrites, not(strategy.Serial))
)

// ClauseLearning names the strategy whose suspects are an unsatisfiable core.
const ClauseLearning = "clause-learning"

// Strategies are tried in this order, until one answers.
var Strategies = strategy.Table{
	{Name: "prefix", Applies: all(strategy.Overwrites, isLong, firstRound, not(realTime)), Answers: no, Share: 10, Run: refutePrefix},

	// Registers and mutexes, in a total order.
	{Name: "greedy", Applies: all(linearizableRegisters, firstRound), Answers: yes, Share: onePass, Run: serial.Greedy},
	{Name: "source-conflict", Applies: serialRegisters, Answers: no, Share: onePass, Run: serial.SourceConflict},
	{Name: "zones", Applies: all(linearizableRegisters, oneKey, serial.SourcesAgree), Answers: both, Share: onePass, Run: serial.Zones},
	{Name: "updates-in-real-time", Applies: all(serialSearch, not(realTime)), Answers: yes, Share: 100, Run: serial.UpdatesInRealTime},
	{Name: blockComponents, Applies: all(serialSearch, not(realTime), knownSources, isCrowded), Answers: both, Share: 300, Run: decideBlockComponents},
	{Name: "saturation", Applies: all(serialSearch, not(realTime)), Answers: no, Share: onePass, Run: serial.Saturate},
	{Name: "write-behind", Applies: all(serialSearch, not(realTimeWrites), not(knownSources)), Answers: yes, Share: 100, Run: serial.WriteBehind},
	{Name: "timeouts-on-demand", Applies: all(serialSearch, serial.HasUsefulTimeouts), Answers: yes, Share: 100, Run: serial.TimeoutsOnDemand},
	{Name: "depth-first", Applies: serialSearch, Answers: both, Share: 100, Run: serial.DepthFirst},
	{Name: "local-search", Applies: serialSearch, Answers: yes, Share: 200, Run: local.FromRealTime},
	{Name: "aligned-local-search", Applies: all(serialSearch, not(realTimeWrites)), Answers: yes, Share: 200, Run: local.FromAlignedSessions},

	// Registers and mutexes, in a partial order.
	{Name: "divergent-final-reads", Applies: all(partialRegisters, partial.Converges), Answers: no, Share: onePass, Run: partial.DivergentFinalReads},
	{Name: "least-ordering", Applies: partialRegisters, Answers: both, Share: onePass, Run: partial.LeastOrdering},
	{Name: "backjumping", Applies: partialRegisters, Answers: both, Share: 100, Run: partial.Backjumping},

	// Registers and mutexes, in either. Counting comes late because its proofs are long.
	{Name: neighbourhood, Applies: all(strategy.Overwrites, hasSuspects), Answers: no, Share: 50, Run: refuteNeighbourhood},
	{Name: ClauseLearning, Applies: strategy.Overwrites, Answers: both, Share: 150, Run: learn.FromRealTime},
	{Name: "stretch-counting", Applies: all(strategy.Overwrites, counting.SessionsHide, not(knownSources)), Answers: no, Share: onePass, Run: counting.Stretches},
	{Name: "cas-counting", Applies: all(serialRegisters, not(knownSources)), Answers: no, Share: onePass, Run: counting.Replacements},
	{Name: "guided-clause-learning", Applies: all(partialRegisters, lastWriterWins, not(knownSources)), Answers: both, Share: 300, Run: learn.FromNearlyTotalOrder},

	// The other types, in a total order.
	{Name: "silent-steps", Applies: replay.IsOneOpaqueObjectInRealTime, Answers: both, Share: 10, Run: replay.SilentSteps},
	{Name: "forced-order", Applies: serialObjects, Answers: no, Share: onePass, Run: replay.ForcedOrder},
	{Name: "as-register", Applies: all(serialObjects, replay.HasUniqueParses), Answers: both, Share: 100, Run: replay.AsRegister},
	{Name: "queue-in-pairs", Applies: all(serialObjects, replay.IsOneQueueInRealTime), Answers: both, Share: 200, Run: replay.InPairs},
	{Name: "key-by-key", Applies: all(serialObjects, realTimeWrites, not(realTime)), Answers: yes, Share: 100, Run: replay.KeyByKey},
	{Name: "replay-in-real-time", Applies: all(serialObjects, not(realTimeWrites)), Answers: yes, Share: 100, Run: replay.UpdatesInRealTime},
	{Name: "queue-between-empties", Applies: all(serialObjects, not(realTime), replay.IsQueue), Answers: yes, Share: 100, Run: replay.BetweenEmpties},
	{Name: "replay-near-real-time", Applies: all(serialObjects, not(realTimeWrites)), Answers: yes, Share: 800, Run: replay.UpdatesNearRealTime},
	{Name: "queue-saturation", Applies: all(serialObjects, not(realTime), replay.IsFirstInFirstOut), Answers: both, Share: 800, Run: replay.Saturate},
	{Name: "replay-timeouts-on-demand", Applies: all(serialObjects, replay.HasTimeouts), Answers: both, Share: 200, Run: replay.TimeoutsOnDemand},
	{Name: "cheapest-sums", Applies: all(serialObjects, replay.IsOneGrowingCounter), Answers: yes, Share: 800, Run: replay.CheapestSums},
	{Name: "all-sums", Applies: all(serialObjects, replay.IsOneGrowingCounter), Answers: no, Share: 800, Run: replay.AllSums},
	{Name: "replay-reusable-timeouts", Applies: all(serialObjects, replay.HasTimeouts, replay.HasFewStates), Answers: no, Share: 100, Run: replay.ReusableTimeouts},
	{Name: "replay", Applies: serialObjects, Answers: both, Share: 100, Run: replay.DepthFirst},

	// The other types, in a partial order.
	{Name: "forced-views", Applies: all(partialObjects, visibility.HasRule), Answers: both, Share: onePass, Run: visibility.ForcedViews},
	{Name: "subset-sum", Applies: partialCounters, Answers: both, Share: 100, Run: visibility.SubsetSum},
	{Name: "oldest-adds-first", Applies: partialCounters, Answers: yes, Share: 200, Run: visibility.OldestFirst},
	{Name: "views-in-real-time", Applies: all(partialObjects, visibility.HasRule, hasRelationship, not(realTimePrime)), Answers: yes, Share: 100, Run: visibility.ViewsInRealTime},
	{Name: "guessed-views", Applies: all(partialObjects, visibility.HasRule), Answers: both, Share: 100, Run: visibility.GuessedViews},
	{Name: "total-queue", Applies: all(partialObjects, startsAsEmptyQueue), Answers: both, Share: onePass, Run: visibility.TotalQueue},
	{Name: "paired-copies", Applies: all(partialObjects, startsAsEmptyQueue, deliversInAnyOrder), Answers: yes, Share: 100, Run: visibility.PairedCopies},
	{Name: "view-search", Applies: partialObjects, Answers: both, Share: 50, Run: visibility.SearchViews},
}
