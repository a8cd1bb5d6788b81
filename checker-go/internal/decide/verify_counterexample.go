package decide

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/evidence/explain/register/narrate"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// verifyCounterexample replays the proof, and compares the rest with what follows
// from it. Only if the proof is not complete does it search again.
func (r *verifier) verifyCounterexample(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	// The first release named no model, and had other sentences and looser proofs.
	check := r.replayProof
	if r.saved.Options.Model == "" {
		check = r.replaySketch
	}
	if err := check(ctx, l, c); err != nil {
		return err
	}
	if r.searched[l.Name] = !c.Certified; !c.Certified {
		if err := r.searchAgain(ctx, l, c); err != nil {
			return err
		}
	}
	return r.checkMinimal(ctx, l, c)
}

func (r *verifier) replayProof(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	complete, err := refute.Check(ctx, r.Problem, l, c)
	switch {
	case err != nil:
		return fmt.Errorf("its proof fails: %w", err)
	case complete != c.Certified:
		return fmt.Errorf("it says :certified? %t, which does not fit its proof", c.Certified)
	case c.Unshrunk && (c.Certified || c.Minimal):
		return errors.New("it says :unshrunk? true, which does not fit the rest")
	}
	return difference("its", c, explain.Account(r.Problem, l, c))
}

func (r *verifier) replaySketch(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	if c.Certified {
		return errors.New("it is said to be certified, but the verdict's :options name no :model")
	}
	listed := make([]verdict.Op, len(c.Ops))
	for i, op := range c.Ops {
		if id, counts := r.ids[op.Index]; counts {
			listed[i] = narrate.Describe(r.History, r.Origin(&r.Ops[id]), r.Ops[id].Final)
		} else if at := slices.IndexFunc(r.History.Ops, func(own history.Op) bool { return own.Index == op.Index }); at >= 0 {
			listed[i] = narrate.Describe(r.History, &r.History.Ops[at], false)
		} else {
			return fmt.Errorf("the counterexample names operation %d, which is not in the history", op.Index)
		}
	}
	if err := difference("its :ops", c.Ops, listed); err != nil {
		return err
	}
	culprit, counts := r.ids[c.Culprit]
	if !counts || !c.Unshrunk && !r.Ops[culprit].Reads() || !slices.ContainsFunc(c.Ops, func(op verdict.Op) bool { return op.Index == c.Culprit }) {
		return errors.New("its culprit is not one of its readers")
	}
	if err := refute.CheckSketch(ctx, r.Problem, l, c); err != nil {
		return fmt.Errorf("its proof fails: %w", err)
	}
	return nil
}

// searchAgain decides the level on a part of the history, a violation of which is one of the whole.
func (r *verifier) searchAgain(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	// The result of a type that does not overwrite may come of any update.
	part, where := r.Problem, "the history"
	if r.Type.Overwrites && !c.Unshrunk {
		part, _ = r.NewRelaxer(l).Relax(explain.Listed(r.Problem, c))
		where = "the counterexample's operations and their possible sources"
	}
	switch valid, err := decideAlone(ctx, part, l); {
	case err != nil:
		return err
	case valid == verdict.Holds:
		return errors.New("the level holds on " + where)
	default:
		return nil
	}
}

func decideAlone(ctx context.Context, p *problem.Problem, l level.Level) (verdict.Validity, error) {
	task := search.NewTask(p, l)
	for round := 0; ctx.Err() == nil; round++ {
		if result := task.Refute(limit.Effort{Context: ctx, Round: round, Memory: limit.Memory(0)}); result.Decided() {
			return result.Valid, nil
		}
	}
	return verdict.Unknown, context.Cause(ctx)
}

// checkMinimal tries to drop each read. A counterexample may decline to call
// itself minimal only where that is hard to show.
func (r *verifier) checkMinimal(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	const easy = 16
	if !r.Type.Overwrites {
		if explain.MisstatesMinimal(r.Problem, l, c, limit.Effort{Context: ctx, Memory: limit.Memory(0)}) {
			return fmt.Errorf("it says :minimal? %t, and a search shows otherwise", c.Minimal)
		}
		return context.Cause(ctx)
	}
	if r.saved.Options.Model == "" || !c.Minimal && (!c.Certified || len(c.Ops) > easy || len(c.Steps()[0].Group) > easy) {
		return nil
	}
	fewer, minimal := explain.SpareRead(r.NewRelaxer(l), l, c, limit.Effort{Context: ctx, Memory: limit.Memory(0)})
	if c.Minimal && fewer != nil || !c.Minimal && minimal {
		return fmt.Errorf("it says :minimal? %t, and a search shows otherwise", c.Minimal)
	}
	return context.Cause(ctx)
}
