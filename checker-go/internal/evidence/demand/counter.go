package demand

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/verdict"
)

// counter bounds a read by the adds that must and may come before it, counted from
// the start and from each earlier read. Adds commute, so that holds at every level.
func (v *view) counter() {
	start, read := v.InitialState.Amount, v.Data(v.reader).Amount
	least, most := start, start
	for _, id := range v.updates {
		least, most = least+min(0, v.Data(id).Amount), most+max(0, v.Data(id).Amount)
	}
	if read > most {
		v.impossible(v.plain().named(verdict.Overcount), fmt.Sprintf("{r} read %d, but no choice of adds makes more than %d", read, most))
		return
	}
	if read < least {
		v.impossible(v.plain().named(verdict.Undercount), fmt.Sprintf("{r} read %d, but no choice of adds makes less than %d", read, least))
		return
	}
	rises, falls := most > start, least < start
	v.countSince(None)
	for _, other := range v.others {
		if op := &v.Ops[other]; other == v.reader || op.Key != v.Ops[v.reader].Key || !op.Reads() {
			continue
		}
		switch own, theirs := v.Data(v.reader).Amount, v.Data(other).Amount; {
		case own < theirs && !falls:
			v.mustNotSee(v.plain(), other, fmt.Sprintf("{r} read %d, less than the %d of {u}, and no add is negative", own, theirs))
		case own > theirs && !rises:
			v.mustNotSee(v.plain(), other, fmt.Sprintf("{r} read %d, more than the %d of {u}, and no add is positive", own, theirs))
		case v.sees(other):
			v.countSince(other)
		}
	}
}

// A count is the adds between an earlier read, or the start, and the reader.
type count struct {
	since     ID
	base      int64
	must, may []ID
}

func (v *view) countSince(since ID) {
	c := count{since: since, base: v.InitialState.Amount}
	if since != None {
		c.base = v.Data(since).Amount
	}
	low, high := c.base, c.base
	for _, id := range v.updates {
		switch amount := v.Data(id).Amount; {
		case !v.maySee(id) || since != None && v.Holds(Fact{id, Before, since}):
		case v.sees(id) && (since == None || v.Holds(Fact{id, NotBefore, since})):
			c.must, low, high = append(c.must, id), low+amount, high+amount
		default:
			c.may, low, high = append(c.may, id), low+min(0, amount), high+max(0, amount)
		}
	}
	v.Work += len(v.updates)
	d, read := v.plain().given(), v.Data(v.reader).Amount
	if d.Via = since; since != None {
		d = d.given(Fact{since, Before, v.reader})
	}
	switch {
	case read < low:
		v.outOfBounds(d.named(verdict.Undercount), c, low, -1)
	case read > high:
		v.outOfBounds(d.named(verdict.Overcount), c, high, 1)
	case !v.attainable(c.may, read-low):
		reason := fmt.Sprintf("{r} read %d, but no choice among the adds that may come %s gives that", read, c.when())
		if len(c.must) > 0 {
			reason += ", on top of those that must ({group})"
		}
		v.impossible(d.named(verdict.ImpossibleResult).counting(c.must).given(v.each(c.must, Before)...), reason)
	default:
		v.forceAdds(d, c, read-low, high-read)
	}
}

func (c count) when() string {
	if c.since == None {
		return "before it"
	}
	return fmt.Sprintf("between {v}, which read %d, and it", c.base)
}

// outOfBounds shows the sum that comes closest. Its sign is that of the adds that would help.
func (v *view) outOfBounds(d Demand, c count, bound, sign int64) {
	helps := func(id ID) bool { return v.Data(id).Amount*sign > 0 }
	helping, hindering := where(c.may, helps), where(c.must, func(id ID) bool { return !helps(id) })
	d.Group = slices.Sorted(slices.Values(slices.Concat(c.must, helping)))
	// Of many adds, the last is the likeliest to have been missed.
	if len(hindering) > Few {
		hindering = hindering[len(hindering)-1:]
	}
	for _, id := range hindering {
		if d = d.given(Fact{id, Before, v.reader}); c.since != None {
			d = d.given(Fact{id, NotBefore, c.since})
		}
	}
	d = d.given(v.each(where(v.updates, func(id ID) bool { return helps(id) && !v.maySee(id) }), NotBefore)...)
	if c.since != None {
		if counted := where(v.updates, func(id ID) bool { return helps(id) && v.Holds(Fact{id, Before, c.since}) }); len(counted) <= Few {
			for _, id := range counted {
				d = d.given(Fact{id, Before, c.since})
			}
		}
	}

	extreme, kind := "must be at least", "negative"
	if sign > 0 {
		extreme, kind = "can be at most", "positive"
	}
	reason := fmt.Sprintf("{r} read %d, but it %s %d", v.Data(v.reader).Amount, extreme, bound)
	switch {
	case len(d.Group) == 0:
		reason += fmt.Sprintf(", since no %s add can come %s", kind, c.when())
	case len(hindering) == 0:
		reason += fmt.Sprintf(", even with every %s add that can come %s ({group})", kind, c.when())
	case len(helping) == 0:
		reason += fmt.Sprintf(", counting the adds that must come %s ({group})", c.when())
	default:
		reason += fmt.Sprintf(", counting the adds that must come %s and every %s one that can ({group})", c.when(), kind)
	}
	v.impossible(d, reason)
}

// attainable reports whether choosing among the adds can raise their least sum by
// so much. Where the sums are too many to try, it says yes.
func (v *view) attainable(adds []ID, rise int64) bool {
	const mostSums = 1 << 12
	sums, known := []int64{0}, map[int64]bool{0: true}
	for _, id := range adds {
		if known[rise] || len(sums) > mostSums {
			return true
		}
		amount := max(v.Data(id).Amount, -v.Data(id).Amount)
		v.Work += len(sums)
		for _, sum := range sums {
			if sum += amount; sum <= rise && !known[sum] {
				sums, known[sum] = append(sums, sum), true
			}
		}
	}
	return known[rise]
}

// forceAdds settles the adds that are too large for the slack below and above the read.
func (v *view) forceAdds(d Demand, c count, below, above int64) {
	read := fmt.Sprintf("{r} read %d, and ", v.Data(v.reader).Amount)
	if c.since != None {
		read = fmt.Sprintf("{r} read %d, after {v} had read %d, and ", v.Data(v.reader).Amount, c.base)
	}
	with, without := [2]string{read + "with {u} it would be more", read + "with {u} it would be less"},
		[2]string{read + "without {u} it would be less", read + "without {u} it would be more"}
	for _, id := range c.may {
		size, ifTaken, ifLeft, negative := v.Data(id).Amount, below, above, 0
		if size < 0 {
			size, ifTaken, ifLeft, negative = -size, above, below, 1
		}
		if size > ifLeft {
			v.mustSee(d, id, without[negative])
		}
		if size > ifTaken && (c.since == None || v.Holds(Fact{id, NotBefore, c.since})) {
			v.mustNotSee(d, id, with[negative])
		}
	}
}
