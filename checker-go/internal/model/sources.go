package model

import "sop.example/sop/checker-go/level"

// What Sources.Of holds, besides an update or Initial.
const (
	// Ambiguous is the source of a reader that has several candidates, and of
	// an operation that is no reader.
	Ambiguous ID = -2
	// Impossible is the source of a reader that has no candidate.
	Impossible ID = -3
)

// Sources is what can be said of each reader's source without a search.
type Sources struct {
	Of []ID
	// Needed marks the operations that every ordering holds: the acknowledged
	// ones, and the only possible sources of needed readers.
	Needed []bool
	// AllKnown says that no needed reader's source is Ambiguous.
	AllKnown bool
	// Orphan is the first needed reader whose source is Impossible, if any.
	Orphan []ID
}

// Known reports whether the operation is a needed reader with one possible source.
func (s *Sources) Known(id ID) bool { return s.Of[id] >= Initial && s.Needed[id] }

// SourcesUnder narrows each reader's source as far as the level allows.
func (m *Model) SourcesUnder(l level.Level) *Sources {
	if l.Requires(level.RealTime) {
		return m.sourcesInRealTime()
	}
	return m.sourcesByValue()
}

// Slot numbers the sources from 0: first the operations, then each key's initial value.
func (m *Model) Slot(source ID, key int32) int32 {
	if source == Initial {
		return int32(len(m.Ops)) + key
	}
	return source
}

// Readers lists the known readers of each source, by Slot.
func (m *Model) Readers(sources *Sources) Lists {
	return Group(len(m.Ops)+m.Keys(), func(add func(int32, ID)) {
		for id := range ID(len(m.Ops)) {
			if sources.Known(id) {
				add(m.Slot(sources.Of[id], m.Ops[id].Key), id)
			}
		}
	})
}

func (m *Model) sourcesByValue() *Sources {
	of := Filled(len(m.Ops), Ambiguous)
	for id := range m.Ops {
		op := &m.Ops[id]
		if !op.Reads() {
			continue
		}
		of[id] = m.OnlySource(ID(id), op.Wants)
		if m.Siblings == nil {
			continue
		}
		for _, symbol := range m.Siblings[ID(id)] {
			if m.OnlySource(ID(id), symbol) == Impossible {
				of[id] = Impossible
			}
		}
	}
	return m.completeSources(of)
}

// OnlySource returns the one source that offers the reader a symbol, or
// Ambiguous, or Impossible.
func (m *Model) OnlySource(reader ID, wanted Symbol) ID {
	source := Impossible
	if m.Initials[m.Ops[reader].Key].Serves(wanted) {
		source = Initial
	}
	for _, provider := range m.Providers(wanted) {
		if provider == reader {
			continue
		}
		if source != Impossible {
			return Ambiguous
		}
		source = provider
	}
	return source
}

// RepeatsValues reports whether some reader has several possible sources.
func (m *Model) RepeatsValues() bool {
	for id := range ID(len(m.Ops)) {
		if op := &m.Ops[id]; op.Reads() && m.OnlySource(id, op.Wants) == Ambiguous {
			return true
		}
	}
	return false
}

// Overwriters returns for each operation the update of its key that began last
// among those that had ended when it began, or Initial. Under real time that
// update hides every source that had ended before it began.
func (m *Model) Overwriters() []ID {
	overwriters := make([]ID, len(m.Ops))
	latest, ended := Filled(m.Keys(), Initial), m.ByEnd()
	for id := range m.Ops {
		for ; len(ended) > 0 && m.Ops[ended[0]].End < m.Ops[id].Start; ended = ended[1:] {
			if op := &m.Ops[ended[0]]; op.Updates() {
				latest[op.Key] = max(latest[op.Key], ended[0])
			}
		}
		overwriters[id] = latest[m.Ops[id].Key]
	}
	return overwriters
}

// Survives reports whether real time leaves a source visible past an overwriter.
func (m *Model) Survives(source, overwriter ID) bool {
	return overwriter == Initial || source != Initial && m.Ops[source].End > m.Ops[overwriter].Start
}

// sourcesInRealTime strikes the sources that real time rules out: those
// certainly overwritten, and those not yet begun.
func (m *Model) sourcesInRealTime() *Sources {
	of, overwriters := Filled(len(m.Ops), Ambiguous), m.Overwriters()
	// For each symbol, the two providers begun so far that end last, plus one.
	lastTwo := make([][2]ID, m.Symbols)
	begun := ID(0)
	narrow := func(reader ID) {
		op := &m.Ops[reader]
		for ; int(begun) < len(m.Ops) && m.Ops[begun].Start < op.End; begun++ {
			if provider := &m.Ops[begun]; provider.Updates() {
				m.keepLastTwo(&lastTwo[provider.Value], begun)
				m.keepLastTwo(&lastTwo[provider.Tagged], begun)
			}
		}
		source := Impossible
		if overwriters[reader] == Initial && m.Initials[op.Key].Serves(op.Wants) {
			source = Initial
		}
		for _, kept := range lastTwo[op.Wants] {
			if kept == 0 || !m.Survives(kept-1, overwriters[reader]) {
				break
			}
			if source != Impossible {
				source = Ambiguous
				break
			}
			source = kept - 1
		}
		if of[reader] = source; source == reader {
			of[reader] = Impossible
		}
	}
	for _, id := range m.ByEnd() {
		if m.Ops[id].Reads() {
			narrow(id)
		}
	}
	for id := range m.Ops {
		if op := &m.Ops[id]; op.Optional() && op.Reads() {
			narrow(ID(id))
		}
	}
	return m.completeSources(of)
}

func (m *Model) keepLastTwo(kept *[2]ID, provider ID) {
	switch end := m.Ops[provider].End; {
	case kept[0] == 0 || end >= m.Ops[kept[0]-1].End:
		kept[0], kept[1] = provider+1, kept[0]
	case kept[1] == 0 || end >= m.Ops[kept[1]-1].End:
		kept[1] = provider + 1
	}
}

func (m *Model) completeSources(of []ID) *Sources {
	s := &Sources{Of: of, Needed: make([]bool, len(of)), AllKnown: m.Siblings == nil}
	for first := range m.Ops {
		if m.Ops[first].Optional() {
			continue
		}
		for id := ID(first); id >= 0 && !s.Needed[id]; id = of[id] {
			s.Needed[id] = true
			if of[id] == Impossible && s.Orphan == nil {
				s.Orphan = []ID{id}
			}
			if of[id] == Ambiguous && m.Ops[id].Reads() {
				s.AllKnown = false
			}
		}
	}
	return s
}
