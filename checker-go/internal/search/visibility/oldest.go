package visibility

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/level"
)

// oldestRule has each read of a counter see the oldest adds that make up its
// result, since those have the least in their pasts. It tries one view only.
type oldestRule struct {
	sums
	allAdds set
	dice    *rand.Rand
	// timeoutsLast has reads see an indeterminate add only when no other will do.
	timeoutsLast bool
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

// newOldestRule treats timeouts differently in each try.
func newOldestRule(s *search, try int) *oldestRule {
	r := &oldestRule{
		// Where a read is made to see the adds of others, a timeout seen early may leave no room for them.
		timeoutsLast: s.Level.Requires(level.Bounded) != (try%2 == 1),
		dice:         rand.New(rand.NewPCG(uint64(try), uint64(s.Effort.Round))),
		sums:         newSums(s), shuffles: make([]uint64, len(s.Ops)),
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
		if leastFinal[key] != noOp && try%4 != 1 {
			r.barTimeouts(adds, r.wanted(leastFinal[key]), r.margin[key], try+s.Effort.Round)
		}
	}
	return r
}

// barTimeouts keeps only as many indeterminate adds as make up a final sum: the
// earliest, but for some disorder.
func (r *oldestRule) barTimeouts(adds []problem.ID, sum, margin int64, disorder int) {
	var timeouts []problem.ID
	for _, add := range adds {
		if r.Ops[add].Optional() {
			timeouts = append(timeouts, add)
		} else {
			sum -= r.Data(add).Amount
		}
	}
	for range disorder * len(timeouts) / 8 {
		i, j := r.dice.IntN(len(timeouts)), r.dice.IntN(len(timeouts))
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
	timeoutsLast, spread := r.timeoutsLast, 1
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
