package explain_test

import (
	"bytes"
	"fmt"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// The proofs of the levels that a history violates come closest to one of a level that it meets.
func TestNoProofIsAcceptedWhereTheLevelHolds(t *testing.T) {
	tried := 0
	eachTinyCase(t, 30, func(t *testing.T, c tinyCase) {
		if !c.violated {
			return
		}
		proof := c.counterexample().Proof
		for _, l := range c.dice.SomeLevels(4) {
			for round := 0; round < 8 && c.reference.Decide(l) == verdict.Holds; round++ {
				forged := &verdict.Counterexample{Proof: proof}
				for range round % 4 {
					forged.Proof = c.altered(forged.Proof)
				}
				complete, _ := refute.Check(t.Context(), c.Problem, l, forged)
				tried++
				require.False(t, complete, "%s holds, but this passes: %+v\n%s", l.Name, forged.Proof, c)
			}
		}
	})
	assert.Greater(t, tried, 100)
}

// altered drops a step, or changes one of its fields.
func (c tinyCase) altered(proof []verdict.Step) []verdict.Step {
	if len(proof) == 0 {
		return nil
	}
	proof = slices.Clone(proof)
	at, d := c.dice.IntN(len(proof)), c.dice
	step, index := &proof[at], c.Index(int32(d.IntN(len(c.Ops)+1)-1))
	switch d.IntN(7) {
	case 0:
		step.Before = index
	case 1:
		step.After = index
	case 2:
		step.Via = index
	case 3:
		step.Before, step.After = step.After, step.Before
	case 4:
		step.Because = random.Pick(d, verdict.RealTime, verdict.Session, verdict.Due, verdict.FinalRead, verdict.BeganLater,
			verdict.Seen, verdict.Unseen, verdict.Replayed, verdict.Missed, verdict.OutOfReach, verdict.Reordered, verdict.NoFit, verdict.NoOrder,
			verdict.Circular, verdict.SeenOrNot, verdict.NoOrderLeft, verdict.NoElementLeft)
	case 5:
		step.Cases = step.Cases[:len(step.Cases)/2]
	default:
		return slices.Delete(proof, at, at+1)
	}
	return proof
}

func TestVerifyAcceptsEachVerdictAndNoAlteredOne(t *testing.T) {
	fields := map[string]bool{}
	eachTinyCase(t, 8, func(t *testing.T, c tinyCase) {
		h := c.History
		checked, err := sop.Check(t.Context(), h, sop.Options{Levels: []string{c.level.Name}, Semantics: c.Semantics, Witness: true})
		require.NoError(t, err)
		var saved bytes.Buffer
		require.NoError(t, sop.WriteVerdict(&saved, h, checked, sop.Output{Format: random.Pick(c.dice, sop.EDN, sop.JSON)}))
		v, _, err := sop.ReadVerdict(&saved)
		require.NoError(t, err)
		accepted := func() bool {
			results, err := sop.Verify(t.Context(), h, v)
			return err == nil && results[0].Err == nil && results[0].Skipped == ""
		}
		require.True(t, accepted(), "%s", c)
		if c.violated {
			alterEachField("", reflect.ValueOf(struct{ Counterexample, Totals any }{v.Levels[0].Counterexample, v.Totals}), func(field string) {
				fields[field] = true
				require.False(t, accepted(), "%s was altered: %s\n%s", field, c, checked.Levels[0].Counterexample.Explanation)
			})
		}
	})
	assert.Greater(t, len(fields), 25)
}

// alterEachField calls try with one number, flag or text changed at a time.
func alterEachField(path string, v reflect.Value, try func(path string)) {
	if v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface {
		if !v.IsNil() {
			alterEachField(path, v.Elem(), try)
		}
		return
	}
	was := reflect.ValueOf(v.Interface())
	switch v.Kind() {
	case reflect.Struct:
		for i := range v.NumField() {
			alterEachField(fmt.Sprint(path, ".", v.Type().Field(i).Name), v.Field(i), try)
		}
		return
	case reflect.Slice:
		for i := range v.Len() {
			alterEachField(path, v.Index(i), try)
		}
		return
	case reflect.Bool:
		v.SetBool(!v.Bool())
	case reflect.String:
		v.SetString(v.String() + "1")
	case reflect.Float64:
		v.SetFloat(v.Float() + 1)
	default:
		v.SetInt(v.Int() + 1)
	}
	try(path)
	v.Set(was)
}

func TestAFalseViolationIsAnInternalError(t *testing.T) {
	eachTinyCase(t, 10, func(t *testing.T, c tinyCase) {
		if !c.violated && len(c.ByEnd()) > 0 {
			_, err := explain.Counterexample(t.Context(), explain.Violation{Level: c.level, Refuted: c.level, Part: c.Problem}, limit.Memory(0))
			require.ErrorIs(t, err, limit.ErrInternal, "%s", c)
		}
	})
}
