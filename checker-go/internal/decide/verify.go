package decide

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// An Audit is what became of one level's evidence. sop.Verified describes the fields.
type Audit struct {
	Level   string
	Err     error
	Skipped string
}

// skipped is an error that neither accepts nor rejects.
type skipped string

func (s skipped) Error() string { return string(s) }

type verifier struct {
	*problem.Problem
	*resolver
	saved  *verdict.Verdict
	levels []level.Level
	found  map[string]error
}

// Verify checks the evidence of each level of a verdict against a history.
func Verify(ctx context.Context, h *history.History, v *verdict.Verdict) ([]Audit, error) {
	p, err := problem.Compile(h, v.Options)
	if err != nil {
		return nil, err
	}
	r := &verifier{Problem: p, resolver: newResolver(p), saved: v, found: map[string]error{}}
	for i, claim := range v.Levels {
		l, err := level.Parse(claim.Name)
		if err != nil {
			return nil, err
		}
		if v.Level(claim.Name) != &v.Levels[i] {
			return nil, fmt.Errorf("the verdict has %s twice", claim.Name)
		}
		r.levels = append(r.levels, l)
	}
	if v.Level(v.Required) == nil {
		return nil, fmt.Errorf("the verdict has no answer for its required level, %q", v.Required)
	}
	var audits []Audit
	for _, l := range r.levels {
		audit := Audit{Level: l.Name, Err: r.verify(ctx, l)}
		if wrong := r.checkHeadline(); l.Name == v.Required && wrong != nil {
			audit.Err = wrong
		}
		if reason, ok := errors.AsType[skipped](audit.Err); ok {
			audit.Err, audit.Skipped = nil, string(reason)
		} else if isLimit(audit.Err) {
			audit.Err, audit.Skipped = nil, "stopped by "+string(unknown("", audit.Err, false).Reason)
		}
		audits = append(audits, audit)
	}
	return audits, nil
}

func (r *verifier) checkHeadline() error {
	if own := r.saved.Level(r.saved.Required).Valid; r.saved.Valid != own {
		return fmt.Errorf("the verdict as a whole says %s, but this level, which it requires, says %s", r.saved.Valid, own)
	}
	// Of two levels that imply each other either may be named.
	expected := strongest(r.levels, r.saved)
	for _, name := range r.saved.Strongest {
		if claim := r.saved.Level(name); claim == nil || claim.Valid != verdict.Holds {
			return fmt.Errorf("the verdict calls %s strongest, but does not say that it holds", name)
		}
	}
	if len(r.saved.Strongest) != len(expected) || slices.ContainsFunc(expected, func(name string) bool {
		return !slices.ContainsFunc(r.saved.Strongest, func(claimed string) bool { return level.MustParse(claimed).Implies(level.MustParse(name)) })
	}) {
		return fmt.Errorf("the verdict calls %v strongest, but by its own answers that is %v", r.saved.Strongest, expected)
	}
	return nil
}

func (r *verifier) verify(ctx context.Context, l level.Level) error {
	if err, known := r.found[l.Name]; known {
		return err
	}
	r.found[l.Name] = errors.New("its evidence leads in a circle")
	var err error
	switch claim := r.saved.Level(l.Name); {
	case claim.Valid == verdict.Unknown:
		err = skipped("the verdict makes no claim")
	case claim.Valid == verdict.Holds && claim.Witness != nil:
		err = r.verifyWitness(ctx, l, claim.Witness)
	case claim.Valid == verdict.Violated && claim.Counterexample != nil:
		err = r.verifyCounterexample(ctx, l, claim.Counterexample)
	case claim.ImpliedBy != "":
		err = r.verifyImplication(ctx, l, claim)
	case claim.Valid == verdict.Holds:
		err = skipped("the verdict has no witness; save one with --witness")
	default:
		err = errors.New("the verdict has no counterexample")
	}
	r.found[l.Name] = err
	return err
}

func (r *verifier) verifyWitness(ctx context.Context, l level.Level, w *verdict.Witness) error {
	ordering, err := r.ordering(w)
	if err != nil {
		return err
	}
	return certify.Check(ctx, r.Problem, l, ordering)
}

func (r *verifier) verifyImplication(ctx context.Context, l level.Level, claim *verdict.Level) error {
	if premise := r.saved.Level(claim.ImpliedBy); premise == nil || premise.Valid != claim.Valid {
		return fmt.Errorf("it is said to follow from %s, for which the verdict has no such answer", claim.ImpliedBy)
	}
	other := level.MustParse(claim.ImpliedBy)
	if claim.Valid == verdict.Holds && !other.Implies(l) || claim.Valid == verdict.Violated && !l.Implies(other) {
		return fmt.Errorf("it does not follow from %s", other.Name)
	}
	if err := r.verify(ctx, other); err != nil {
		return fmt.Errorf("it follows from %s: %w", other.Name, err)
	}
	return nil
}

// verifyCounterexample decides the level again on the operations and their
// possible sources. A violation there is one of the whole history.
func (r *verifier) verifyCounterexample(ctx context.Context, l level.Level, c *verdict.Counterexample) error {
	var ids []problem.ID
	for _, op := range c.Ops {
		if id, counts := r.ids[op.Index]; counts {
			ids = append(ids, id)
		} else if !slices.ContainsFunc(r.History.Ops, func(own history.Op) bool { return own.Index == op.Index }) {
			return fmt.Errorf("the counterexample names operation %d, which is not in the history", op.Index)
		}
	}
	if c.Unshrunk {
		return skipped("the check was stopped before it had cut out a counterexample")
	}
	// The result of a type that does not overwrite may come of any update.
	part := r.Problem
	if r.Type.Overwrites {
		part = r.Cut(r.NewCloser(l).Sufficient(ids))
	}
	task := search.NewTask(part, l)
	for round := 0; ctx.Err() == nil; round++ {
		switch task.Refute(limit.Effort{Context: ctx, Round: round, Memory: limit.Memory(0)}).Valid {
		case verdict.Violated:
			return nil
		case verdict.Holds:
			return errors.New("the level holds on the counterexample's operations and their possible sources")
		default:
		}
	}
	return context.Cause(ctx)
}
