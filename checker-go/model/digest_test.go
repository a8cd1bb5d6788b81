package model

import (
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestStatesShareAFingerprintOnlyIfEqual(t *testing.T) {
	type (
		name string
		pair struct{ a, b any }
		node struct {
			value int
			next  *node
		}
	)
	deep := func(last int) *node {
		list := &node{value: last}
		for range 2 * digestDepth {
			list = &node{next: list}
		}
		return list
	}
	one, otherOne := 1, 1
	states := func() []any {
		return []any{
			nil, false, true, 0, 1, int64(1), uint(1), 1.0, math.Inf(1), 1i, 2i, "", "a", "\x00a", name("a"), strings.Repeat("a", 8), strings.Repeat("a", 9),
			[]int(nil), []int{}, []int{0}, []int{0, 0}, []int{1, 2}, []int{2, 1}, [][]int{{1}, {2}}, [][]int{{1, 2}}, [][]int{{1, 2}, nil},
			map[int]int(nil), map[int]int{}, map[int]int{1: 2}, map[int]int{2: 1}, map[int]int{1: 1, 2: 2}, map[int]int{1: 2, 2: 1},
			map[*int]bool{&one: true}, map[*int]bool{&otherOne: true}, pair{"a", "b"}, pair{"ab", ""}, pair{nil, 0}, pair{0, nil}, pair{0, false},
			deep(1), deep(2),
		}
	}
	table := newStateTable[any](nil, func(any) uint64 { return 0 })
	for i, a := range states() {
		for j, b := range states() {
			assert.Equal(t, i == j, table.fingerprint(Fingerprint{}, &a) == table.fingerprint(Fingerprint{}, &b), "%#v and %#v", a, b)
			// Without the interface around them, more are digested whole.
			first, second := digester{followsPointers: true}, digester{followsPointers: true}
			same := first.digest(reflect.ValueOf(a), digestDepth) == second.digest(reflect.ValueOf(b), digestDepth)
			if reflect.TypeOf(a) == reflect.TypeOf(b) && !first.partial && !second.partial {
				assert.Equal(t, i == j, same, "%#v and %#v", a, b)
			}
		}
	}
}
