package reference

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A Result is what a reader returned, and where that may have come from.
type Result struct {
	// Values has one value, or the siblings.
	Values []history.Value
	// Sources are the updates that the reader may have read, and Initial says
	// that it may have read the initial value.
	Sources []*history.Op
	Initial bool
}

// ResultOf narrows a reader's sources by its value and by its tag.
func (m *Model) ResultOf(reader *history.Op) Result {
	r := Result{Values: []history.Value{reader.Read}}
	if members, isSet := m.values.Members(reader.Read); isSet && m.semantics.Resolve == verdict.Siblings {
		r.Values = members
	}
	for _, u := range m.Ops {
		if u != reader && Updates(u, reader) && slices.Contains(r.Values, u.Wrote) {
			r.Sources = append(r.Sources, u)
		}
	}
	r.Initial = reader.Read == m.initial || slices.Equal(r.Values, []history.Value{m.initial})
	if reader.ReadTag == history.Nil || len(r.Values) > 1 {
		return r
	}
	// A tag that no update of the value bears may have been given by the store.
	tag := history.Nil
	for _, u := range m.Ops {
		if Updates(u, reader) && slices.Contains(r.Values, u.Wrote) && u.WroteTag == reader.ReadTag {
			tag, r.Initial = reader.ReadTag, false
		}
	}
	r.Sources = slices.DeleteFunc(r.Sources, func(u *history.Op) bool { return u.WroteTag != tag })
	return r
}

// mayReturn reports whether a reader with this frontier can have this result.
// The frontier is in arbitration order.
func (m *Model) mayReturn(convergence level.Convergence, r Result, frontier []*history.Op) bool {
	if len(frontier) == 0 {
		return r.Initial
	}
	for _, value := range r.Values {
		if !slices.ContainsFunc(frontier, func(u *history.Op) bool { return u.Wrote == value && slices.Contains(r.Sources, u) }) {
			return false
		}
	}
	if len(r.Values) == 0 || convergence != level.Convergent {
		return len(r.Values) > 0
	}
	switch m.semantics.Resolve {
	case verdict.Siblings:
		return !slices.ContainsFunc(frontier, func(u *history.Op) bool { return !slices.Contains(r.Values, u.Wrote) })
	case verdict.Max:
		return !slices.ContainsFunc(frontier, func(u *history.Op) bool {
			order, _ := m.values.Compare(u.Wrote, r.Values[0])
			return order > 0
		})
	default:
		return slices.Contains(r.Sources, frontier[len(frontier)-1])
	}
}
