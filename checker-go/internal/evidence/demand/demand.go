package demand

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A Demand is something that one reader's result asks of the ordering.
type Demand struct {
	Reader ID
	// Fact is what must hold, unless the demand is Impossible to meet, or is a Chain:
	// that these updates take effect in this order.
	Fact
	Impossible bool
	Chain      []ID
	// Reason is a clause that says why. In it {r} stands for the Reader, {u} for the
	// From of the Fact, {ux} and {wx} for the arguments of its From and To, {v} for Via,
	// {x} for the Element, {rx} for the one that the Reader took, and {group} for the
	// Group. Up to its first comma it says what the reader got.
	Reason string
	// Aside answers an objection to the Reason, and can be left out of a summary.
	Aside string
	// Via is another operation that the Reason speaks of, or None.
	Via ID
	// Element is set if HasElement.
	Element    history.Value
	HasElement bool
	Group      []ID
	// Given has the facts that it rests on or, of many, the ones worth showing.
	Given []Fact
	// Conditional says that it rests on some facts, whether or not they are Given.
	Conditional bool
	// Anomaly names a failure to meet it, if that does not depend on the ordering.
	Anomaly verdict.Anomaly
}

// rule returns what is known of the type beyond its model, or nil.
func (o *Order) rule() func(*view) {
	switch o.Type {
	case model.Set:
		return (*view).set
	case model.Counter:
		return (*view).counter
	case model.List:
		return (*view).list
	case model.String:
		return (*view).text
	case model.Queue, model.UnorderedQueue:
		return (*view).queue
	case model.MultiRegister:
		return (*view).multiRegister
	default:
		return nil
	}
}

// A view is an order as one reader sees it, while a rule collects demands.
type view struct {
	*Order
	*keyIndex
	reader ID
	// others are readers whose results a rule may compare with this one.
	others  []ID
	demands []Demand
}

func (o *Order) view(reader ID) *view {
	v := &view{Order: o, keyIndex: o.index(reader), reader: reader}
	o.Work += len(v.updates)
	return v
}

// HasRule reports whether the type has a rule of its own.
func (o *Order) HasRule() bool { return o.rule() != nil }

// Demands returns what the type's own rule makes of a reader's result, less what is
// known to be met. It may also use the results of the others.
func (o *Order) Demands(reader ID, others []ID) []Demand {
	rule := o.rule()
	if op := &o.Ops[reader]; rule == nil || !op.Reads() || op.Optional() {
		return nil
	}
	v := o.view(reader)
	v.others = others
	rule(v)
	return v.demands
}

// sees reports whether an operation is known to be before the reader, and
// maySee whether it can be.
func (v *view) sees(id ID) bool { return v.Holds(Fact{id, Before, v.reader}) }

func (v *view) maySee(id ID) bool { return id != v.reader && !v.Holds(Fact{id, NotBefore, v.reader}) }

func where(ids []ID, keep func(ID) bool) (kept []ID) {
	for _, id := range ids {
		if keep(id) {
			kept = append(kept, id)
		}
	}
	return kept
}

// about starts a demand that speaks of an element, and plain one that does not.
func (v *view) about(element history.Value) Demand {
	return Demand{Reader: v.reader, Via: None, Element: element, HasElement: true}
}

func (v *view) plain() Demand { return Demand{Reader: v.reader, Via: None} }

// given marks a demand as resting on facts, and shows those named.
func (d Demand) given(facts ...Fact) Demand {
	d.Conditional, d.Given = true, slices.Concat(d.Given, facts)
	return d
}

func (d Demand) named(anomaly verdict.Anomaly) Demand {
	d.Anomaly = anomaly
	return d
}

func (d Demand) counting(group []ID) Demand {
	d.Group = group
	return d
}

// Few is the size up to which a group's members are shown one by one.
const Few = 3

// each relates a few operations to the reader. Many make a group, and it returns none.
func (v *view) each(ids []ID, relation Relation) (facts []Fact) {
	if len(ids) > Few {
		return nil
	}
	for _, id := range ids {
		if id != v.reader {
			facts = append(facts, Fact{id, relation, v.reader})
		}
	}
	return facts
}

// demand leaves out what is met already, which is most of what a long history asks.
func (v *view) demand(d Demand, f Fact, reason string) {
	if f.From == None || !v.Holds(f) || v.Holds(f.Opposite()) {
		d.Fact, d.Reason, v.Work = f, reason, v.Work+8
		v.demands = append(v.demands, d)
	}
}

func (v *view) mustSee(d Demand, id ID, reason string) {
	v.demand(d, Fact{id, Before, v.reader}, reason)
}

func (v *view) mustNotSee(d Demand, id ID, reason string) {
	v.demand(d, Fact{id, NotBefore, v.reader}, reason)
}

func (v *view) mustReplay(d Demand, chain []ID, reason string) {
	if d.Chain = chain; len(chain) > 1 {
		v.demand(d, Fact{None, ReplayedBefore, None}, reason)
	}
}

func (v *view) impossible(d Demand, reason string) {
	d.Impossible = true
	v.demand(d, Fact{None, Before, None}, reason)
}

// Pair narrows a Chain to two of its updates, and reports whether it has them in that order.
func (d Demand) Pair(first, second ID) (Demand, bool) {
	at := slices.Index(d.Chain, first)
	ordered := at >= 0 && slices.Contains(d.Chain[at+1:], second)
	d.Fact, d.Chain = Fact{first, ReplayedBefore, second}, nil
	return d, ordered
}

// Unmet reports whether the order rules the demand out. It narrows a Chain to a pair that fails.
func (o *Order) Unmet(d Demand) (Demand, bool) {
	if d.Chain == nil {
		return d, d.Impossible || o.Holds(d.Opposite())
	}
	earlier := &reach{order: o, bearing: replayedEarlier}
	for i, id := range d.Chain {
		if earlier.has(id) {
			later := o.reach(id, replayedLater)
			for _, first := range slices.Backward(d.Chain[:i]) {
				if later.has(first) {
					return d.Pair(first, id)
				}
			}
		}
		earlier.spread(id)
	}
	return d, false
}
