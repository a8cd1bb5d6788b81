package explain_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// The likeliest false proof is nearly a true one: that of another level, or of the
// history less one operation, perhaps with a slip. Whatever passes must also be fit to tell.
func TestNoProofOnRegistersPassesWhereTheLevelHolds(t *testing.T) {
	holds := func(p *problem.Problem, l level.Level) bool {
		return search.Decide(p, l, limit.Effort{Context: t.Context(), Memory: limit.Memory(0)}).Valid == verdict.Holds
	}
	forged := 0
	eachRegisterCase(t, 150, 12, func(c tinyCase) {
		donor := c
		if c.dice.Chance(0.5) {
			dropped := problem.ID(c.dice.IntN(len(c.Ops) + 1))
			donor.Problem = c.Cut(slices.DeleteFunc(c.Around([]problem.ID{0}, len(c.Ops)), func(id problem.ID) bool { return id == dropped }))
		} else {
			donor.level = random.Pick(c.dice, level.Named()[:3]...)
		}
		if len(donor.Ops) == 0 || holds(donor.Problem, donor.level) {
			return
		}
		example := donor.counterexample()
		for slips := range 12 {
			attempt := &verdict.Counterexample{Proof: example.Steps()}
			for range (slips + 3) / 4 {
				attempt.Proof = slipped(c, attempt.Proof)
			}
			complete, err := refute.Check(t.Context(), c.Problem, c.level, attempt)
			require.False(t, complete && !c.violated, "%s\n%+v", c, attempt.Proof)
			if err == nil {
				require.NotEmpty(t, explain.Account(c.Problem, c.level, attempt).Summary)
			} else if !c.violated {
				forged++
			}
		}
	})
	require.Greater(t, forged, 100)
}

// slipped returns a proof with one thing changed, in it or in one of its cases.
func slipped(c tinyCase, proof []verdict.Step) []verdict.Step {
	if proof = slices.Clone(proof); len(proof) == 0 {
		return nil
	}
	d, at := c.dice, c.dice.IntN(len(proof))
	anyOp := c.Index(problem.ID(d.IntN(len(c.Ops)+1) - 1))
	s := &proof[at]
	if s.Cases = slices.Clone(s.Cases); len(s.Cases) > 0 && d.Chance(0.8) {
		switch one := d.IntN(len(s.Cases)); d.IntN(4) {
		case 0:
			s.Cases = slices.Delete(s.Cases, one, one+1)
		case 1:
			s.Cases[one].Alike = append(slices.Clip(s.Cases[one].Alike), anyOp)
		default:
			s.Cases[one].Proof = slipped(c, s.Cases[one].Proof)
		}
		return proof
	}
	switch d.IntN(4) {
	case 0:
		return slices.Delete(proof, at, at+1)
	case 1:
		s.Because = random.Pick(d, verdict.RealTime, verdict.Session, verdict.Due, verdict.FinalRead, verdict.ReadsFrom, verdict.Superseded,
			verdict.NotYetOverwritten, verdict.Overwritten, verdict.Circular, verdict.AgainstRealTime, verdict.SharedSource, verdict.NoSource,
			verdict.NoSourceLeft, verdict.NoOrderLeft, verdict.NoOverwriterLeft, verdict.ManyValues, verdict.Exhausted)
	default:
		*random.Pick(d, &s.Before, &s.After, &s.Via) = anyOp
	}
	return proof
}
