package visibility

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// oldestRule has each read of a counter see the oldest adds that make up its
// result, since those have the least in their pasts. It tries one view only.
type oldestRule struct {
	sums
	allAdds set
	// barred has the indeterminate adds that the final reads have no room for.
	barred set
	// shuffles is by read. Unless it is 0, it seeds some disorder among the adds.
	shuffles []uint64
	// nextRead and lastRead are by read, within its process. ownSum is what that had added to the key.
	nextRead, lastRead []problem.ID
	ownSum             []int64
	// margin is by key: what is left to a search for the exact sum.
	margin []int64
	beam   beam
}

func newOldestRule(s *search) *oldestRule {
	r := &oldestRule{
		sums: newSums(s), shuffles: make([]uint64, len(s.Ops)), ownSum: make([]int64, len(s.Ops)),
		nextRead: problem.Filled(len(s.Ops), noOp), lastRead: problem.Filled(len(s.Ops), noOp),
	}
	latest, added := problem.Filled(s.Processes, noOp), map[session]int64{}
	timeouts, final, acknowledged := make([][]problem.ID, s.Keys()), problem.Filled(s.Keys(), noOp), make([]int64, s.Keys())
	counts := make([]int64, s.Keys())
	for id := range problem.ID(len(s.Ops)) {
		switch op := &s.Ops[id]; {
		case op.Reads():
			if r.lastRead[id] = latest[op.Process]; r.lastRead[id] != noOp {
				r.nextRead[r.lastRead[id]] = id
			}
			latest[op.Process], r.ownSum[id] = id, added[session{op.Process, op.Key}]
			if op.Final && (final[op.Key] == noOp || r.wanted(id) < r.wanted(final[op.Key])) {
				final[op.Key] = id
			}
		case op.Optional():
			timeouts[op.Key] = append(timeouts[op.Key], id)
		case op.Updates():
			added[session{op.Process, op.Key}] += s.Data(id).Amount
			acknowledged[op.Key] += s.Data(id).Amount
			counts[op.Key]++
		}
	}
	const addsInMargin = 10
	for key, own := range s.updates {
		r.allAdds = s.union(r.allAdds, own)
		r.margin = append(r.margin, (r.whole[key].high-r.whole[key].low)/max(addsInMargin, counts[key])*addsInMargin+addsInMargin)
		if final[key] != noOp {
			r.bar(timeouts[key], r.wanted(final[key])-acknowledged[key])
		}
	}
	return r
}

// bar keeps the earliest timeouts that have a sum.
func (r *oldestRule) bar(timeouts []problem.ID, sum int64) {
	const stepsWorthTaking = 1 << 16
	// Each round keeps others.
	dice := rand.New(rand.NewPCG(uint64(r.Effort.Round), 1))
	for range r.Effort.Round * len(timeouts) / 4 {
		i, j := dice.IntN(len(timeouts)), dice.IntN(len(timeouts))
		timeouts[i], timeouts[j] = timeouts[j], timeouts[i]
	}
	kept := 0
	for ; kept < len(timeouts) && (len(timeouts)-kept)*int(min(abs(sum), stepsWorthTaking)) > stepsWorthTaking && abs(sum) > r.margin[len(r.margin)-1]; kept++ {
		sum -= r.Data(timeouts[kept]).Amount
	}
	if sums := sumsOf(r.Input, timeouts[kept:], &sum); sums.has(sum) {
		barred := slices.Collect(r.members(r.of(timeouts[kept:]), r.allAdds, r.of(sums.subset(r.Problem, sum))))
		r.barred = r.union(r.barred, r.of(barred))
	}
}

// OldestFirst builds one ordering of a counter's operations. Where a read cannot
// be explained it shuffles an earlier one's choice, further back the more often
// that has happened. It can only say that the level holds.
func OldestFirst(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	r := newOldestRule(s)
	s.rule = r
	roots := s.ByEnd()
	marks, rootOf := make([]mark, len(roots)), graph.Places(roots, len(s.Ops))
	dice := rand.New(rand.NewPCG(uint64(in.Effort.Round), 0))
	furthest, failures := 0, 0
	for root := 0; root < len(roots); root++ {
		if marks[root] = s.markBefore(root); s.enter(arc{roots[root], noCause}) {
			continue
		}
		if !s.Budget.Spend(1) || failures > min(len(roots), 100)<<in.Effort.Round {
			return problem.Undecided(roots[furthest])
		}
		if failures++; root > furthest {
			furthest, failures = root, 0
		}
		back := r.shuffleBefore(roots[root], failures, dice)
		root = min(root, int(rootOf[back]))
		s.goBack(marks[root])
		root--
	}
	return problem.Holds(s.witness())
}

