package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// A span is the least and the greatest sum of any subset of some adds.
type span struct{ low, high int64 }

func (s span) with(amount int64) span  { return span{s.low + min(amount, 0), s.high + max(amount, 0)} }
func (s span) without(other span) span { return span{s.low - other.low, s.high - other.high} }
func (s span) has(n int64) bool        { return s.low <= n && n <= s.high }

// sum is that of them all.
func (s span) sum() int64 { return s.low + s.high }

type session struct{ process, key int32 }

// A tally is the span of the adds of one key in a set.
type tally struct {
	of set
	span
}

// sums is the part that the rules for counters share. Adds commute, so a read
// depends on its view alone, and there is nothing to arbitrate.
type sums struct {
	*search
	// whole has the span of each key's adds.
	whole []span
	// tallies has the latest that a process asked for, from which its next differs little.
	tallies map[session]*tally
}

func newSums(s *search) sums {
	c := sums{s, make([]span, s.Keys()), map[session]*tally{}}
	for key, own := range s.updates {
		c.whole[key] = c.spanOf(own, int32(key), empty)
	}
	return c
}

func (c *sums) spanOf(a set, key int32, except set) (total span) {
	count := 0
	for add := range c.members(a, c.updates[key], except) {
		total, count = total.with(c.Data(add).Amount), count+1
	}
	c.Budget.Spend(count / 16)
	return total
}

// seenBy returns the span of the adds of a key that a reader sees so far.
func (c *sums) seenBy(reader problem.ID, key int32) span {
	own := session{c.Ops[reader].Process, key}
	if c.tallies[own] == nil {
		c.tallies[own] = &tally{}
	}
	t, past := c.tallies[own], c.past[reader]
	if was := *t; was.of != past {
		*t = tally{past, was.without(c.spanOf(was.of, key, past).without(c.spanOf(past, key, was.of)))}
		c.undos = append(c.undos, func() { *t = was })
	}
	return t.span
}

// wanted is the sum that a read's view must have.
func (c *sums) wanted(reader problem.ID) int64 { return c.Data(reader).Amount - c.InitialState.Amount }

// counterRule tries every subset of the adds that a read could see, as long as
// the rest could make up its result.
type counterRule struct{ sums }

func newCounterRule(s *search) rule {
	if s.forcedOnly {
		return newBoundsRule(s)
	}
	return &counterRule{newSums(s)}
}

func (r *counterRule) explain(reader problem.ID) bool {
	if !r.Ops[reader].Reads() {
		return true
	}
	// The first view that fits will do: a larger one leaves other readers nothing more.
	for after := noOp; ; {
		missing := r.wanted(reader) - r.seenBy(reader, r.Ops[reader].Key).sum()
		if missing == 0 {
			return true
		}
		unseen, past := r.unseenAfter(reader, after), r.past[reader]
		useful, rest := 0, span{}
		for i, add := range slices.Backward(unseen) {
			if rest = rest.with(r.Data(add).Amount); rest.has(missing) {
				useful = i + 1
				break
			}
		}
		answer, why, ok := r.choose(question{reader, after, useful, 0, func() { r.blamePast(reader, past) }})
		if !ok || !r.see(reader, unseen[answer], why) {
			return false
		}
		after = unseen[answer]
	}
}

// boundsRule only refutes. It holds each read against the adds that it must see
// and those that it can, and against the reads that are before it.
type boundsRule struct {
	sums
	// reads has each key's, and previous the latest of each session.
	reads    []set
	previous map[session]problem.ID
	// unseen is by read: the span of the adds that are not required before it.
	unseen []span
	// hidden is by read: the span of the adds that the level keeps from it.
	hidden []span
}

func newBoundsRule(s *search) rule {
	s.relaxed = true
	r := &boundsRule{sums: newSums(s), previous: map[session]problem.ID{}, unseen: make([]span, len(s.Ops)), hidden: make([]span, len(s.Ops))}
	reads := problem.Group(s.Keys(), func(add func(int32, problem.ID)) {
		for id := range s.Ops {
			if s.Ops[id].Reads() {
				add(s.Ops[id].Key, problem.ID(id))
			}
		}
	})
	for key := range int32(s.Keys()) {
		r.reads = append(r.reads, s.of(reads.Of(key)))
	}
	r.findHidden()
	return r
}

// findHidden sums the adds that began after each read ended: all of them under a
// level that follows real time, and else those of its own process.
func (r *boundsRule) findHidden() {
	anyProcess := r.Level.Requires(level.RealTimeWrites) || r.Level.Requires(level.RealTimePrime)
	if !anyProcess && !r.Level.Requires(level.WritesFollowReads) && !r.Level.Requires(level.PerKey) {
		return
	}
	scope := func(op *problem.Op) session {
		if anyProcess {
			return session{key: op.Key}
		}
		return session{op.Process, op.Key}
	}
	later, next := map[session]span{}, problem.ID(len(r.Ops)-1)
	for _, id := range slices.Backward(r.ByEnd()) {
		for ; r.Ops[next].Start > r.Ops[id].End; next-- {
			if add := &r.Ops[next]; add.Updates() {
				later[scope(add)] = later[scope(add)].with(r.Data(next).Amount)
			}
		}
		r.hidden[id] = later[scope(&r.Ops[id])]
	}
}

func (r *boundsRule) explain(reader problem.ID) bool {
	op := &r.Ops[reader]
	if !op.Reads() {
		return true
	}
	seen := r.seenBy(reader, op.Key)
	r.unseen[reader] = r.whole[op.Key].without(seen)
	if !r.unseen[reader].without(r.hidden[reader]).has(r.wanted(reader) - seen.sum()) {
		return r.fail(func() { r.suspect(reader) })
	}
	// Of the reads that it newly follows, the latest and the greatest are the likeliest to clash.
	known := empty
	if previous, ok := r.previous[session{op.Process, op.Key}]; ok && r.sees(reader, previous) {
		if known = r.past[previous]; !r.agrees(previous, reader) {
			return false
		}
	}
	r.previous[session{op.Process, op.Key}] = reader
	latest, greatest := noOp, noOp
	for latest = range r.members(r.past[reader], r.reads[op.Key], known) {
		if greatest == noOp || r.wanted(latest) >= r.wanted(greatest) {
			greatest = latest
		}
	}
	return latest == noOp || r.agrees(latest, reader) && r.agrees(greatest, reader)
}

// agrees holds a read against one before it, whose view is part of its own. The
// rest has each required add that the earlier read cannot have seen.
func (r *boundsRule) agrees(earlier, reader problem.ID) bool {
	var between span
	for add := range r.members(r.past[reader], r.updates[r.Ops[reader].Key], r.past[earlier]) {
		if r.sees(add, earlier) || r.tooLate(add, earlier) {
			between = between.with(r.Data(add).Amount)
		}
	}
	free := r.unseen[earlier].without(between).without(r.hidden[reader])
	return free.has(r.wanted(reader)-r.wanted(earlier)-between.sum()) || r.fail(func() { r.suspect(earlier); r.suspect(reader) })
}
