package demand

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// list counts each element's copies, and orders the appends of those that have one.
func (v *view) list() {
	shown, initial := v.Data(v.reader).Elements, v.InitialState.Elements
	if len(shown) < len(initial) || !slices.Equal(shown[:len(initial)], initial) {
		v.impossible(v.plain().named(verdict.LostElement), "{r} does not start with the initial list, and a list only grows")
		return
	}
	copies := v.appended(shown[len(initial):], v.of, nil)
	for _, e := range v.elements {
		switch seen, n := where(e.Givers, v.sees), copies[e.Value]; {
		case n == 0 && e.Initial == 0:
			for _, id := range e.Givers {
				v.mustNotSee(v.about(e.Value), id, "{r} lacks {x}, and a list only grows")
			}
		case len(seen) >= n:
			reason := fmt.Sprintf("{r} has {x} %s, which leaves no room for {u}", times(n+e.Initial))
			if n > 0 {
				reason += " beside {group}"
			}
			d := v.about(e.Value).counting(seen[:n]).given(v.each(seen[:n], Before)...)
			for _, id := range where(e.Givers, func(id ID) bool { return !slices.Contains(seen[:n], id) }) {
				v.mustNotSee(d, id, reason)
			}
		}
	}
}

// appended demands an append for each of the pieces that a result is sure to be
// made of, and their order after the start. It returns how often each piece occurs.
func (v *view) appended(pieces []history.Value, appendsOf func(history.Value) *Element, start []ID) map[history.Value]int {
	copies := make(map[history.Value]int, len(pieces))
	for _, piece := range pieces {
		copies[piece]++
	}
	chain, done := slices.Clone(start), make(map[history.Value]bool, len(copies))
	for _, piece := range pieces {
		if e := appendsOf(piece); !done[piece] {
			v.copies(e, copies[piece])
			if done[piece] = true; len(e.Givers) == 1 && copies[piece] == 1 && e.Initial == 0 {
				chain = append(chain, e.Givers[0])
			}
		}
	}
	v.mustReplay(v.plain(), chain, "{r} has {ux} ahead of {wx}")
	return copies
}

// copies demands that at least n of an element's appends are before the reader.
func (v *view) copies(e *Element, n int) {
	d, shows := v.about(e.Value), "{r} has {x}"
	if n+e.Initial > 1 {
		shows += " " + times(n+e.Initial)
	}
	if e.Initial > 0 {
		shows += " (" + times(e.Initial) + " from the start)"
	}
	switch {
	case len(e.Givers) == 0:
		v.impossible(d.named(verdict.UnexpectedElement), shows+", but nothing appends it")
		return
	case len(e.Givers) < n:
		v.impossible(d.named(verdict.DuplicatedElement).counting(e.Givers), shows+", but it is appended only by {group}")
		return
	case len(e.Givers) == 1:
		v.mustSee(d, e.Givers[0], shows+", and only {u} appends it")
		return
	}
	possible := where(e.Givers, v.maySee)
	d = d.counting(possible).given(v.each(where(e.Givers, func(id ID) bool { return !v.maySee(id) }), NotBefore)...)
	switch {
	case len(possible) == 0:
		v.impossible(d, shows+", but no append of it can come before {r}")
	case len(possible) < n:
		v.impossible(d, shows+", but of its appends only {group} can come before {r}")
	case len(possible) == n:
		for _, id := range possible {
			v.mustSee(d, id, shows+", and of its appends only {group} can come before {r}")
		}
	}
}

func times(n int) string {
	switch n {
	case 1:
		return "once"
	case 2:
		return "twice"
	default:
		return fmt.Sprint(n, " times")
	}
}
