package demand

import "slices"

// A cell is a part of the state that each of some updates overwrites, as adds and
// removes do an element's membership. The last of them that the reader replays
// must be a right one.
type cell struct {
	right, wrong []ID
	startsRight  bool
	// needing starts the demands for a right update, and avoiding those against a wrong one.
	needing  Demand
	avoiding func(wrong ID) Demand
	*cellWords
}

// cellWords are the parts of a cell's reasons.
type cellWords struct {
	// needs and avoids say what the result shows: "{r} has {x}".
	needs, avoids string
	// only says that one update is right, none that none is, and noun names one.
	only, none, noun string
}

func (v *view) cell(c *cell) {
	switch {
	case len(c.right) == 0 && !c.startsRight:
		v.impossible(c.needing, c.needs+", but "+c.none)
		return
	case len(c.right) == 0:
		reason := c.avoids + ", and " + c.none
		for _, wrong := range c.wrong {
			v.mustNotSee(c.avoiding(wrong), wrong, reason)
		}
		return
	case len(c.right) == 1 && !c.startsRight:
		if v.mustSee(c.needing.named(""), c.right[0], c.needs+", and "+c.only); len(c.wrong) == 0 {
			return
		}
	}
	possible := where(c.right, v.maySee)
	hidden := v.each(where(c.right, func(id ID) bool { return !v.maySee(id) }), NotBefore)
	v.avoidLater(c, possible, hidden)
	v.needLast(c, possible, hidden)
}

// avoidLater rules out the wrong updates that no right one can follow.
func (v *view) avoidLater(c *cell, possible []ID, hidden []Fact) {
	if len(possible) > 1 {
		return
	}
	reason := c.avoids + ", and no " + c.noun + " can come after {u} and before {r}"
	for _, wrong := range c.wrong {
		switch {
		case !v.maySee(wrong) && !v.sees(wrong):
		case len(possible) == 0:
			v.mustNotSee(c.avoiding(wrong).given(hidden...), wrong, reason)
		case v.Holds(Fact{possible[0], ReplayedBefore, wrong}):
			v.mustNotSee(c.avoiding(wrong).given(hidden...).given(Fact{possible[0], ReplayedBefore, wrong}), wrong, reason)
		}
	}
}

// needLast finds the right updates that can follow all the wrong ones that the reader sees.
func (v *view) needLast(c *cell, possible []ID, hidden []Fact) {
	seen := where(c.wrong, v.sees)
	if len(seen) == 0 && c.startsRight {
		return
	}
	// The latest is likeliest to overwrite all the others, which keeps the group small.
	overwritten, overwriters := &reach{order: v.Order, bearing: replayedEarlier}, []ID(nil)
	left, d := slices.Clone(possible), c.needing.named("").given(hidden...)
	for _, wrong := range slices.Backward(seen) {
		if overwritten.has(wrong) {
			continue
		}
		overwritten.spread(wrong)
		gone := where(left, overwritten.has)
		if len(gone) == 0 && (overwriters != nil || !c.startsRight) {
			continue
		}
		overwriters, left = append(overwriters, wrong), slices.DeleteFunc(left, overwritten.has)
		if len(possible) <= Few {
			for _, right := range gone {
				d = d.given(Fact{right, ReplayedBefore, wrong})
			}
		}
	}
	slices.Reverse(overwriters)
	when := " before {r}"
	if d = d.counting(overwriters).given(v.each(overwriters, Before)...); overwriters != nil {
		when = " after {group} and before {r}"
	}
	switch len(left) {
	case 0:
		v.impossible(d, c.needs+", but no "+c.noun+" can come"+when)
	case 1:
		d.Via = left[0]
		only := c.needs + ", and {v} is the only " + c.noun + " that can come" + when
		v.mustSee(d, left[0], only)
		follows, earlier := only+", so it must follow {u}", v.reach(left[0], replayedEarlier)
		for _, wrong := range where(seen, func(id ID) bool { return !earlier.has(id) }) {
			v.demand(d.given(Fact{wrong, Before, v.reader}), Fact{wrong, ReplayedBefore, left[0]}, follows)
		}
	}
}
