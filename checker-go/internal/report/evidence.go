package report

import (
	"slices"

	"sop.example/sop/checker-go/verdict"
)

// Evidence returns the level whose evidence serves for the named one: itself,
// or the one that implies its answer. It returns nil for a level not in v.
func Evidence(v *verdict.Verdict, name string) *verdict.Level {
	l := v.Level(name)
	// The bound keeps a damaged verdict from leading in a circle.
	for range v.Levels {
		if l == nil || l.Counterexample != nil || l.Witness != nil || v.Level(l.ImpliedBy) == nil {
			break
		}
		l = v.Level(l.ImpliedBy)
	}
	return l
}

// MainViolation returns the level with the counterexample that matters most:
// the required level's, else the first. It returns nil if there is none.
func MainViolation(v *verdict.Verdict) *verdict.Level {
	if l := Evidence(v, v.Required); l != nil && l.Counterexample != nil {
		return l
	}
	for i := range v.Levels {
		if v.Levels[i].Counterexample != nil {
			return &v.Levels[i]
		}
	}
	return nil
}

// WithoutWitnesses returns a copy of v that is short enough to print.
func WithoutWitnesses(v *verdict.Verdict) *verdict.Verdict {
	bare := *v
	bare.Levels = slices.Clone(v.Levels)
	for i := range bare.Levels {
		bare.Levels[i].Witness = nil
	}
	return &bare
}

// Indexes names the operations of a counterexample.
func Indexes(c *verdict.Counterexample) []int64 {
	indexes := make([]int64, len(c.Ops))
	for i, op := range c.Ops {
		indexes[i] = op.Index
	}
	return indexes
}

// Labels gives, by index, the counterexample's own words for its operations.
func Labels(c *verdict.Counterexample) map[int64]string {
	labels := map[int64]string{}
	for _, op := range c.Ops {
		if op.Text != "" {
			labels[op.Index] = Inert(op.Text)
		}
	}
	return labels
}
