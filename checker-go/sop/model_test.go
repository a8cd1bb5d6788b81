package sop_test

import (
	"bytes"
	"fmt"
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/sop"
)

type (
	cellInput struct {
		key   string
		write bool
		value int
	}
	cellModel = sop.Model[int, cellInput, int]
	cellOp    = sop.Operation[cellInput, int]
)

func cell() cellModel {
	return cellModel{
		Init: func() int { return 0 },
		Step: func(state int, input cellInput, output int) (bool, int) {
			if input.write {
				return true, input.value
			}
			return output == state, state
		},
		Partition: func(input cellInput) any { return input.key },
	}
}

func put(client, value int, call, returned int64) cellOp {
	return cellOp{ClientID: client, Input: cellInput{"x", true, value}, Call: call, Return: returned}
}

func get(client, value int, call, returned int64) cellOp {
	return cellOp{ClientID: client, Input: cellInput{key: "x"}, Output: value, Call: call, Return: returned}
}

func checkModel[S, I, O any](t *testing.T, m sop.Model[S, I, O], options sop.Options, ops ...sop.Operation[I, O]) (*sop.History, *sop.Verdict, error) {
	t.Helper()
	h, err := m.History(ops)
	if err != nil {
		return nil, nil, err
	}
	v, err := sop.Check(t.Context(), h, options)
	return h, v, err
}

func answers(v *sop.Verdict) (words []string) {
	for _, l := range v.Levels {
		words = append(words, fmt.Sprint(l.Name, " ", l.Valid))
	}
	return words
}

func TestModelHasTheSerialLevels(t *testing.T) {
	stale := []cellOp{get(1, 0, 30, 40), put(0, 1, 10, 20)}
	_, v, err := checkModel(t, cell(), sop.Options{}, stale...)
	require.NoError(t, err)
	assert.Equal(t, []string{"linearizable violated", "sequential holds"}, answers(v))

	m := cell()
	m.ReadOnly = func(input cellInput, _ int) bool { return !input.write }
	_, v, err = checkModel(t, m, sop.Options{Levels: []string{"all"}}, stale...)
	require.NoError(t, err)
	assert.Equal(t, []string{"linearizable violated", "regular-sequential holds", "sequential holds", "per-key-sequential holds"}, answers(v))

	_, _, err = checkModel(t, m, sop.Options{Require: "causal"}, stale...)
	assert.ErrorContains(t, err, "it has linearizable, regular-sequential, sequential, per-key-sequential")
}

func TestOperationsHaveTheCallersTimes(t *testing.T) {
	lost := put(0, 1, 10, 11)
	lost.Indeterminate = true
	for name, c := range map[string]struct {
		ops  []cellOp
		want string
	}{
		"one after another":                 {[]cellOp{put(0, 1, 10, 20), get(1, 0, 21, 30)}, "violated"},
		"equal times overlap":               {[]cellOp{put(0, 1, 10, 20), get(1, 0, 20, 30)}, "holds"},
		"even without clients":              {[]cellOp{put(0, 1, 10, 20), get(0, 0, 20, 30)}, "holds"},
		"without clients, any may overlap":  {[]cellOp{put(0, 1, 10, 25), get(0, 1, 20, 30)}, "holds"},
		"no answer, and a late effect":      {[]cellOp{lost, get(0, 0, 20, 30), get(0, 1, 40, 50)}, "holds"},
		"no answer, and no effect":          {[]cellOp{lost, get(0, 0, 20, 30)}, "holds"},
		"no answer, and an effect too soon": {[]cellOp{lost, get(1, 1, 1, 9)}, "violated"},
	} {
		_, v, err := checkModel(t, cell(), sop.Options{}, c.ops...)
		require.NoError(t, err, name)
		assert.Equal(t, c.want, v.Valid.String(), name)
	}
}

