// Package totals counts what became of the elements of a set or a queue, by the
// definitions of Jepsen's set, set-full and total-queue checkers.
package totals

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// Of returns the totals of a whole history, or nil if its data type has none.
func Of(p *problem.Problem) *verdict.Totals {
	switch p.Type {
	case model.Set:
		return ofSet(p)
	case model.Queue, model.UnorderedQueue:
		return ofQueue(p)
	default:
		return nil
	}
}

// An item is an element of one key.
type item struct {
	key     int32
	element history.Value
}

func compareItems(a, b item) int {
	return cmp.Or(cmp.Compare(a.key, b.key), cmp.Compare(a.element, b.element))
}

// tally counts items, and lists the least.
func tally(h *history.History, items []item) verdict.Tally {
	t := verdict.Tally{Count: len(items)}
	// Integers come first, by size. Other values follow by their text, since the
	// numbers of Values depend on how the file was read.
	slices.SortFunc(items, func(a, b item) int {
		if a.key != b.key {
			return cmp.Compare(a.key, b.key)
		}
		m, aIsInteger := h.Values.Integer(a.element)
		n, bIsInteger := h.Values.Integer(b.element)
		switch {
		case aIsInteger && bIsInteger:
			return cmp.Compare(m, n)
		case aIsInteger:
			return -1
		case bIsInteger:
			return 1
		default:
			return cmp.Compare(h.Values.EDN(a.element), h.Values.EDN(b.element))
		}
	})
	for _, it := range items[:min(len(items), verdict.MaxListed)] {
		text := h.Values.EDN(it.element)
		if h.Keyed {
			text = "[" + h.Values.EDN(h.Keys[it.key]) + " " + text + "]"
		}
		t.Elements = append(t.Elements, text)
	}
	return t
}
