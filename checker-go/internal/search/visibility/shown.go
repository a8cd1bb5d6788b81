package visibility

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// shown is the part that the rules for sets, lists and strings share: their
// results name updates, which the reader must then see.
type shown struct {
	*search
	allUpdates set
	// readers lists by key those that were explained, some of which may be undone.
	readers [][]problem.ID
}

func newShown(s *search) shown {
	all := empty
	for _, own := range s.updates {
		all = s.union(all, own)
	}
	return shown{s, all, make([][]problem.ID, s.Keys())}
}

// seeAll has a reader see updates that it must see in every ordering. It adds few
// edges: the latest come first, and the others are often in their pasts.
func (s *shown) seeAll(reader problem.ID, updates set) bool {
	if !s.followSmallerView(reader, updates) {
		return false
	}
	for _, update := range slices.Backward(slices.Collect(s.members(updates, updates, s.past[reader]))) {
		if s.sees(reader, update) {
			continue
		}
		if !s.link(reader, update, noCause) {
			return false
		}
		if len(s.required.Of(update)) > 0 {
			s.inherit(reader, update)
		}
	}
	s.past[reader] = s.union(s.past[reader], updates)
	return true
}

// followSmallerView puts an earlier reader before this one, if that one sees only
// some of these updates. That changes no view. Where the level orders no updates,
// it saves an edge for each element of each result.
func (s *shown) followSmallerView(reader problem.ID, updates set) bool {
	key := s.Ops[reader].Key
	earlier := s.readers[key]
	s.readers[key] = append(earlier, reader)
	for back := 1; back <= len(earlier); back *= 2 {
		other := earlier[len(earlier)-back]
		if s.status[other] != done || other > reader || s.last(s.past[other]) > reader ||
			s.first(s.past[other], s.allUpdates, updates) != noOp {
			continue
		}
		return s.first(s.past[other], s.allUpdates, s.past[reader]) == noOp || s.see(reader, other, noCause)
	}
	return true
}

// nearest returns the place of the first of some operations that is not before a given one, or else of the last.
func nearest(ids []problem.ID, to problem.ID) int {
	at, _ := slices.BinarySearch(ids, to)
	return max(0, min(at, len(ids)-1))
}
