// Package demand derives what a reader's result demands of an ordering, for the
// data types whose results come of replaying many updates. It imports no search.
//
// An Order holds facts that are true of every ordering that is still in question.
// Given those, a type's rule turns a result into demands: this update is before
// the reader, that one is not, these take effect in this order, or nothing fits.
// A step of a proof is valid when a rule demands it, so the rules are all that the
// proof checker must trust of a type. A type without a rule still has the general
// ones, which try every replay (replays.go) or every total order (orders.go).
//
// An indeterminate update that did not happen is taken to be in the ordering
// all the same, before nothing. So no fact is about presence, and such an
// operation's own result counts only once it is before an acknowledged one.
package demand

import (
	"iter"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// An ID is an operation of the problem.
type ID = problem.ID

// None stands where there is no operation.
const None = problem.Initial

// A Relation is what a Fact says of its two operations.
type Relation uint8

// The relations.
const (
	Before Relation = iota
	NotBefore
	// ReplayedBefore says that From takes effect before To. Under cpo that is the
	// one order of all updates, which shows nothing to a reader.
	ReplayedBefore
	// Took says that the indeterminate dequeue From took the To-th of those Takeable.
	Took
)

// A Fact relates two operations.
type Fact struct {
	From     ID
	Relation Relation
	To       ID
}

// An Order is what is known of an ordering: the level's required edges, and facts.
type Order struct {
	*setting
	facts []Fact
	// into and outOf list each operation's edges among the facts.
	into, outOf map[ID][]int
	// special lists the facts that are not edges.
	special []int
	reaches map[reachKey]*reach
}

// A setting is what the orders of one problem and level share.
type setting struct {
	*problem.Problem
	Level    level.Level
	required []requirement
	keys     map[int32]*keyIndex
	names    *problem.Names
	// impasse is the last that was found, since that is slow.
	impasse *Impasse
	// Work counts the operations and states that were looked at.
	Work int
}

// NewOrder returns what the level alone says of an ordering.
func NewOrder(p *problem.Problem, l level.Level) *Order {
	return (&Order{setting: &setting{Problem: p, Level: l, keys: map[int32]*keyIndex{}, names: p.Names()}}).With(nil)
}

// With returns an order that knows only these facts.
func (o *Order) With(facts []Fact) *Order {
	fresh := &Order{setting: o.setting, into: map[ID][]int{}, outOf: map[ID][]int{}, reaches: map[reachKey]*reach{}}
	for _, f := range facts {
		fresh.Add(f)
	}
	return fresh
}

// Facts returns the facts in the order in which they were added.
func (o *Order) Facts() []Fact { return slices.Clip(o.facts) }

// Add makes a fact known.
func (o *Order) Add(f Fact) {
	o.Work += 4
	f, at := o.normal(f), len(o.facts)
	switch {
	case f.Relation == NotBefore || f.Relation == Took:
		o.special = append(o.special, at)
	case f.Relation == Before || o.Level.Convergence == level.Convergent:
		o.into[f.To], o.outOf[f.From] = append(o.into[f.To], at), append(o.outOf[f.From], at)
	}
	// Under npo one reader's replay binds no other, so it leaves no edge.
	o.facts = append(o.facts, f)
	clear(o.reaches)
}

// normal uses that a total order has every pair one way or the other.
func (o *Order) normal(f Fact) Fact {
	switch {
	case !o.serial() || f.Relation == Took:
		return f
	case f.Relation == NotBefore:
		return Fact{f.To, Before, f.From}
	default:
		return Fact{f.From, Before, f.To}
	}
}

func (o *Order) serial() bool { return o.Level.Convergence == level.Serial }

// Opposite returns the fact that holds wherever f does not.
func (f Fact) Opposite() Fact {
	switch f.Relation {
	case Before:
		return Fact{f.From, NotBefore, f.To}
	case NotBefore:
		return Fact{f.From, Before, f.To}
	default:
		return Fact{f.To, ReplayedBefore, f.From}
	}
}

// Holds reports whether a fact follows from those known.
func (o *Order) Holds(f Fact) bool {
	switch f.Relation {
	case Before:
		return o.reach(f.To, past).has(f.From)
	case NotBefore:
		return o.reach(f.To, replayedLater).has(f.From) || o.reach(f.To, barred).has(f.From)
	default:
		// Facts come in runs that share an end, and either may be the one.
		if later, known := o.reaches[o.keyOf(f.From, replayedLater)]; known {
			return later.has(f.To)
		}
		if _, known := o.reaches[o.keyOf(f.To, replayedEarlier)]; !known {
			o.reach(f.From, replayedLater)
		}
		return o.reach(f.To, replayedEarlier).has(f.From)
	}
}

// Counts reports whether the operation has a result, and is sure to have happened.
func (o *Order) Counts(id ID) bool {
	op := &o.Ops[id]
	return op.Reads() && (!op.Optional() || slices.ContainsFunc(o.ByEnd(), o.reach(id, future).has))
}

// Taken returns what an indeterminate dequeue is known to have taken.
func (o *Order) Taken(id ID) (history.Value, bool) {
	for _, f := range o.specials(Took) {
		if f.From == id {
			return o.Takeable(id)[f.To].Value, true
		}
	}
	return history.Nil, false
}

func (o *Order) specials(relation Relation) iter.Seq2[int, Fact] {
	return func(yield func(int, Fact) bool) {
		for _, at := range o.special {
			if o.facts[at].Relation == relation && !yield(at, o.facts[at]) {
				return
			}
		}
	}
}

// variants returns what the operation may have been: itself, unless it is an
// indeterminate dequeue.
func (o *Order) variants(id ID) (variants []*model.Op) {
	data := o.Data(id)
	if !data.Open {
		return []*model.Op{data}
	}
	if element, known := o.Taken(id); known {
		return []*model.Op{data.Taking(element)}
	}
	for _, e := range o.Takeable(id) {
		variants = append(variants, data.Taking(e.Value))
	}
	return variants
}
