// Package refute checks the proof of a violation against the history and the
// definition of its level. It looks for nothing, and shares no code with the
// engines.
//
// A proof supposes that the level holds, so that some ordering meets it. Each
// step states a fact about that ordering, and the last one a contradiction. A
// contradiction may split into cases, each of which has a proof of its own. So a
// proof is a tree, and a branch is what is known on one path from its root.
package refute

import (
	"context"
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A rule accepts a step, and adds what it states to the branch, or says why not.
type rule func(*branch, *verdict.Step) error

// ruleFor returns the rule of a reason, or nil if the data type has none.
func (c *checker) ruleFor(because verdict.Because) rule {
	if general := orderingRule(because); general != nil {
		return general
	}
	if c.Type.Overwrites {
		return registerRule(because)
	}
	return replayRule(because)
}

// Check replays a counterexample's proof on the problem of a whole history. It
// returns the first step that does not follow, or the context's error. The proof
// is complete unless some case rests on the word of a search.
func Check(ctx context.Context, p *problem.Problem, l level.Level, c *verdict.Counterexample) (complete bool, err error) {
	checker := newChecker(ctx, p, l)
	err = checker.check(c)
	return err == nil && !checker.searched, err
}

// CheckSketch is Check for a proof by the first release, which may pass over
// sources in silence. It catches a false step, but proves nothing.
func CheckSketch(ctx context.Context, p *problem.Problem, l level.Level, c *verdict.Counterexample) error {
	checker := newChecker(ctx, p, l)
	checker.trustsSources = true
	return checker.check(c)
}

// A checker holds what all the branches of a proof share.
type checker struct {
	*problem.Problem
	ctx      context.Context
	level    level.Level
	rules    []level.Rule
	names    *problem.Names
	operands map[problem.ID]*operand
	offering map[problem.Symbol][]problem.ID
	// bare is what the level alone says of an ordering, once a replayRule has needed it.
	bare *demand.Order
	// searched says that some branch ended in verdict.Exhausted.
	searched bool
	// trustsSources grants that a reader had any source that a step says it had.
	trustsSources bool
}

func newChecker(ctx context.Context, p *problem.Problem, l level.Level) *checker {
	return &checker{
		Problem: p, ctx: ctx, level: l, rules: l.Rules(), names: p.Names(),
		operands: map[problem.ID]*operand{}, offering: map[problem.Symbol][]problem.ID{},
	}
}

func (c *checker) check(counterexample *verdict.Counterexample) error {
	if len(counterexample.Proof) > 0 && len(counterexample.Candidates) > 0 {
		return errors.New("it has both a proof and candidates")
	}
	return (&branch{checker: c}).follow(counterexample.Steps())
}

// follow accepts steps that end in a contradiction.
func (b *branch) follow(proof []verdict.Step) error {
	if len(proof) == 0 {
		return errors.New("a proof has no steps")
	}
	for i := range proof {
		if b.ctx.Err() != nil {
			return context.Cause(b.ctx)
		}
		if err := b.take(&proof[i], i == len(proof)-1); err != nil {
			return fmt.Errorf("step %d (%s): %w", i+1, proof[i].Because, err)
		}
	}
	return nil
}

func (b *branch) take(step *verdict.Step, last bool) error {
	accept := b.ruleFor(step.Because)
	switch {
	case accept == nil:
		return fmt.Errorf("the model %s has no such reason", b.Type.Name)
	case step.Because.Contradiction() != last:
		return errors.New("a proof has one contradiction, as its last step")
	}
	if err := accept(b, step); err != nil || !last {
		return err
	}
	return b.allHappened()
}

// unless returns the complaint as an error, unless the condition holds.
func unless(holds bool, complaint string) error {
	if holds {
		return nil
	}
	return errors.New(complaint)
}
