package problem

import "slices"

// countTurns completes dueAfterCount for one group of updates. The dequeues of a
// drain share their start and end, yet each counts toward a bound before the next.
func (p *Problem) countTurns(updates []ID, count int) {
	// laterTurns counts, for each update, those of its drain that follow it.
	laterTurns := make([]int, len(updates))
	for i := len(updates) - 2; i >= 0; i-- {
		if p.inOneDrain(updates[i], updates[i+1]) {
			laterTurns[i] = laterTurns[i+1] + 1
		}
	}
	for i := 0; i < len(updates); i += 1 + laterTurns[i] {
		first, turns := updates[i], 1
		for int(first)+turns < len(p.Ops) && p.inOneDrain(first, first+ID(turns)) {
			turns++
		}
		if turns > 1 {
			p.dueWithinDrain(updates[:i+1+laterTurns[i]], laterTurns, first, turns, count)
			p.dueAfterDrain(updates, i, laterTurns[i], count)
		}
	}
}

// dueWithinDrain finds what falls due between the turns of a drain, with which updates ends.
func (p *Problem) dueWithinDrain(updates []ID, laterTurns []int, first ID, turns, count int) {
	drain, ended := &p.Ops[first], make([]int, len(updates)+1)
	for i, id := range slices.Backward(updates) {
		if ended[i] = ended[i+1]; p.Ops[id].End < drain.Start {
			ended[i]++
		}
	}
	for i, id := range updates {
		op, due := &p.Ops[id], int(id-first)+1+count
		if id < first {
			if op.Key != drain.Key || op.End > drain.Start || op.Due < drain.Start {
				continue
			}
			due = max(0, count-laterTurns[i]-ended[p.firstAfter(updates, op.End)])
		}
		// The turns after these follow one of them.
		for turn := due; turn < turns && turn <= due+count; turn++ {
			p.DueEarly = append(p.DueEarly, Edge{id, first + ID(turn)})
		}
	}
}

// dueAfterDrain lets the later turns of the drain at a place of updates count for the earlier.
func (p *Problem) dueAfterDrain(updates []ID, at, laterTurns, count int) {
	end := p.Ops[updates[at]].End
	var ends []int32
	for _, id := range updates[p.firstAfter(updates, end):] {
		ends = append(ends, p.Ops[id].End)
	}
	slices.Sort(ends)
	for turn, id := range updates[at : at+laterTurns] {
		if lacking := count - (laterTurns - turn); lacking <= 0 {
			p.Ops[id].Due = min(p.Ops[id].Due, end)
		} else if lacking <= len(ends) {
			p.Ops[id].Due = min(p.Ops[id].Due, ends[lacking-1])
		}
	}
}
