package certify

import (
	"iter"
	"sort"
)

// ranges is a set of numbers, as sorted intervals that do not touch. It is never
// changed, and so can be shared.
type ranges []interval

// An interval holds from, and all that follows it up to but not including to.
type interval struct{ from, to int32 }

func union(sets []ranges) ranges {
	switch len(sets) {
	case 0:
		return nil
	case 1:
		return sets[0]
	}
	a, b := union(sets[:len(sets)/2]), union(sets[len(sets)/2:])
	merged := make(ranges, 0, max(len(a), len(b))+1)
	for len(a)+len(b) > 0 {
		if len(a) == 0 || len(b) > 0 && b[0].from < a[0].from {
			a, b = b, a
		}
		if last := len(merged) - 1; last >= 0 && a[0].from <= merged[last].to {
			merged[last].to = max(merged[last].to, a[0].to)
		} else {
			merged = append(merged, a[0])
		}
		a = a[1:]
	}
	return merged
}

// beyond returns the intervals that reach n or further.
func (r ranges) beyond(n int32) ranges {
	return r[sort.Search(len(r), func(i int) bool { return r[i].to > n }):]
}

func (r ranges) has(n int32) bool {
	rest := r.beyond(n)
	return len(rest) > 0 && rest[0].from <= n
}

func (r ranges) within(bounds interval) (inside ranges) {
	for _, i := range r.beyond(bounds.from) {
		if i.from >= bounds.to {
			break
		}
		inside = append(inside, interval{max(i.from, bounds.from), min(i.to, bounds.to)})
	}
	return inside
}

// without yields the numbers that other lacks.
func (r ranges) without(other ranges) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for _, i := range r {
			for n := i.from; n < i.to; {
				switch {
				case len(other) > 0 && other[0].to <= n:
					other = other[1:]
				case len(other) > 0 && other[0].from <= n:
					n = other[0].to
				case !yield(n):
					return
				default:
					n++
				}
			}
		}
	}
}
