// Package problem gives a history its meaning: which operations count, which
// updates can be the source of each reader, and when an update is due. The
// engines, the certifier and the explainer all start from a Problem.
package problem

import (
	"slices"
	"sync"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// An ID is an operation's place in Problem.Ops.
type ID = int32

// Initial stands for a key's initial value where a source is expected.
const Initial ID = -1

// Never is the End of an optional operation: it is required before nothing.
const Never = history.Never

// A Symbol is something that a reader wants and an update offers: a value of
// one key, with or without a tag.
type Symbol = int32

// NoSymbol is wanted by no reader. It is zero, so that it can index tables.
const NoSymbol Symbol = 0

// An Offer is what an update, or an initial value, gives to readers.
type Offer struct {
	// Value serves readers without a tag, and Tagged those with one.
	Value, Tagged Symbol
}

// Serves reports whether a reader that wants the symbol can have this source.
func (o Offer) Serves(wanted Symbol) bool { return o.Value == wanted || o.Tagged == wanted }

// An Op is an acknowledged operation or an indeterminate update.
type Op struct {
	// Root is the operation's ID in the problem of the whole history.
	Root ID
	// Start and End are positions among the history's events. The update is due
	// for every reader that starts after Due.
	Start, End, Due int32
	Process, Key    int32
	Wants           Symbol
	Offer
	Final bool
}

// Reads reports whether the operation has a result to explain.
func (op *Op) Reads() bool { return op.Wants != NoSymbol }

// Updates reports whether the operation has an effect.
func (op *Op) Updates() bool { return op.Value != NoSymbol }

// Optional reports whether an ordering may leave the operation out.
func (op *Op) Optional() bool { return op.End == Never }

// Plays reports whether the operation has the role.
func (op *Op) Plays(role level.Role) bool {
	switch role {
	case level.Update:
		return op.Updates()
	case level.Reader:
		return op.Reads()
	case level.FinalRead:
		return op.Final
	default:
		return true
	}
}

// An Edge orders From before To.
type Edge struct{ From, To ID }

// A Problem is a history, or a part of one, with its keys, processes and symbols
// numbered densely. It does not change once built.
type Problem struct {
	*Whole
	// Ops are in order of invocation.
	Ops                []Op
	Processes, Symbols int
	// Initials holds each key's initial value.
	Initials []Offer
	// Siblings holds all that a reader wants when it returned several values.
	Siblings map[ID][]Symbol
	// DueEarly holds the pairs that are due before Op.Due says so. There are
	// none unless :time runs against the order of events, or a drain's turns count.
	DueEarly []Edge

	byEndOnce, providersOnce, byKeyOnce, byComponentOnce sync.Once

	byEnd              []ID
	providers          Lists
	byKey, byComponent *Parts
}

// Whole is what a problem shares with its parts. Its tables are indexed by Op.Root.
type Whole struct {
	History   *history.History
	Semantics verdict.Semantics
	Stats     verdict.Stats
	// InitialValue is Semantics.Initial, parsed.
	InitialValue history.Value
	// Type is the data type. Unless it Overwrites, InitialState is InitialValue
	// as a read of that type would return it, and data has each operation.
	Type         *model.Type
	InitialState model.Op
	data         []model.Op
	hasDrains    bool
	origins      []int32
	ranks        []int32
}

// Origin returns the operation as the history has it.
func (w *Whole) Origin(op *Op) *history.Op { return &w.History.Ops[w.origins[op.Root]] }

// Index returns the name that users know an operation by, or verdict.Initial.
func (p *Problem) Index(id ID) int64 {
	if id == Initial {
		return verdict.Initial
	}
	return p.Origin(&p.Ops[id]).Index
}

// Rank orders the updates of one key by value. It is set under verdict.Max.
func (w *Whole) Rank(op *Op) int32 { return w.ranks[op.Root] }

// Keys counts the problem's keys.
func (p *Problem) Keys() int { return len(p.Initials) }

// Wanted returns the symbols that an operation needs a source for.
func (p *Problem) Wanted(id ID) []Symbol {
	if !p.Ops[id].Reads() {
		return nil
	}
	if several, ok := p.Siblings[id]; ok {
		return several
	}
	return []Symbol{p.Ops[id].Wants}
}

// OfferOf returns what a source gives to readers of the key.
func (p *Problem) OfferOf(source ID, key int32) Offer {
	if source == Initial {
		return p.Initials[key]
	}
	return p.Ops[source].Offer
}

// ByEnd returns the acknowledged operations in order of completion.
func (p *Problem) ByEnd() []ID {
	p.byEndOnce.Do(func() {
		// Operations end nearly in the order in which they began, so insertion is quick.
		ops, ids, movesLeft := p.Ops, make([]ID, 0, len(p.Ops)), 32*len(p.Ops)
		for id := range ops {
			end, at := ops[id].End, len(ids)
			if end == Never {
				continue
			}
			for ids = ids[:at+1]; at > 0 && ops[ids[at-1]].End > end; at-- {
				ids[at] = ids[at-1]
			}
			if ids[at], movesLeft = ID(id), movesLeft-(len(ids)-at); movesLeft < 0 {
				ids = p.SortedBy(func(op *Op) int32 { return op.End })
				break
			}
		}
		p.byEnd = ids
	})
	return p.byEnd
}

// SortedBy returns the operations in order of a position, without those for
// which it is Never.
func (p *Problem) SortedBy(position func(*Op) int32) []ID {
	keys := make([]uint64, 0, len(p.Ops))
	for id := range p.Ops {
		if at := position(&p.Ops[id]); at != Never {
			keys = append(keys, uint64(at)<<32|uint64(id))
		}
	}
	slices.Sort(keys)
	ids := make([]ID, len(keys))
	for i, key := range keys {
		ids[i] = ID(uint32(key))
	}
	return ids
}

// UpdatesByKey lists each key's updates in order of invocation.
func (p *Problem) UpdatesByKey() Lists {
	return p.groupOps(p.Keys(), func(op *Op) int32 { return op.Key }, (*Op).Updates)
}

// Providers returns the updates that offer a symbol, in order of invocation.
func (p *Problem) Providers(symbol Symbol) []ID {
	p.providersOnce.Do(func() {
		p.providers = Group(p.Symbols, func(add func(Symbol, ID)) {
			for id := range p.Ops {
				if op := &p.Ops[id]; op.Updates() {
					add(op.Value, ID(id))
					if op.Tagged != NoSymbol {
						add(op.Tagged, ID(id))
					}
				}
			}
		})
	})
	return p.providers.Of(symbol)
}
