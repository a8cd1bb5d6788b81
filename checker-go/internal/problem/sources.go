package problem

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
func (p *Problem) SourcesUnder(l level.Level) *Sources {
	if l.Requires(level.RealTime) {
		return p.sourcesInRealTime()
	}
	return p.sourcesByValue()
}

// Slot numbers the sources from 0: first the operations, then each key's initial value.
func (p *Problem) Slot(source ID, key int32) int32 {
	if source == Initial {
		return int32(len(p.Ops)) + key
	}
	return source
}

// Readers lists the known readers of each source, by Slot.
func (p *Problem) Readers(sources *Sources) Lists {
	return Group(len(p.Ops)+p.Keys(), func(add func(int32, ID)) {
		for id := range ID(len(p.Ops)) {
			if sources.Known(id) {
				add(p.Slot(sources.Of[id], p.Ops[id].Key), id)
			}
		}
	})
}

func (p *Problem) sourcesByValue() *Sources {
	of := Filled(len(p.Ops), Ambiguous)
	for id := range p.Ops {
		op := &p.Ops[id]
		if !op.Reads() {
			continue
		}
		of[id] = p.OnlySource(ID(id), op.Wants)
		if p.Siblings == nil {
			continue
		}
		for _, symbol := range p.Siblings[ID(id)] {
			if p.OnlySource(ID(id), symbol) == Impossible {
				of[id] = Impossible
			}
		}
	}
	return p.completeSources(of)
}

// OnlySource returns the one source that offers the reader a symbol, or
// Ambiguous, or Impossible.
func (p *Problem) OnlySource(reader ID, wanted Symbol) ID {
	source := Impossible
	if p.Initials[p.Ops[reader].Key].Serves(wanted) {
		source = Initial
	}
	for _, provider := range p.Providers(wanted) {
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
func (p *Problem) RepeatsValues() bool {
	for id := range ID(len(p.Ops)) {
		if op := &p.Ops[id]; op.Reads() && p.OnlySource(id, op.Wants) == Ambiguous {
			return true
		}
	}
	return false
}

// Overwriters returns for each operation the update of its key that began last
// among those that had ended when it began, or Initial. Under real time that
// update hides every source that had ended before it began.
func (p *Problem) Overwriters() []ID {
	overwriters := make([]ID, len(p.Ops))
	latest, ended := Filled(p.Keys(), Initial), p.ByEnd()
	for id := range p.Ops {
		for ; len(ended) > 0 && p.Ops[ended[0]].End < p.Ops[id].Start; ended = ended[1:] {
			if op := &p.Ops[ended[0]]; op.Updates() {
				latest[op.Key] = max(latest[op.Key], ended[0])
			}
		}
		overwriters[id] = latest[p.Ops[id].Key]
	}
	return overwriters
}

// Survives reports whether real time leaves a source visible past an overwriter.
func (p *Problem) Survives(source, overwriter ID) bool {
	return overwriter == Initial || source != Initial && p.Ops[source].End > p.Ops[overwriter].Start
}

// sourcesInRealTime strikes the sources that real time rules out: those
// certainly overwritten, and those not yet begun.
func (p *Problem) sourcesInRealTime() *Sources {
	of, overwriters := Filled(len(p.Ops), Ambiguous), p.Overwriters()
	// For each symbol, the two providers begun so far that end last, plus one.
	lastTwo := make([][2]ID, p.Symbols)
	begun := ID(0)
	narrow := func(reader ID) {
		op := &p.Ops[reader]
		for ; int(begun) < len(p.Ops) && p.Ops[begun].Start < op.End; begun++ {
			if provider := &p.Ops[begun]; provider.Updates() {
				p.keepLastTwo(&lastTwo[provider.Value], begun)
				p.keepLastTwo(&lastTwo[provider.Tagged], begun)
			}
		}
		source := Impossible
		if overwriters[reader] == Initial && p.Initials[op.Key].Serves(op.Wants) {
			source = Initial
		}
		for _, kept := range lastTwo[op.Wants] {
			if kept == 0 || !p.Survives(kept-1, overwriters[reader]) {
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
	for _, id := range p.ByEnd() {
		if p.Ops[id].Reads() {
			narrow(id)
		}
	}
	for id := range p.Ops {
		if op := &p.Ops[id]; op.Optional() && op.Reads() {
			narrow(ID(id))
		}
	}
	return p.completeSources(of)
}

func (p *Problem) keepLastTwo(kept *[2]ID, provider ID) {
	switch end := p.Ops[provider].End; {
	case kept[0] == 0 || end >= p.Ops[kept[0]-1].End:
		kept[0], kept[1] = provider+1, kept[0]
	case kept[1] == 0 || end >= p.Ops[kept[1]-1].End:
		kept[1] = provider + 1
	}
}

func (p *Problem) completeSources(of []ID) *Sources {
	s := &Sources{Of: of, Needed: make([]bool, len(of)), AllKnown: p.Siblings == nil}
	for first := range p.Ops {
		if p.Ops[first].Optional() {
			continue
		}
		for id := ID(first); id >= 0 && !s.Needed[id]; id = of[id] {
			s.Needed[id] = true
			if of[id] == Impossible && s.Orphan == nil {
				s.Orphan = []ID{id}
			}
			if of[id] == Ambiguous && p.Ops[id].Reads() {
				s.AllKnown = false
			}
		}
	}
	return s
}
