package search

import (
	"sop.example/sop/checker-go/internal/search/serial"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// The conditions of the rows for registers and mutexes.
var (
	realTime       = strategy.Requires(level.RealTime)
	realTimeWrites = strategy.Requires(level.RealTimeWrites)

	linearizableRegisters = all(serialRegisters, realTime)
	serialSearch          = all(serialRegisters, serial.SourcesAgree)
)

func firstRound(in *strategy.Input) bool   { return in.Effort.Round == 0 }
func oneKey(in *strategy.Input) bool       { return in.Keys() == 1 }
func knownSources(in *strategy.Input) bool { return in.Sources().AllKnown }

func lastWriterWins(in *strategy.Input) bool { return in.Semantics.Resolve == verdict.LastWriterWins }

// isCrowded says that the strategies for the whole are unlikely to answer soon,
// or have not.
func isCrowded(in *strategy.Input) bool { return in.Processes > 32 || !firstRound(in) }