// shuffleBefore picks some reads up to one that failed, and returns the first to have ended.
func (r *oldestRule) shuffleBefore(failed problem.ID, failures int, dice *rand.Rand) problem.ID {
	first := failed
	shuffle := func(read problem.ID) {
		if r.shuffles[read] = dice.Uint64(); r.Ops[read].End < r.Ops[first].End {
			first = read
		}
	}
	shuffle(failed)
	read := failed
	for steps := 1 + dice.IntN(1+failures/4); steps > 0 && r.lastRead[read] != noOp; {
		if read = r.lastRead[read]; r.Ops[read].Key == r.Ops[failed].Key {
			steps--
			shuffle(read)
		} else if dice.IntN(4) == 0 {
			shuffle(read)
		}
	}
	if failures >= 4 && dice.IntN(2) == 0 {
		for id := max(0, min(read, failed-problem.ID(failures))-problem.ID(dice.IntN(8*failures))); id < failed; id++ {
			if r.Ops[id].Reads() && dice.IntN(4) == 0 {
				shuffle(id)
			}
		}
	}
	return first
}

func (r *oldestRule) explain(reader problem.ID) bool {
	op := &r.Ops[reader]
	if !op.Reads() {
		return true
	}
	missing := r.wanted(reader) - r.seenBy(reader, op.Key).sum()
	if missing == 0 {
		return true
	}
	if !r.whole[op.Key].has(missing) {
		return false
	}
	adds, found := r.extend(reader, missing, int(r.shuffles[reader]%8))
	slices.Sort(adds)
	for _, add := range slices.Backward(adds) {
		found = found && r.see(reader, add, noCause)
	}
	return found
}

// candidates returns the adds that a read could see next, oldest first, and enters them.
func (r *oldestRule) candidates(reader problem.ID) []problem.ID {
	op, except := &r.Ops[reader], r.past[reader]
	var adds []problem.ID
	const futureWorthALook = 32
	future := 0
	for add := range r.members(r.updates[op.Key], r.updates[op.Key], except) {
		if r.EndsBefore(reader, add) {
			if future++; future > futureWorthALook || r.Level.Requires(level.RealTimePrime) {
				break
			}
		}
		if (op.Final || !r.has(r.barred, add)) && r.ready(add) && r.enter(arc{add, noCause}) {
			adds = append(adds, add)
		}
	}
	r.Budget.Spend(1 + len(adds)/8)
	// Where a read is made to see the adds of others, a timeout seen early may leave no room for them.
	timeoutsLast := r.Level.Requires(level.Bounded)
	age := func(add problem.ID) int { return 0 }
	if seed := r.shuffles[reader]; seed != 0 {
		dice, ages := rand.New(rand.NewPCG(seed, 0)), make(map[problem.ID]int, len(adds))
		spread := 4 << dice.IntN(6)
		for i, add := range adds {
			ages[add] = i + dice.IntN(spread)
		}
		age, timeoutsLast = func(add problem.ID) int { return ages[add] }, timeoutsLast != (dice.IntN(4) == 0)
	} else if !timeoutsLast {
		return adds
	}
	late := func(add problem.ID) int {
		if timeoutsLast && r.Ops[add].Optional() || r.has(r.barred, add) {
			return 1
		}
		return 0
	}
	slices.SortStableFunc(adds, func(a, b problem.ID) int { return cmp.Or(late(a)-late(b), age(a)-age(b)) })
	return adds
}

// ready reports whether a node can be entered without explaining another read.
func (r *oldestRule) ready(node graph.Node) bool {
	if r.status[node] != unvisited {
		return r.status[node] == done
	}
	return (!r.isOp(node) || !r.Ops[node].Reads()) && !slices.ContainsFunc(r.required.Of(node), func(before graph.Node) bool { return !r.ready(before) })
}
