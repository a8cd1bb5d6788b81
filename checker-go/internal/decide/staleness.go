package decide

import (
	"context"
	"errors"
	"math"
	"time"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/verdict"
)

// A bracket holds the least bound of one kind: all below low are too tight, and
// high is enough.
type bracket struct {
	low, high int64
	semantics func(bound int64) verdict.Semantics
}

// measureStaleness bisects each bound. One that makes nothing due leaves causal,
// and a tighter one only adds edges.
func (c *check) measureStaleness(ctx context.Context) (*verdict.Staleness, error) {
	if valid := c.equivalent(causal).valid; valid != verdict.Holds {
		return &verdict.Staleness{Valid: valid}, nil
	}
	versions := &bracket{high: int64(len(c.problem.Ops)), semantics: func(bound int64) verdict.Semantics {
		return verdict.Semantics{StalenessVersions: new(int(bound))}
	}}
	delay := &bracket{high: timeSpan(c.problem), semantics: func(bound int64) verdict.Semantics {
		return verdict.Semantics{StalenessTime: new(time.Duration(bound))}
	}}
	if c.equivalent(linearizable).valid == verdict.Holds {
		versions.high, delay.high = 0, 0
	}
	var err error
	for round := 0; err == nil && (versions.low < versions.high || delay.low < delay.high); round++ {
		if err = c.narrow(ctx, versions, round); err == nil {
			err = c.narrow(ctx, delay, round)
		}
	}
	measured := &verdict.Staleness{Versions: new(int(versions.high))}
	if c.problem.History.Timed {
		measured.Time = new(time.Duration(delay.high))
	}
	if err == nil {
		measured.Valid = verdict.Holds
	} else if errors.Is(err, limit.ErrInternal) {
		return nil, err
	}
	return measured, nil
}

// narrow steps over a bound that this round cannot decide, to improve on the high end.
func (c *check) narrow(ctx context.Context, b *bracket, round int) error {
	const undecidedPerRound = 4
	for floor, undecided := b.low, 0; floor < b.high && undecided < undecidedPerRound; {
		bound := floor + (b.high-floor)/2
		// The answer is usually far nearer to 0 than to the whole history's span.
		if geometric := int64(math.Sqrt(float64(floor+1) * float64(b.high))); b.high > 4*(floor+1) {
			bound = geometric
		}
		c.announce(ctx, boundedStaleness)
		result, err := c.attempt(ctx, search.NewTask(c.problem.WithBounds(b.semantics(bound)), boundedStaleness), round)
		switch {
		case err != nil:
			return err
		case result.Valid == verdict.Holds:
			b.high = bound
		case result.Valid == verdict.Violated:
			b.low, floor = bound+1, bound+1
		default:
			floor, undecided = bound+1, undecided+1
		}
	}
	return nil
}

// timeSpan is the longest that any operation began after another had ended.
func timeSpan(p *problem.Problem) int64 {
	if !p.History.Timed || len(p.ByEnd()) == 0 {
		return 0
	}
	firstEnd, lastStart := int64(math.MaxInt64), int64(math.MinInt64)
	for id := range p.Ops {
		op := p.Origin(&p.Ops[id])
		if lastStart = max(lastStart, op.StartTime); !p.Ops[id].Optional() {
			firstEnd = min(firstEnd, op.EndTime)
		}
	}
	return max(0, lastStart-firstEnd)
}
