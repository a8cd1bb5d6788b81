// Package explain turns "no ordering exists" into evidence. It cuts out a few
// operations that fail by themselves, finds a proof on them, has package refute
// check it, and only then writes prose, from the data of the proof. Registers and
// mutexes take one path (registers.go), and the types whose results come of
// replaying many updates another (replayed.go).
package explain

import (
	"cmp"
	"context"
	"fmt"

	"sop.example/sop/checker-go/internal/evidence/explain/register/narrate"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Violation is what an engine knows when it has refuted a level.
type Violation struct {
	// Level is the one to explain. It is, or implies, the one Refuted.
	Level, Refuted level.Level
	// Part violates it, probably near the Suspects. It is cut from Whole, which
	// may be left out if it is the same.
	Whole, Part *problem.Problem
	Suspects    []problem.ID
	// Round is the effort that the refutation took.
	Round int
}

// Counterexample explains a violation. If ctx ends first, the result is Unshrunk.
// An error is a limit.ErrInternal: the engine, or the proof, was wrong.
func Counterexample(ctx context.Context, v Violation, memory func() uint64) (*verdict.Counterexample, error) {
	if v.Whole = cmp.Or(v.Whole, v.Part); v.Part.Type.Overwrites {
		return registerCounterexample(v, limit.Effort{Context: ctx, Memory: memory})
	}
	c, err := replayedCounterexample(ctx, v, memory)
	if err != nil || c.Unshrunk {
		return c, err
	}
	if c.Certified, err = v.replay(ctx, c); ctx.Err() != nil && !c.Certified {
		return Unshrunk(v), nil
	}
	return c, err
}

// replay has the proof checked against the whole history, and reports whether it is complete.
func (v Violation) replay(ctx context.Context, c *verdict.Counterexample) (bool, error) {
	complete, err := refute.Check(ctx, v.Whole, v.Level, c)
	if err != nil {
		return false, fmt.Errorf("%w: the proof checker rejected the proof found against %s: %w", limit.ErrInternal, v.Level.Name, err)
	}
	return complete, nil
}

// Unshrunk says only where the search failed. Its size does not depend on the history's.
func Unshrunk(v Violation) *verdict.Counterexample {
	if !v.Part.Type.Overwrites {
		return replayedUnshrunk(v)
	}
	return registerUnshrunk(v.Part, v.Level, v.Suspects)
}

// Account derives all that a counterexample says from the data of its proof,
// which package refute must have accepted. Its flags are kept as they are.
func Account(p *problem.Problem, l level.Level, c *verdict.Counterexample) *verdict.Counterexample {
	if !p.Type.Overwrites {
		return replayedAccount(p, l, c)
	}
	return narrate.Account(p, l, c)
}
