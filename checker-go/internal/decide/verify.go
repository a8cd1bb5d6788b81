package decide

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// An Audit is what became of one level's evidence. sop.Verified describes the fields.
type Audit struct {
	Level    string
	Err      error
	Skipped  string
	Searched bool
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
	// searched has the levels whose evidence had to be searched for again.
	searched map[string]bool
}

// Verify checks the evidence of each level of a verdict against a history.
func Verify(ctx context.Context, h *history.History, v *verdict.Verdict) ([]Audit, error) {
	p, err := problem.Compile(h, v.Options)
	if err != nil {
		return nil, err
	}
	r := &verifier{Problem: p, resolver: newResolver(p), saved: v, found: map[string]error{}, searched: map[string]bool{}}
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
		if audit.Searched = r.searched[l.Name]; l.Name == v.Required {
			audit.Err = gravest(r.checkHeadline(), audit.Err, r.checkFigures(ctx))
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

// gravest returns the first error that rejects, or else the first that does not.
func gravest(errs ...error) error {
	for _, err := range errs {
		if _, open := errors.AsType[skipped](err); err != nil && !open && !isLimit(err) {
			return err
		}
	}
	return cmp.Or(errs...)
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
	case !hasFittingEvidence(claim):
		err = fmt.Errorf("its evidence is not that of a level which is %s", claim.Valid)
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

// hasFittingEvidence reports whether a level has no more than one piece of evidence, of its answer's kind.
func hasFittingEvidence(claim *verdict.Level) bool {
	switch {
	case claim.Witness != nil:
		return claim.Valid == verdict.Holds && claim.Counterexample == nil && claim.ImpliedBy == ""
	case claim.Counterexample != nil:
		return claim.Valid == verdict.Violated && claim.ImpliedBy == ""
	default:
		return claim.Valid != verdict.Unknown || claim.ImpliedBy == ""
	}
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
	r.searched[l.Name] = r.searched[other.Name]
	return nil
}
