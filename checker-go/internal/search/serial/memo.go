package serial

// A hash identifies a state by 128 bits. The memo keeps only hashes: among a
// billion states, the chance that two share one is below 10⁻²⁰.
type hash struct{ high, low uint64 }

type feature uint64

const (
	placedFeature feature = iota + 1
	symbolFeature
	owedFeature
)

func (h *hash) toggle(other hash) { h.high, h.low = h.high^other.high, h.low^other.low }

func hashOf(kind feature, number int32) hash {
	x := uint64(kind)<<32 | uint64(uint32(number))
	return hash{scramble(x * 0x9e3779b97f4a7c15), scramble(x*0xd1342543de82ef95 + 1)}
}

// scramble is the finalizer of SplitMix64.
func scramble(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// A memo remembers dead states. A state is also dead if the same one died
// having spent no more of any pool.
type memo struct {
	slots []deadState
	used  int
	// era marks the slots that are in use, so that forgetting is free.
	era int32
	// spendings is a tree: the path from a node to the root, which is node 0,
	// lists what a state has spent.
	spendings []spending
	maxSlots  func() int
}

type deadState struct {
	hash
	spending, era int32
}

type spending struct{ parent, class, count, depth int32 }

func newMemo(memory func() uint64) memo {
	// A table may take an eighth of the memory: two searches run at once, and
	// growing needs the old table beside the new.
	return memo{era: 1, spendings: make([]spending, 1), maxSlots: func() int { return int(memory() / 8 / 24) }}
}

func (m *memo) addSpending(parent, class, count int32) int32 {
	m.spendings = append(m.spendings, spending{parent, class, count, m.spendings[parent].depth + 1})
	return int32(len(m.spendings) - 1)
}

func (m *memo) forget() { m.era, m.used = m.era+1, 0 }

func (m *memo) add(h hash, spending int32) {
	if 4*m.used >= 3*len(m.slots) {
		m.grow()
	}
	mask := uint64(len(m.slots) - 1)
	i := h.low
	for m.slots[i&mask].era == m.era {
		i++
	}
	m.slots[i&mask] = deadState{h, spending, m.era}
	m.used++
}

func (m *memo) grow() {
	old := m.slots
	if len(old) >= 1<<14 && 2*len(old) > m.maxSlots() {
		m.forget() // costs time, never an answer
		return
	}
	m.slots, m.used = make([]deadState, max(64, 2*len(old))), 0
	for _, dead := range old {
		if dead.era == m.era {
			m.add(dead.hash, dead.spending)
		}
	}
}

// isDead also returns the number of steps that it took.
func (m *memo) isDead(h hash, spending int32, pools []pool) (dead bool, steps int) {
	if m.used == 0 {
		return false, 0
	}
	mask := uint64(len(m.slots) - 1)
	for i := h.low; m.slots[i&mask].era == m.era; i++ {
		if slot := &m.slots[i&mask]; slot.hash == h {
			if steps++; m.spentNoMore(slot.spending, spending, pools) {
				return true, steps
			}
		}
	}
	return false, steps
}

// spentNoMore compares an old spending with the present one, as far back as the
// two differ.
func (m *memo) spentNoMore(old, present int32, pools []pool) bool {
	for old != present {
		switch then := &m.spendings[old]; {
		case m.spendings[present].depth > then.depth:
			present = m.spendings[present].parent
		case then.count > pools[then.class].spent:
			return false
		default:
			old = then.parent
		}
	}
	return true
}
