package problem

import (
	"math/bits"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// assignSymbols reduces "can this update be that reader's source?" to a
// comparison of integers.
//
// A reader without a tag takes any update of its value. A reader with a tag
// takes the updates that have its value and its tag. If there is none, it takes
// those without a tag, since they may have been given it by the store.
func (p *Problem) assignSymbols(useTags bool) {
	table := newSymbolTable(p.countUpdates)
	offer := func(key int32, value, tag history.Value) Offer {
		offer := Offer{Value: table.intern(spelling{key: key, value: value})}
		if useTags {
			offer.Tagged = table.intern(spelling{key: key, value: value, tag: tag, tagged: true})
		}
		return offer
	}
	p.Initials = make([]Offer, len(p.History.Keys))
	for key := range p.Initials {
		p.Initials[key] = offer(int32(key), p.InitialValue, history.Nil)
	}
	for id := range p.Ops {
		if from := p.Origin(&p.Ops[id]); from.Kind != history.Read {
			p.Ops[id].Offer = offer(from.Key, from.Wrote, from.WroteTag)
		}
	}
	for id := range p.Ops {
		from := p.Origin(&p.Ops[id])
		if !from.Kind.Reads() {
			continue
		}
		wanted := spelling{key: from.Key, value: from.Read}
		members := p.Returned(from)
		if len(members) > 0 {
			wanted.value = members[0]
		}
		if len(members) > 1 {
			p.addSiblings(ID(id), members, table)
		} else if useTags && from.ReadTag != history.Nil {
			wanted.tag, wanted.tagged = from.ReadTag, true
			if table.find(wanted) == NoSymbol {
				wanted.tag = history.Nil
			}
		}
		p.Ops[id].Wants = table.intern(wanted)
	}
	p.Symbols = len(table.spellings)
}

// Returned gives the members of a reader's result if that is a set of siblings.
func (w *Whole) Returned(reader *history.Op) []history.Value {
	if w.Semantics.Resolve != verdict.Siblings || reader.Read == w.InitialValue {
		return nil
	}
	members, _ := w.History.Values.Members(reader.Read)
	return members
}

func (p *Problem) addSiblings(reader ID, members []history.Value, table *symbolTable) {
	if p.Siblings == nil {
		p.Siblings = map[ID][]Symbol{}
	}
	for _, member := range members {
		p.Siblings[reader] = append(p.Siblings[reader], table.intern(spelling{key: p.Ops[reader].Key, value: member}))
	}
}

type spelling struct {
	value, tag history.Value
	key        int32
	tagged     bool
}

// symbolTable is an open-addressing hash table. It takes a third of the time of
// a Go map, which would cost as much as the rest of a linearizability check.
type symbolTable struct {
	slots     []Symbol
	spellings []spelling
	// expected guesses the final size, once it is plain that values rarely repeat.
	expected func() int
}

func newSymbolTable(expected func() int) *symbolTable {
	return &symbolTable{slots: make([]Symbol, 32), spellings: make([]spelling, 1, 17), expected: expected}
}

func (t *symbolTable) slot(s spelling) *Symbol {
	// Unique values mostly come from a counter. Keeping each run of them together
	// spares a long history a cache miss for every update.
	const run = 128
	number := uint64(s.value) / 2
	high, low := bits.Mul64(number/run^0x9e3779b97f4a7c15, (uint64(s.tag)+uint64(s.key)<<40)^0xbf58476d1ce4e5b9)
	mask := uint64(len(t.slots) - 1)
	for i := (high ^ low) + number%run; ; i += run + 1 {
		if slot := &t.slots[i&mask]; *slot == NoSymbol || t.spellings[*slot] == s {
			return slot
		}
	}
}

func (t *symbolTable) find(s spelling) Symbol { return *t.slot(s) }

func (t *symbolTable) intern(s spelling) Symbol {
	slot := t.slot(s)
	if *slot != NoSymbol {
		return *slot
	}
	symbol := Symbol(len(t.spellings))
	*slot, t.spellings = symbol, append(t.spellings, s)
	if 2*len(t.spellings) > len(t.slots) {
		t.grow()
	}
	return symbol
}

func (t *symbolTable) grow() {
	size := 4 * len(t.spellings)
	if len(t.spellings) > 1000 && t.expected != nil {
		size, t.expected = max(2*len(t.spellings), t.expected()+len(t.spellings)), nil
	}
	t.slots = make([]Symbol, 2<<bits.Len(uint(size-8)))
	t.spellings = append(make([]spelling, 0, size), t.spellings...)
	for known := 1; known < len(t.spellings); known++ {
		*t.slot(t.spellings[known]) = Symbol(known)
	}
}

func (p *Problem) countUpdates() (count int) {
	for _, origin := range p.origins {
		if p.History.Ops[origin].Kind != history.Read {
			count++
		}
	}
	return count
}
