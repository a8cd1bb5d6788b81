package demand

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// queue demands an enqueue for what a dequeue took, and a dequeue for each element
// that would be in its way: all of them if it found nothing, and in a FIFO queue
// those that were enqueued earlier.
func (v *view) queue() {
	taken := v.Data(v.reader).Element
	if taken == history.Nil {
		v.cleared(obstacles{reason: "{r} found the queue empty", initial: v.InitialState.Elements, ahead: func(enqueue ID) []Fact {
			return v.known(Fact{enqueue, Before, v.reader})
		}, behind: func(enqueue ID) (Fact, bool) { return Fact{enqueue, NotBefore, v.reader}, true }})
		return
	}
	e := v.of(taken)
	if source := v.delivered(e); v.Type == model.Queue {
		v.cleared(v.inLine(e, source))
	}
}

// known returns the facts if they all hold.
func (v *view) known(facts ...Fact) []Fact {
	if slices.ContainsFunc(facts, func(f Fact) bool { return !v.Holds(f) }) {
		return nil
	}
	return slices.Clone(facts)
}

// delivered demands a copy of the element for the reader. It returns the enqueue
// that gave it, if only one can have.
func (v *view) delivered(e *Element) (source ID) {
	d, others := v.about(e.Value), where(e.Takers, func(id ID) bool { return id != v.reader })
	switch {
	case e.supply() == 0:
		v.impossible(d.named(verdict.UnexpectedElement), "{r} took {x}, but nothing enqueues it")
	case v.serial() && len(others) >= e.supply():
		// Those that began earlier make the clearer story.
		v.impossible(d.named(verdict.DuplicatedElement).counting(others[:e.supply()]),
			"{r} took {x}, as did {group}, but it entered the queue only "+times(e.supply()))
	case e.supply() == 1:
		for _, other := range others {
			v.mustNotSee(d.named(verdict.DuplicatedElement), other, "{r} and {u} both took {x}, which entered the queue only once")
		}
	}
	if e.Initial > 0 || len(e.Givers) == 0 {
		return None
	}
	if len(e.Givers) == 1 {
		v.mustSee(d, e.Givers[0], "{r} took {x}, and only {u} enqueues it")
		return e.Givers[0]
	}
	d = d.given(v.each(where(e.Givers, func(id ID) bool { return !v.maySee(id) }), NotBefore)...)
	switch possible := where(e.Givers, v.maySee); len(possible) {
	case 0:
		v.impossible(d, "{r} took {x}, but no enqueue of it can come before {r}")
	case 1:
		v.mustSee(d, possible[0], "{r} took {x}, and no other enqueue of it can come before {r}")
		return possible[0]
	}
	return None
}

// obstacles says which copies of elements must be gone when the reader takes effect.
type obstacles struct {
	reason  string
	anomaly verdict.Anomaly
	// source is the enqueue of what the reader took, and initial has the obstacles in the initial queue.
	source  ID
	initial []history.Value
	// ahead returns the facts, if they hold, that make an enqueue's copy an obstacle.
	// behind returns the fact that keeps it from being one.
	ahead  func(enqueue ID) []Fact
	behind func(enqueue ID) (Fact, bool)
}

func (v *view) inLine(e *Element, source ID) obstacles {
	o := obstacles{reason: "{r} took {rx} from behind {x}", anomaly: verdict.Reordering, source: source, initial: v.InitialState.Elements}
	if at := slices.Index(o.initial, e.Value); at >= 0 {
		o.initial = o.initial[:at]
	}
	o.ahead = func(enqueue ID) []Fact {
		if source == None {
			return nil
		}
		// What is ordered before the source is before the reader too.
		if facts := v.known(Fact{enqueue, Before, source}); facts != nil {
			return facts
		}
		return v.known(Fact{enqueue, ReplayedBefore, source}, Fact{enqueue, Before, v.reader})
	}
	o.behind = func(enqueue ID) (Fact, bool) {
		return Fact{source, ReplayedBefore, enqueue}, source != None && (v.serial() || v.sees(enqueue))
	}
	return o
}

