package replay

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A memo remembers dead states by their fingerprints. Among a billion states, the
// chance that two share one is below 10⁻²⁰. A state is also dead if the same one
// died having spent only some of the same optional updates.
type memo struct {
	slots []deadState
	used  int
	// era marks the slots that are in use, so that forgetting is free.
	era int32
	// spendings is a tree: the path from a node to the root lists what a state has spent.
	spendings []spending
	// spent marks the optional updates of the present state.
	spent  []bool
	memory func() uint64
}

type deadState struct {
	identity model.Fingerprint
	spending spendingID
	era      int32
}

type (
	spendingID int32
	spending   struct {
		parent   spendingID
		optional problem.ID
		count    int32
	}
)

const nothingSpent spendingID = 0

func newMemo(ops int, memory func() uint64) *memo {
	return &memo{era: 1, spendings: make([]spending, 1), spent: make([]bool, ops), memory: memory}
}

func (m *memo) count(s spendingID) int { return int(m.spendings[s].count) }

// spend adds an optional update to the present spending.
func (m *memo) spend(present spendingID, optional problem.ID) spendingID {
	m.spendings, m.spent[optional] = append(m.spendings, spending{present, optional, m.spendings[present].count + 1}), true
	return spendingID(len(m.spendings) - 1)
}

// refund goes back to the spending of the state before.
func (m *memo) refund(present, before spendingID) {
	if present != before {
		m.spent[m.spendings[present].optional] = false
	}
}

func (m *memo) forget() { m.era, m.used = m.era+1, 0 }

func (m *memo) add(identity model.Fingerprint, spending spendingID) {
	if 4*m.used >= 3*len(m.slots) {
		m.grow()
	}
	i, mask := identity[0], uint64(len(m.slots)-1)
	for m.slots[i&mask].era == m.era {
		i++
	}
	m.slots[i&mask] = deadState{identity, spending, m.era}
	m.used++
}

func (m *memo) grow() {
	// A table may take an eighth of the memory: two searches run at once, and
	// growing needs the old table beside the new.
	const slotBytes = 24
	old := m.slots
	if len(old) >= 1<<14 && uint64(2*len(old)*slotBytes) > m.memory()/8 {
		m.forget() // costs time, never an answer
		return
	}
	m.slots, m.used = make([]deadState, max(64, 2*len(old))), 0
	for _, dead := range old {
		if dead.era == m.era {
			m.add(dead.identity, dead.spending)
		}
	}
}

// has reports whether the present state is dead, and how many steps it took to tell.
func (m *memo) has(identity model.Fingerprint, present spendingID) (dead bool, steps int) {
	if m.used == 0 {
		return false, 0
	}
	for i, mask := identity[0], uint64(len(m.slots)-1); m.slots[i&mask].era == m.era; i++ {
		if slot := &m.slots[i&mask]; slot.identity == identity {
			if steps++; m.spentNoMore(slot.spending, present) {
				return true, steps
			}
		}
	}
	return false, steps
}

// spentNoMore compares an old spending with the present one, as far back as the two differ.
func (m *memo) spentNoMore(old, present spendingID) bool {
	for old != present {
		switch then := &m.spendings[old]; {
		case m.spendings[present].count > then.count:
			present = m.spendings[present].parent
		case !m.spent[then.optional]:
			return false
		default:
			old = then.parent
		}
	}
	return true
}
