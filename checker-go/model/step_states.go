package model

import "reflect"

// A stateTable tells the states of a step function apart. A model's own hash does
// no more than say where to look for an equal state.
type stateTable[S any] struct {
	equal func(a, b *S) bool
	// byContent says that equal is reflect.DeepEqual.
	byContent bool
	hash      func(S) uint64
	entries   []stateEntry[S]
	// newest has the last entry of each hash, counted from 1.
	newest    map[uint64]int32
	forgotten int
}

type stateEntry[S any] struct {
	state   S
	earlier int32
}

func newStateTable[S any](equal func(a, b S) bool, hash func(S) uint64) stateTable[S] {
	t := stateTable[S]{byContent: equal == nil, hash: hash, equal: func(a, b *S) bool { return reflect.DeepEqual(a, b) }}
	if same, ok := any(sameText).(func(a, b *S) bool); ok {
		t.equal = same
	}
	if equal != nil {
		t.equal = func(a, b *S) bool { return equal(*a, *b) }
	}
	return t
}

func sameText(a, b *string) bool { return *a == *b }

// fingerprint keeps no state that it can digest whole.
func (t *stateTable[S]) fingerprint(group Fingerprint, state *S) Fingerprint {
	if t.byContent {
		d := digester{followsPointers: true}
		content := d.digest(reflect.ValueOf(state).Elem(), digestDepth)
		if !d.partial {
			return Fingerprint{2}.Plus(content).Then(0)
		}
		group = group.Plus(content)
	}
	if t.hash != nil {
		group = group.Then(t.hash(*state))
	}
	return fingerprintOf(t.number(group[0], state))
}

// number gives two states one number only if they are equal.
func (t *stateTable[S]) number(hash uint64, state *S) int {
	newest := t.newest[hash]
	for at := newest; at > 0; at = t.entries[at-1].earlier {
		if t.equal(&t.entries[at-1].state, state) {
			return t.forgotten + int(at)
		}
	}
	// A state that is forgotten gets a new number, which costs a search only time.
	const mostEntries = 1 << 21
	if t.newest == nil || len(t.entries) == mostEntries {
		t.newest, t.entries, t.forgotten, newest = map[uint64]int32{}, nil, t.forgotten+len(t.entries), 0
	}
	t.entries = append(t.entries, stateEntry[S]{*state, newest})
	t.newest[hash] = int32(len(t.entries))
	return t.forgotten + len(t.entries)
}
