package decide

import (
	"context"
	"time"

	"sop.example/sop/checker-go/internal/evidence/totals"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

func (c *check) verdict(ctx context.Context) (*verdict.Verdict, error) {
	v := &verdict.Verdict{Required: c.Required, Options: c.Semantics, Stats: c.problem.Stats, Totals: totals.Of(c.problem)}
	// A shrink that is cut short needs a moment to write down what it has.
	graceEnds := time.Time{}
	for _, l := range c.Levels {
		if graceEnds.IsZero() && ctx.Err() != nil {
			graceEnds = time.Now().Add(c.grace())
		}
		grace := c.grace()
		if !graceEnds.IsZero() {
			grace = time.Until(graceEnds)
		}
		answer, err := c.answer(ctx, c.find(func(e *entry) bool { return e.asked && e.Name == l.Name }), grace)
		if err != nil {
			return nil, err
		}
		v.Levels = append(v.Levels, answer)
	}
	v.Valid, v.Strongest = v.Level(c.Required).Valid, strongest(c.Levels, v)
	var err error
	if v.Warnings, err = c.warnings(ctx, v); err != nil {
		return nil, err
	}
	if c.MeasureStaleness {
		v.Staleness, err = c.measureStaleness(ctx)
	}
	return v, err
}

func (c *check) grace() time.Duration { return min(time.Since(c.began)/30, 200*time.Millisecond) }

func (c *check) answer(ctx context.Context, e *entry, grace time.Duration) (verdict.Level, error) {
	if e.valid == verdict.Unknown {
		return unknown(e.Name, e.stopped, c.Type == model.Register && c.problem.RepeatsValues()), nil
	}
	answer := verdict.Level{Name: e.Name, Valid: e.valid}
	var err error
	switch speaker := c.speaker(e); {
	case speaker != e:
		answer.ImpliedBy = speaker.Name
	case e.valid == verdict.Violated:
		answer.Counterexample, err = c.counterexample(ctx, e, grace)
	case c.Witness:
		answer.Witness, err = c.witness(ctx, e)
	}
	return answer, err
}

func strongest(levels []level.Level, v *verdict.Verdict) (names []string) {
	var holding []level.Level
	for _, l := range levels {
		if v.Level(l.Name).Valid == verdict.Holds {
			holding = append(holding, l)
		}
	}
	for _, l := range level.Strongest(holding) {
		names = append(names, l.Name)
	}
	return names
}