func (v *view) cleared(o obstacles) {
	open := len(where(v.open, v.maySee))
	var stuck []ID
	var shortfall int
	past, future := v.reach(v.reader, past), v.reach(v.reader, future)
	all := func(ids []ID, are, areNot *reach) bool {
		return !slices.ContainsFunc(ids, func(id ID) bool { return !are.has(id) || areNot.has(id) })
	}
	for _, e := range v.elements {
		// Most elements are long gone, or yet to come.
		if e.Value == v.Data(v.reader).Element || len(e.Takers) >= e.supply() && all(e.Takers, past, future) ||
			e.Initial == 0 && all(e.Givers, future, past) {
			continue
		}
		// In a total order an indeterminate dequeue can take only a copy that no other took.
		lent := open
		v.Work += 8
		if v.serial() {
			lent = min(open, max(0, e.supply()-len(e.Takers)))
		}
		enqueues, short := v.clear(o, e, lent, open > 0)
		if short > 0 {
			shortfall, stuck = shortfall+short, append(stuck, enqueues[max(0, len(enqueues)-short):]...)
		}
	}
	if open > 0 && shortfall > open {
		d := v.plain().named(v.lossOr(o.anomaly, true)).counting(stuck).given()
		for _, enqueue := range stuck[:min(len(stuck), Few)] {
			d = d.given(o.ahead(enqueue)...)
		}
		if len(stuck) == shortfall {
			d.Aside = "they are those of {group}"
		}
		v.impossible(d, fmt.Sprintf("{r} needs %d elements to be gone that no acknowledged dequeue can have taken by then, "+
			"but the indeterminate dequeues that can come before it take at most %d", shortfall, open))
	}
}

// lossOr names a failure as a loss if an element was never delivered, and the reader is the end of a drain.
func (v *view) lossOr(anomaly verdict.Anomaly, undelivered bool) verdict.Anomaly {
	if undelivered && v.Ops[v.reader].Final {
		return verdict.LostElement
	}
	return anomaly
}

// clear demands the dequeues of one element's obstacles, of which indeterminate
// dequeues may take up to lent. It returns their enqueues, and how many of them
// acknowledged dequeues cannot take.
func (v *view) clear(o obstacles, e *Element, lent int, anyOpen bool) (enqueues []ID, short int) {
	d := v.about(e.Value).named(v.lossOr(o.anomaly, len(e.Takers) == 0))
	if anyOpen && lent == 0 && len(e.Takers) > 0 && v.serial() {
		d.Aside = "an indeterminate dequeue that took it too would be one too many"
	}
	ahead, possible := d, where(e.Takers, v.maySee)
	for _, enqueue := range e.Givers {
		if facts := o.ahead(enqueue); facts != nil {
			if enqueues = append(enqueues, enqueue); len(e.Givers) <= Few {
				ahead = ahead.given(facts...)
			}
		}
	}
	needed := len(enqueues)
	for i := 0; i < len(o.initial) && e.Initial > 0; i++ {
		if o.initial[i] == e.Value {
			needed++
		}
	}
	if short = needed - len(possible); lent > 0 && short <= lent {
		return enqueues, short
	}
	if ahead = ahead.given(); needed > 0 && needed == len(e.Takers) && lent == 0 {
		reason := o.reason + ", and only {u} takes {x} out"
		if needed > 1 {
			reason = o.reason + ", and each copy of {x} needs its dequeue"
		}
		for _, taker := range e.Takers {
			v.mustSee(ahead, taker, reason)
		}
		return enqueues, short
	}
	hidden := v.each(where(e.Takers, func(id ID) bool { return !v.maySee(id) }), NotBefore)
	switch {
	case len(possible) == 0 && lent == 0 && needed == len(enqueues):
		v.keepBehind(o, e, d.given(hidden...))
		if o.anomaly == "" || short == 0 {
			break
		}
		fallthrough
	case short > 0:
		v.impossible(ahead.given(hidden...).counting(enqueues), o.reason+", but "+untaken(needed, len(possible)+lent))
	case short == 0 && needed > 0:
		for _, taker := range possible {
			v.mustSee(ahead.given(hidden...), taker, o.reason+", and that needs every dequeue of {x} that can come before {r}")
		}
	}
	return enqueues, short
}

// keepBehind demands that an element which nothing can have taken is no obstacle.
func (v *view) keepBehind(o obstacles, e *Element, d Demand) {
	for _, enqueue := range e.Givers {
		switch f, applies := o.behind(enqueue); {
		case !applies:
		case f.Relation == NotBefore:
			v.demand(d, f, o.reason+", and no dequeue before it can have taken {x}")
		case !v.Holds(f.Opposite()):
			v.demand(d, f, "{r} took {rx}, and no dequeue before it can have taken {x}")
		}
	}
}

func untaken(needed, most int) string {
	if needed == 1 {
		return "no dequeue before it can have taken {x}"
	}
	return fmt.Sprintf("of the %d copies of {x} that must be gone, dequeues before it can have taken at most %d", needed, most)
}
