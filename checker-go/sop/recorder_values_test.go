package sop_test

import (
	"math/big"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/sop"
)

type (
	Inner    struct{ ID int }
	Other    struct{ ID int }
	shadowed struct {
		Inner
		ID int
	}
	ambiguous struct {
		Inner
		Other
	}
	skipped struct {
		ID   int
		Note int `edn:"-"`
	}
	omitted struct {
		Items []int `edn:",omitempty"`
	}
	oneName struct {
		A int `edn:"n"`
		B int `edn:"n"`
	}
	asSet struct {
		Items []int `edn:",set"`
	}
	embedsPointer struct{ *Inner }
	holder        struct{ Held any }
	pending       struct{}
	deleted       struct{}
	halved        int
	rounded       struct{ exact int }
	stamped       struct {
		time.Time
		ID int
	}
)

func (h halved) MarshalEDN() ([]byte, error)  { return edn.Marshal([]int{int(h) / 2}) }
func (r rounded) MarshalEDN() ([]byte, error) { return edn.Marshal(r.exact / 2) }

// anyValue draws from so few values that pairs often collide in EDN. No two of
// them differ only by a documented equality.
func anyValue(d random.Dice, depth int) any {
	a, b := d.IntN(2), d.IntN(2)
	leaves := []any{
		Inner{a}, Other{a}, shadowed{Inner{a}, b}, ambiguous{Inner{a}, Other{b}}, skipped{a, b}, oneName{a, b},
		omitted{[][]int{nil, {}}[a]}, asSet{[]int{a, b}}, embedsPointer{&Inner{a}}, pending{}, deleted{}, halved(a), rounded{a},
		stamped{time.Unix(0, 0), a}, time.Unix(0, int64(a)), map[string]bool{"a": a == 0}, map[string]bool{}, map[string]int{}, map[string]struct{}{"a": {}},
		map[edn.Keyword]int{"iD": a}, []byte{byte(a)}, "a", edn.Keyword("a"), edn.Symbol("a"), 5 + a, 5.5 + float64(a), a == 0, edn.Symbol("true"),
		new(big.Float).SetPrec(300).Add(big.NewFloat(1), big.NewFloat(float64(a)*1e-80)), edn.Tag{Tagname: "t", Value: a},
	}
	if depth == 0 {
		return random.Pick(d, leaves...)
	}
	inner := anyValue(d, depth-1)
	return random.Pick[any](d, []any{inner}, holder{inner}, map[string]any{"k": inner})
}

func TestValuesThatDifferStayApartOrAreRefused(t *testing.T) {
	outcomes := map[string]int{}
	for seed := range 10_000 {
		d := random.Seeded(seed)
		depth := random.Pick(d, 0, 0, 1, 2)
		first, second := anyValue(d, depth), anyValue(d, depth)
		var r sop.Recorder
		r.Write(0, "x", first).OK()
		r.Write(0, "x", second).OK()
		h, err := r.History()
		if err != nil {
			outcomes["refused"]++
			continue
		}
		equal := h.Ops[0].Wrote == h.Ops[1].Wrote
		require.Equal(t, reflect.DeepEqual(first, second), equal, "%#v and %#v", first, second)
		outcomes[map[bool]string{true: "equal", false: "apart"}[equal]]++
	}
	assert.Greater(t, outcomes["equal"], 50)
	assert.Greater(t, outcomes["refused"], 50)
	assert.Greater(t, outcomes["apart"], 5*outcomes["refused"])
}

func TestValuesThatEDNConfusesAreRefusedWhereverTheyMeet(t *testing.T) {
	a, b := skipped{1, 1}, skipped{1, 2}
	for name, record := range map[string]func(*sop.Recorder){
		"a read":      func(r *sop.Recorder) { r.Write(0, "x", a).OK(); r.Read(0, "x").Observed(&b) },
		"a CAS":       func(r *sop.Recorder) { r.CAS(0, "x", a, b).OK() },
		"keys":        func(r *sop.Recorder) { r.Write(0, a, 1).OK(); r.Write(0, b, 1).OK() },
		"processes":   func(r *sop.Recorder) { r.Write(a, "x", 1).OK(); r.Write(b, "x", 1).OK() },
		"in a slice":  func(r *sop.Recorder) { r.Add(0, "x", a).OK(); r.Read(0, "x").Observed([]skipped{b}) },
		"in a set":    func(r *sop.Recorder) { r.Add(0, "x", a).OK(); r.Read(0, "x").Observed(map[skipped]bool{b: true}) },
		"in a drain":  func(r *sop.Recorder) { r.Enqueue(0, "x", a).OK(); r.Drain(0, "x").Observed(&[]any{b}) },
		"in a nested": func(r *sop.Recorder) { r.Add(0, "x", a).OK(); r.Read(0, "x").Observed(new(any([]any{b}))) },
	} {
		var r sop.Recorder
		record(&r)
		_, err := r.History()
		assert.ErrorContains(t, err, "cannot be told apart", name)
	}
}

func TestDocumentedEqualitiesHoldAtAnyDepth(t *testing.T) {
	type name string
	now := time.Now()
	for _, pair := range [][2]any{
		{int8(7), uint64(7)},
		{big.NewInt(7), int32(7)},
		{float32(0.1), 0.1},
		{name("a"), "a"},
		{[2]int{1, 2}, []any{1, 2}},
		{&Inner{1}, Inner{1}},
		{(*Inner)(nil), []int(nil)},
		{map[string]int(nil), nil},
		{now, now.Round(0).In(time.FixedZone("", 3600))},
	} {
		for _, wrap := range []func(any) any{func(v any) any { return v }, func(v any) any { return holder{[]any{v}} }} {
			h := recorded(t, func(r *sop.Recorder) { r.CAS(0, "x", wrap(pair[0]), wrap(pair[1])).OK() })
			assert.Equal(t, h.Ops[0].Read, h.Ops[0].Wrote, "%#v", pair)
		}
	}
}
