package replay

import "sop.example/sop/checker-go/model"

// A memo is a set of states, by their fingerprints. Among a billion states, the
// chance that two share one is below 10⁻²⁰.
type memo struct {
	// slots holds the zero fingerprint where it is free.
	slots  []model.Fingerprint
	used   int
	memory func() uint64
}

func (m *memo) has(f model.Fingerprint) bool {
	return m.used > 0 && *m.slotFor(f) != model.Fingerprint{}
}

func (m *memo) add(f model.Fingerprint) {
	if 4*m.used >= 3*len(m.slots) {
		m.grow()
	}
	*m.slotFor(f) = f
	m.used++
}

func (m *memo) slotFor(f model.Fingerprint) *model.Fingerprint {
	for i := f[0]; ; i++ {
		if slot := &m.slots[i&uint64(len(m.slots)-1)]; *slot == f || *slot == (model.Fingerprint{}) {
			return slot
		}
	}
}

func (m *memo) forget() {
	clear(m.slots)
	m.used = 0
}

func (m *memo) grow() {
	// A table may take an eighth of the memory: two searches run at once, and
	// growing needs the old table beside the new.
	const slotBytes = 16
	old := m.slots
	if len(old) >= 1<<14 && uint64(2*len(old)*slotBytes) > m.memory()/8 {
		m.forget() // costs time, never an answer
		return
	}
	m.slots = make([]model.Fingerprint, max(64, 2*len(old)))
	for _, f := range old {
		if f != (model.Fingerprint{}) {
			*m.slotFor(f) = f
		}
	}
}
