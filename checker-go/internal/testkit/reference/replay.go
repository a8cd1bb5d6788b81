package reference

import "sop.example/sop/checker-go/level"

// action returns what operation i is taken to have been.
func (o *ordering) action(i int) action { return o.actions[i][o.chosen[i]] }

// fitsReplay is the one rule of all data types: a result must fit the state that
// comes of replaying the updates of its key that are ordered before it.
func (o *ordering) fitsReplay(i int, past set) bool {
	visible := past & o.updates[i]
	if o.level.Convergence != level.NonConvergent {
		return o.action(i).allows(o.replay(visible))
	}
	type progress struct {
		left set
		state
	}
	seen := map[progress]bool{}
	var inSomeOrder func(progress) bool
	inSomeOrder = func(at progress) bool {
		if at.left == 0 {
			return o.action(i).allows(at.state)
		}
		if seen[at] {
			return false
		}
		seen[at] = true
		for u := range at.left.members() {
			if o.past[u]&at.left == 0 && inSomeOrder(progress{at.left &^ only(u), o.action(u).after(at.state)}) {
				return true
			}
		}
		return false
	}
	return inSomeOrder(progress{visible, o.start})
}

// replay applies updates in arbitration order.
func (o *ordering) replay(updates set) state {
	s := o.start
	for _, u := range o.sequence {
		if updates.has(u) {
			s = o.action(u).after(s)
		}
	}
	return s
}
