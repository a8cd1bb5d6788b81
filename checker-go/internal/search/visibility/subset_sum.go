package visibility

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// subsetSums maps each sum of a subset of some adds to the last add of the first
// subset that has it.
type subsetSums map[int64]problem.ID

// sumsOf stops once it has reached the goal, if there is one. It returns nil if the budget is spent.
func sumsOf(in *strategy.Input, adds []problem.ID, goal *int64) subsetSums {
	sums, reached, from := subsetSums{0: noOp}, []int64{0}, 0
	for i, add := range adds {
		amount, known := in.Data(add).Amount, len(reached)
		// What an equal add has extended before leads nowhere new.
		if i > 0 && amount != in.Data(adds[i-1]).Amount {
			from = 0
		}
		if goal != nil && sums.has(*goal) {
			break
		}
		if !in.Budget.Spend(1 + (known-from)/4) {
			return nil
		}
		for _, sum := range reached[from:known] {
			if !sums.has(sum + amount) {
				sums[sum+amount], reached = add, append(reached, sum+amount)
			}
		}
		from = known
	}
	return sums
}

func (s subsetSums) has(sum int64) bool {
	_, has := s[sum]
	return has
}

func (s subsetSums) subset(p *problem.Problem, sum int64) (adds []problem.ID) {
	for ; sum != 0; sum -= p.Data(s[sum]).Amount {
		adds = append(adds, s[sum])
	}
	return adds
}

// SubsetSum asks of each read of a counter only that some adds sum to its result,
// and of a final read that those required are among them. That is all that
// eventual and weak ask, and any level asks no less.
func SubsetSum(in *strategy.Input) problem.Outcome {
	witness, parts := &problem.Ordering{}, byKeyAndEnd(in.Problem)
	for key := range int32(in.Keys()) {
		if outcome := newLedger(in, parts.Of(key)).explain(witness); outcome.Ordering == nil {
			return outcome
		}
	}
	if in.Level.Relationship != level.None {
		return problem.Undecided()
	}
	return problem.Holds(witness)
}

// A ledger is one key's operations, in order of completion and then the optional ones.
type ledger struct {
	*strategy.Input
	adds, reads, finals []problem.ID
}

func newLedger(in *strategy.Input, ids []problem.ID) *ledger {
	l := &ledger{Input: in}
	for _, id := range ids {
		switch op := &in.Ops[id]; {
		case op.Updates():
			l.adds = append(l.adds, id)
		case op.Final && in.Level.Convergence == level.Convergent:
			l.finals = append(l.finals, id)
		case op.Reads():
			l.reads = append(l.reads, id)
		}
	}
	return l
}

func (l *ledger) explain(witness *problem.Ordering) problem.Outcome {
	settled, failure := l.explainFinals(witness)
	if failure != nil {
		return *failure
	}
	// A longer chain is a shorter witness. With none, every subset is tried.
	for loose := 16; ; loose *= 8 {
		chain := l.adds[:max(0, settled-loose)]
		edges, stuck := l.explainReads(chain, l.adds[len(chain):])
		switch {
		case stuck == noOp:
			witness.Edges, witness.Arbitration = append(witness.Edges, edges...), append(witness.Arbitration, l.adds...)
			return problem.Holds(witness)
		case !l.Budget.Spend(1):
			return problem.Undecided(stuck)
		case len(chain) == 0:
			return problem.Violated(stuck)
		}
	}
}

// explainFinals also counts the adds that every final read must see.
func (l *ledger) explainFinals(witness *problem.Ordering) (settled int, failure *problem.Outcome) {
	slices.Sort(l.finals)
	endedBy := func(position int32) int {
		count, _ := slices.BinarySearchFunc(l.adds, position, func(add problem.ID, position int32) int { return cmp.Compare(l.Ops[add].End, position) })
		return count
	}
	var sums subsetSums
	required, base := 0, l.InitialState.Amount
	for _, read := range l.finals {
		if count := endedBy(l.Ops[read].Start); sums == nil || count > required {
			for ; required < count; required++ {
				base += l.Data(l.adds[required]).Amount
			}
			if sums = sumsOf(l.Input, l.largestFirst(l.adds[required:]), nil); sums == nil {
				return 0, new(problem.Undecided(read))
			}
		}
		if !sums.has(l.Data(read).Amount - base) {
			return 0, new(problem.Violated(read))
		}
		witness.Edges = edgesTo(witness.Edges, read, sums.subset(l.Problem, l.Data(read).Amount-base))
	}
	if len(l.finals) > 0 {
		return endedBy(l.Ops[l.finals[0]].Start), nil
	}
	return endedBy(problem.Never), nil
}

// explainReads has each read see a prefix of a chain of adds, and some of the loose ones.
func (l *ledger) explainReads(chain, loose []problem.ID) (edges []problem.Edge, stuck problem.ID) {
	if len(l.reads) == 0 {
		return nil, noOp
	}
	sums, prefixes := sumsOf(l.Input, l.largestFirst(loose), nil), []int64{l.InitialState.Amount}
	for i, add := range chain {
		if prefixes = append(prefixes, prefixes[i]+l.Data(add).Amount); i > 0 {
			edges = append(edges, problem.Edge{From: chain[i-1], To: add})
		}
	}
	length := 0
	for _, read := range l.reads {
		result := l.Data(read).Amount
		if length = l.nearestPrefix(prefixes, length, result, sums); length < 0 {
			return nil, read
		}
		edges = edgesTo(edges, read, chain[max(0, length-1):length])
		edges = edgesTo(edges, read, sums.subset(l.Problem, result-prefixes[length]))
	}
	return edges, noOp
}

// nearestPrefix looks ever further from a length for the prefix that leaves the least to make up, or returns -1.
func (l *ledger) nearestPrefix(prefixes []int64, near int, result int64, sums subsetSums) int {
	best, least := -1, int64(0)
	for radius := 32; best < 0 && radius < 64*len(prefixes) && l.Budget.Spend(radius/16); radius *= 2 {
		for length := max(0, near-radius); length < min(len(prefixes), near+radius); length++ {
			if rest := result - prefixes[length]; (best < 0 || abs(rest) <= least) && sums.has(rest) {
				best, least = length, abs(rest)
			}
		}
	}
	return best
}

func (l *ledger) largestFirst(adds []problem.ID) []problem.ID {
	return slices.SortedStableFunc(slices.Values(adds), func(a, b problem.ID) int { return cmp.Compare(l.Data(b).Amount, l.Data(a).Amount) })
}

func edgesTo(edges []problem.Edge, reader problem.ID, updates []problem.ID) []problem.Edge {
	for _, update := range updates {
		edges = append(edges, problem.Edge{From: update, To: reader})
	}
	return edges
}

func abs(n int64) int64 { return max(n, -n) }