func TestModelHasEvidenceInItsOwnWords(t *testing.T) {
	m := cell()
	m.DescribeOperation = func(input cellInput, output int) string {
		if input.write {
			return fmt.Sprintf("store(%q, %d)", input.key, input.value)
		}
		return fmt.Sprintf("load(%q) = %d", input.key, output)
	}
	h, v, err := checkModel(t, m, sop.Options{Witness: true}, get(1, 1, 50, 60), put(0, 1, 10, 20), put(0, 2, 30, 40))
	require.NoError(t, err)
	assert.Equal(t, []int64{1, 0, 2}, v.Level("sequential").Witness.Order)
	assert.Equal(t, int64(0), v.Level("linearizable").Counterexample.Culprit)

	var text, page, saved bytes.Buffer
	require.NoError(t, sop.WriteVerdict(&text, h, v, sop.Output{Width: 200}))
	assert.Contains(t, text.String(), `load("x") = 1`)
	require.NoError(t, sop.WriteReport(&page, h, v, ""))
	assert.Contains(t, page.String(), `load(\"x\") = 1`)

	require.NoError(t, sop.WriteVerdict(&saved, h, v, sop.Output{Format: sop.EDN}))
	v, _, err = sop.ReadVerdict(&saved)
	require.NoError(t, err)
	results, err := sop.Verify(t.Context(), h, v)
	require.NoError(t, err)
	assert.Equal(t, []sop.Verified{{Level: "linearizable"}, {Level: "sequential"}}, results)

	v.Level("sequential").Witness.Order = []int64{1, 2, 0}
	results, err = sop.Verify(t.Context(), h, v)
	require.NoError(t, err)
	assert.Error(t, results[1].Err)
}

func TestModelsMistakesAreErrors(t *testing.T) {
	const onThird = `the model panicked on operation 2 (input {:key "x", :value 7, :write true}, output 0): boom`
	boomIf := func(condition bool) {
		if condition {
			panic("boom")
		}
	}
	for _, c := range []struct {
		want  string
		spoil func(*cellModel)
	}{
		{"needs Init", func(m *cellModel) { m.Init = nil }},
		{"either Step or Steps", func(m *cellModel) { m.Step = nil }},
		{"cannot have ReadOnly", func(m *cellModel) {
			m.Step, m.Steps, m.ReadOnly = nil, func(int, cellInput, int) []int { return nil }, func(cellInput, int) bool { return true }
		}},
		{"read-only, but its step changed the state", func(m *cellModel) { m.ReadOnly = func(cellInput, int) bool { return true } }},
		{"panicked on its initial state: boom", func(m *cellModel) { m.Init = func() int { panic("boom") } }},
		{"unhashable", func(m *cellModel) { m.Partition = func(cellInput) any { return []int{} } }},
		{onThird, func(m *cellModel) {
			m.Step = func(_ int, input cellInput, _ int) (bool, int) { boomIf(input.value == 7); return true, 0 }
		}},
		{onThird, func(m *cellModel) { m.Partition = func(input cellInput) any { boomIf(input.value == 7); return 0 } }},
		{onThird, func(m *cellModel) {
			m.Equal, m.Hash = func(a, b int) bool { return a == b }, func(state int) uint64 { boomIf(state == 7); return 0 }
		}},
	} {
		// A long history is checked on other goroutines.
		for _, length := range []int64{0, 3000} {
			m, ops := cell(), []cellOp{put(0, 1, 1, 2), get(0, 1, 3, 4), put(0, 7, 5, 6), get(0, 9, 7, 8)}
			for i := range length {
				ops = append(ops, cellOp{ClientID: 1, Input: cellInput{key: fmt.Sprint(i % 4)}, Call: 2 * i, Return: 2*i + 1})
			}
			c.spoil(&m)
			_, _, err := checkModel(t, m, sop.Options{}, ops...)
			require.ErrorContains(t, err, c.want)
			require.NotErrorIs(t, err, sop.ErrInternal)
		}
	}

	_, _, err := checkModel(t, cell(), sop.Options{}, put(1, 1, 10, 30), put(1, 2, 20, 40), put(2, 2, 20, 40))
	require.ErrorContains(t, err, "calls operation 1 before its operation 0 has returned")
	_, _, err = checkModel(t, cell(), sop.Options{Semantics: sop.Semantics{Initial: "1"}}, put(1, 1, 10, 30))
	assert.ErrorContains(t, err, "has an initial state of its own")
}

func TestStepThatChangesItsStateIsAnError(t *testing.T) {
	for _, copies := range []bool{true, false} {
		_, _, err := checkModel(t, sop.Model[map[int]bool, int, struct{}]{
			Init: func() map[int]bool { return map[int]bool{} },
			Step: func(state map[int]bool, input int, _ struct{}) (bool, map[int]bool) {
				if copies {
					state = maps.Clone(state)
				}
				state[input] = true
				return true, state
			},
		}, sop.Options{}, sop.Operation[int, struct{}]{Input: 1})
		if copies {
			require.NoError(t, err)
		} else {
			require.ErrorContains(t, err, "changed the state that it was given, on operation 0")
		}
	}
}
