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
	// nextRead and lastRead are by read, within its process.
	nextRead, lastRead []problem.ID
	// margin is by key: what is left to a search for the exact sum.
	margin []int64
	beam   beam
}

func newOldestRule(s *search) *oldestRule {
	r := &oldestRule{
		sums: newSums(s), shuffles: make([]uint64, len(s.Ops)),
		nextRead: problem.Filled(len(s.Ops), noOp), lastRead: problem.Filled(len(s.Ops), noOp),
	}
	latest, leastFinal := problem.Filled(s.Processes, noOp), problem.Filled(s.Keys(), noOp)
	for id := range problem.ID(len(s.Ops)) {
		if op := &s.Ops[id]; op.Reads() {
			if r.lastRead[id], latest[op.Process] = latest[op.Process], id; r.lastRead[id] != noOp {
				r.nextRead[r.lastRead[id]] = id
			}
			if op.Final && (leastFinal[op.Key] == noOp || r.wanted(id) < r.wanted(leastFinal[op.Key])) {
				leastFinal[op.Key] = id
			}
		}
	}
	const addsInMargin = 10
	for key, own := range s.updates {
		adds := slices.Collect(s.members(own, own, empty))
		meanAmount := (r.whole[key].high - r.whole[key].low) / int64(max(addsInMargin, len(adds)))
		r.allAdds, r.margin = s.union(r.allAdds, own), append(r.margin, (meanAmount+1)*addsInMargin)
		if leastFinal[key] != noOp {
			r.barTimeouts(adds, r.wanted(leastFinal[key]), r.margin[key])
		}
	}
	return r
}

// barTimeouts keeps only as many indeterminate adds as make up a final sum: the
// earliest at first, and others in each later round.
func (r *oldestRule) barTimeouts(adds []problem.ID, sum, margin int64) {
	var timeouts []problem.ID
	for _, add := range adds {
		if r.Ops[add].Optional() {
			timeouts = append(timeouts, add)
		} else {
			sum -= r.Data(add).Amount
		}
	}
	dice := rand.New(rand.NewPCG(uint64(r.Effort.Round), 1))
	for range r.Effort.Round * len(timeouts) / 4 {
		i, j := dice.IntN(len(timeouts)), dice.IntN(len(timeouts))
		timeouts[i], timeouts[j] = timeouts[j], timeouts[i]
	}
	const fewEnough = 64
	for ; len(timeouts) > fewEnough && abs(sum) > margin; timeouts = timeouts[1:] {
		sum -= r.Data(timeouts[0]).Amount
	}
	if sums := sumsOf(r.Input, timeouts, &sum); sums.has(sum) {
		kept := r.of(sums.subset(r.Problem, sum))
		r.barred = r.union(r.barred, r.of(slices.Collect(r.members(r.of(timeouts), r.allAdds, kept))))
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
	op := &r.Ops[reader]
	var adds []problem.ID
	const futureWorthALook = 32
	future := 0
	for add := range r.members(r.updates[op.Key], r.updates[op.Key], r.past[reader]) {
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
	return r.inOrderOfPreference(adds, r.shuffles[reader])
}

func (r *oldestRule) inOrderOfPreference(adds []problem.ID, shuffle uint64) []problem.ID {
	// Where a read is made to see the adds of others, a timeout seen early may leave no room for them.
	timeoutsLast, spread := r.Level.Requires(level.Bounded), 1
	dice := rand.New(rand.NewPCG(shuffle, 0))
	if shuffle != 0 {
		timeoutsLast, spread = timeoutsLast != (dice.IntN(4) == 0), 4<<dice.IntN(6)
	} else if !timeoutsLast {
		return adds
	}
	ranks := make(map[problem.ID]int, len(adds))
	for i, add := range adds {
		if ranks[add] = i + dice.IntN(spread); timeoutsLast && r.Ops[add].Optional() || r.has(r.barred, add) {
			ranks[add] += len(adds) + spread
		}
	}
	slices.SortStableFunc(adds, func(a, b problem.ID) int { return cmp.Compare(ranks[a], ranks[b]) })
	return adds
}

// ready reports whether a node can be entered without explaining another read.
func (r *oldestRule) ready(node graph.Node) bool {
	if r.status[node] != unvisited {
		return r.status[node] == done
	}
	return (!r.isOp(node) || !r.Ops[node].Reads()) && !slices.ContainsFunc(r.required.Of(node), func(before graph.Node) bool { return !r.ready(before) })
}
