package reference

import (
	"fmt"
	"iter"
	"math/bits"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
)

// MaxOps is the most operations that an ordering can hold.
const MaxOps = 64

// A set holds places in Model.Ops.
type set uint64

func only(i int) set                { return 1 << i }
func (s set) has(i int) bool        { return s&only(i) != 0 }
func (s set) covers(other set) bool { return other&^s == 0 }

func (s set) members() iter.Seq[int] {
	return func(yield func(int) bool) {
		for s != 0 && yield(bits.TrailingZeros64(uint64(s))) {
			s &= s - 1
		}
	}
}

// subsets starts with the empty set, and gives each set after its own subsets.
func (s set) subsets() iter.Seq[set] {
	return func(yield func(set) bool) {
		for subset := set(0); yield(subset) && subset != s; {
			subset = (subset - s) & s
		}
	}
}

// An ordering is a strict partial order, built one operation at a time. Each
// comes with its past: all that is ordered before it. The sequence in which
// they were added extends the ordering, so it serves as the arbitration order
// of last-writer-wins and of a convergent replay.
type ordering struct {
	*Model
	level level.Level
	// required has what the level puts before each operation, and updates the
	// updates of each operation's key.
	required, updates []set
	// bySource says that a result is explained by a source among results, as a
	// register's is. Otherwise a replay does, of each operation's chosen action.
	bySource bool
	results  []Result
	chosen   []int
	// needed must all be placed: at least the acknowledged operations.
	needed set

	sequence []int
	placed   set
	past     []set
}

func (m *Model) newOrdering(l level.Level) *ordering {
	n := len(m.Ops)
	if n > MaxOps {
		panic(fmt.Sprintf("reference: %d operations are too many", n))
	}
	o := &ordering{Model: m, level: l, required: make([]set, n), updates: make([]set, n), past: make([]set, n)}
	o.bySource, o.chosen = m.isRegister(), make([]int, n)
	for j, b := range m.Ops {
		if b.Outcome == history.OK {
			o.needed |= only(j)
		}
		o.results = append(o.results, m.ResultOf(b))
		for i, a := range m.Ops {
			if m.Requires(l, a, b) {
				o.required[j] |= only(i)
			}
			if Updates(a, b) {
				o.updates[j] |= only(i)
			}
		}
	}
	return o
}

// choices counts the things that operation i may have been.
func (o *ordering) choices(i int) int {
	if o.bySource {
		return 1
	}
	return len(o.actions[i])
}

func (o *ordering) push(i int, past set) {
	o.sequence = append(o.sequence, i)
	o.placed |= only(i)
	o.past[i] = past
}

func (o *ordering) pop() {
	i := o.sequence[len(o.sequence)-1]
	o.sequence = o.sequence[:len(o.sequence)-1]
	o.placed &^= only(i)
	o.past[i] = 0
}

// behind returns everything that is ordered before a member of s.
func behind(pasts []set, s set) set {
	var past set
	for i := range s.members() {
		past |= pasts[i]
	}
	return past
}

// frontier returns the updates of i's key in its past that no other such update
// follows, in arbitration order.
func (o *ordering) frontier(i int, past set) []*history.Op {
	visible := past & o.updates[i]
	latest := visible &^ behind(o.past, visible)
	var frontier []*history.Op
	for _, u := range o.sequence {
		if latest.has(u) {
			frontier = append(frontier, o.Ops[u])
		}
	}
	return frontier
}

// allows reports whether the level lets operation i come next, with this past.
func (o *ordering) allows(i int, past set) bool {
	op := o.Ops[i]
	if o.placed.has(i) || !o.placed.covers(past) || !past.covers(o.required[i]) {
		return false
	}
	if o.level.Convergence == level.Serial && past != o.placed {
		return false
	}
	for earlier := range past.members() {
		if o.level.Relationship.Has(level.RealTimePrime) && EndsBefore(op, o.Ops[earlier]) {
			return false
		}
	}
	if !o.bySource {
		return !IsReader(op) || o.fitsReplay(i, past)
	}
	return !IsReader(op) || o.mayReturn(o.level.Convergence, o.results[i], o.frontier(i, past))
}
