package prove

import (
	"iter"
	"math/bits"
	"slices"
)

// A set holds nodes, one bit each.
type set []uint64

func (s set) has(n int) bool { return s[n>>6]>>(n&63)&1 == 1 }
func (s set) add(n int)      { s[n>>6] |= 1 << (n & 63) }

func (s set) addAll(other set) {
	for i, word := range other {
		s[i] |= word
	}
}

func (s set) all() iter.Seq[int] { return s.among(s) }

// among yields the nodes that are in both sets.
func (s set) among(other set) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := range s {
			for word := s[i] & other[i]; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

// A table has a set for each node.
type table struct {
	words int
	bits  []uint64
}

func (t table) of(n int) set { return t.bits[n*t.words:][:t.words] }

func (t *table) grow() { t.bits = append(t.bits, make([]uint64, t.words)...) }

// clone leaves room for the node that a supposition may add.
func (t table) clone() table {
	return table{t.words, append(make([]uint64, 0, len(t.bits)+t.words), t.bits...)}
}

// A relation is kept transitive.
type relation struct{ after, before table }

func (r relation) has(a, b int) bool { return r.after.of(a).has(b) }

func (r *relation) grow() {
	r.after.grow()
	r.before.grow()
}

func (r relation) clone() relation { return relation{r.after.clone(), r.before.clone()} }

func (r relation) add(a, b int) {
	if !r.has(a, b) {
		spread(r.after, r.before.of(a), a, b)
		spread(r.before, r.after.of(b), b, a)
	}
}

// spread gives b, and all that b has, to a and to the nodes that have a.
func spread(t table, having set, a, b int) {
	row := t.of(a)
	row.addAll(t.of(b))
	row.add(b)
	for n := range having.all() {
		t.of(n).addAll(row)
	}
}

// sorted returns so many nodes in an order that extends the relation.
func (r relation) sorted(nodes int) []int {
	order, ancestors := make([]int, nodes), make([]int, nodes)
	for n := range order {
		order[n] = n
		for range r.before.of(n).all() {
			ancestors[n]++
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return ancestors[a] - ancestors[b] })
	return order
}
