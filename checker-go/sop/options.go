package sop

import (
	"time"

	"github.com/hashicorp/go-hclog"

	"sop.example/sop/checker-go/verdict"
)

// Options steer Check. The zero value checks the default levels.
type Options struct {
	// Levels are names, pairs such as "cpo/fifo", or "all". The default is
	// linearizable, sequential, causal+ and eventual.
	Levels []string
	// Require is the level that decides Verdict.Valid. It is always checked.
	// The default is the first of Levels.
	Require string
	verdict.Semantics
	// Witness keeps the ordering found for each level that holds.
	Witness bool
	// MeasureStaleness asks for the least bounds under which bounded staleness holds.
	MeasureStaleness bool
	// MaxMemory is the size in bytes that the process should stay under. The
	// default is a safe share of the machine's memory.
	MaxMemory uint64
	// Progress, if set, is called on Check's goroutine whenever work on a level starts.
	Progress func(Progress)
	// Logger, if set, is told what each search did.
	Logger hclog.Logger
}

// Progress is the state of a running check.
type Progress struct {
	// Level is the one being worked on.
	Level string
	// Decided counts the levels that have an answer, out of Total.
	Decided, Total int
	Elapsed        time.Duration
}
