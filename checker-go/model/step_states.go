package model

import (
	"hash/maphash"
	"math"
	"reflect"
)

// A stateTable numbers the states of a step function. Two share a number only if
// they are equal: a hash does no more than say where to look.
type stateTable[S any] struct {
	equal   func(a, b *S) bool
	hash    func(*S) uint64
	seed    maphash.Seed
	entries []stateEntry[S]
	// newest has the last entry of each hash, counted from 1.
	newest    map[uint64]int32
	forgotten int
}

type stateEntry[S any] struct {
	state   S
	earlier int32
}

func newStateTable[S any](equal func(a, b S) bool, hash func(S) uint64) *stateTable[S] {
	t := &stateTable[S]{seed: maphash.MakeSeed(), newest: map[uint64]int32{}}
	t.equal, t.hash = func(a, b *S) bool { return reflect.DeepEqual(a, b) }, t.contentHash
	if equal != nil {
		// States that it calls equal may differ in content.
		t.equal, t.hash = func(a, b *S) bool { return equal(*a, *b) }, func(*S) uint64 { return 0 }
	}
	if hash != nil {
		t.hash = func(s *S) uint64 { return hash(*s) }
	}
	return t
}

func (t *stateTable[S]) number(group Fingerprint, state *S) int {
	hash := group.Then(t.hash(state))[0]
	newest := t.newest[hash]
	for at := newest; at > 0; at = t.entries[at-1].earlier {
		if t.equal(&t.entries[at-1].state, state) {
			return t.forgotten + int(at)
		}
	}
	// A state that is forgotten gets a new number, which costs a search only time.
	const mostEntries = 1 << 21
	if len(t.entries) == mostEntries {
		clear(t.newest)
		t.entries, t.forgotten, newest = t.entries[:0], t.forgotten+mostEntries, 0
	}
	t.entries = append(t.entries, stateEntry[S]{*state, newest})
	t.newest[hash] = int32(len(t.entries))
	return t.forgotten + len(t.entries)
}

// hashDepth also ends a cycle.
const hashDepth = 6

func (t *stateTable[S]) contentHash(state *S) uint64 {
	return hasher{t.seed, true}.hash(reflect.ValueOf(state).Elem(), hashDepth)
}

// ownHash leaves out what the state's parts point to, which may be shared and
// may rightly change, as a cache does.
func (t *stateTable[S]) ownHash(state *S) uint64 {
	return hasher{t.seed, false}.hash(reflect.Indirect(reflect.ValueOf(*state)), hashDepth)
}

// A hasher gives one hash to values that reflect.DeepEqual calls equal.
type hasher struct {
	seed            maphash.Seed
	followsPointers bool
}

func (h hasher) hash(v reflect.Value, depth int) (hash uint64) {
	switch kind := v.Kind(); {
	case kind == reflect.String:
		return maphash.String(h.seed, v.String())
	case kind == reflect.Bool && v.Bool():
		return 1
	case v.CanInt():
		return uint64(v.Int())
	case v.CanUint():
		return v.Uint()
	case v.CanFloat():
		return math.Float64bits(v.Float() + 0) // -0 is 0
	case depth == 0:
	case kind == reflect.Pointer && h.followsPointers, kind == reflect.Interface:
		return h.hash(v.Elem(), depth-1)
	case kind == reflect.Slice, kind == reflect.Array:
		for i := range v.Len() {
			hash = mix(hash+1) + h.hash(v.Index(i), depth-1)
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			hash = mix(hash+1) + h.hash(v.Field(i), depth-1)
		}
	case kind == reflect.Map:
		for entry := v.MapRange(); entry.Next(); {
			hash += mix(mix(h.hash(entry.Key(), depth-1)+1) + h.hash(entry.Value(), depth-1))
		}
	}
	return hash
}
