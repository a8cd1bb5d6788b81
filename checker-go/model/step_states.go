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
	newest   map[uint64]int32
	numbered int
}

type stateEntry[S any] struct {
	state   S
	number  int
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
	switch {
	case t.hash != nil:
		return t.number(state, group.Then(t.hash(*state))[0])
	case t.byContent:
		return t.number(state, group[0])
	default:
		// An equal state most often has the same content, but may have any.
		return t.number(state, group.Plus(ownDigest(*state))[0], group[0])
	}
}

// number gives two states one number only if they are equal. An equal state that
// it fails to find, or has forgotten, costs a search only time.
func (t *stateTable[S]) number(state *S, hashes ...uint64) Fingerprint {
	const mostCompared, mostEntries = 64, 1 << 21
	for _, hash := range hashes {
		for at, left := t.newest[hash], mostCompared; at > 0 && left > 0; at, left = t.entries[at-1].earlier, left-1 {
			if entry := &t.entries[at-1]; t.equal(&entry.state, state) {
				return fingerprintOf(entry.number)
			}
		}
	}
	if t.newest == nil || len(t.entries) >= mostEntries {
		t.newest, t.entries = map[uint64]int32{}, nil
	}
	t.numbered++
	for _, hash := range hashes {
		t.entries = append(t.entries, stateEntry[S]{*state, t.numbered, t.newest[hash]})
		t.newest[hash] = int32(len(t.entries))
	}
	return fingerprintOf(t.numbered)
}
