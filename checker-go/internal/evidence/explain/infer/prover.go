// Package infer finds proofs for the data types whose results come of replaying
// many updates. It takes the results of a few readers, gathers what they demand
// of the ordering until some demand cannot be met (saturate.go), splits into cases
// where none is left (cases.go), and keeps only what the contradiction rests on
// (support.go). All other operations stay in the history as they are, so a proof
// holds of the whole.
package infer

import (
	"context"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// MaxReaders is the most readers whose results a proof by cases takes.
const MaxReaders = 16

// A Prover looks for proofs that one problem violates one level.
type Prover struct {
	ctx   context.Context
	order *demand.Order
	// limit is the order's Work at which the current attempt ends.
	limit   int
	readers []demand.ID
	// thorough allows trying every replay, and splitting into cases.
	thorough bool
}

// NewProver prepares for attempts, which share their set-up.
func NewProver(ctx context.Context, p *problem.Problem, l level.Level) *Prover {
	return &Prover{ctx: ctx, order: demand.NewOrder(p, l)}
}

// Work counts the steps of all attempts so far.
func (p *Prover) Work() int { return p.order.Work }

// Exhausted reports whether the current attempt is over.
func (p *Prover) Exhausted() bool { return p.order.Work > p.limit || p.ctx.Err() != nil }

// Directly looks for a proof by the data type's own rule, without cases. It spends
// about so much work, and returns nil if it finds none.
func (p *Prover) Directly(readers []demand.ID, work int) []verdict.Step {
	return p.attempt(readers, work, false)
}

// Alone is Directly for a reader whose result contradicts the level's required edges by itself.
func (p *Prover) Alone(readers []demand.ID, work int) []verdict.Step {
	p.limit = p.order.Work + work
	for _, reader := range readers {
		unmet := func(d demand.Demand) bool {
			_, fails := p.order.Unmet(d)
			return fails
		}
		if p.Exhausted() {
			break
		}
		if slices.ContainsFunc(p.order.Demands(reader, nil), unmet) {
			return p.Directly([]demand.ID{reader}, work)
		}
	}
	return nil
}

// ByCases is Directly by all means. Given the work, and few updates, it finds a proof if there is one.
func (p *Prover) ByCases(readers []demand.ID, work int) []verdict.Step {
	// The result of an indeterminate operation counts once a case makes it happen.
	var optional []demand.ID
	for id := range demand.ID(len(p.order.Ops)) {
		if op := &p.order.Ops[id]; op.Reads() && op.Optional() {
			optional = append(optional, id)
		}
	}
	if len(optional) <= MaxReaders {
		readers = slices.Concat(readers, optional)
	}
	return p.attempt(readers, work, true)
}

func (p *Prover) attempt(readers []demand.ID, work int, thorough bool) []verdict.Step {
	p.readers, p.limit, p.thorough = slices.Compact(slices.Sorted(slices.Values(readers))), p.order.Work+work, thorough
	t := p.refute(&knowledge{Order: p.order, stated: map[demand.Fact]bool{}})
	if t == nil {
		return nil
	}
	return Settle(p.order, p.write(t, nil))
}
