package narrate

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/verdict"
)

// A path is steps that lead from one operation to another.
type path []verdict.Step

// path returns a shortest one among the leaf's steps. There is none from the
// initial value, or if it takes an order that a case supposes.
func (l *leaf) path(from, to int64) path {
	paths := []path{nil}
	for i := 0; i < len(paths) && from != verdict.Initial; i++ {
		end := from
		if i > 0 {
			end = paths[i][len(paths[i])-1].After
		}
		for _, s := range l.steps {
			if s.Before != end || s.Because.Contradiction() || slices.ContainsFunc(paths[1:], func(p path) bool { return p[len(p)-1].After == s.After }) {
				continue
			}
			if paths = append(paths, append(slices.Clip(paths[i]), s)); s.After == to {
				return paths[len(paths)-1]
			}
		}
	}
	return nil
}

// shape spells a path with a letter for each reason, and one for a run of sessions.
func (p path) shape() string {
	letters := map[verdict.Because]string{
		verdict.RealTime: "t", verdict.Session: "s", verdict.Due: "d", verdict.FinalRead: "f",
		verdict.ReadsFrom: "r", verdict.Superseded: "x", verdict.NotYetOverwritten: "n",
	}
	var shape string
	for _, s := range p {
		if s.Because != verdict.Session || !strings.HasSuffix(shape, "s") {
			shape += letters[s.Because]
		}
	}
	return shape
}

// lastReader returns the reader of the path's last ReadsFrom.
func (p path) lastReader() (reader int64) {
	for _, s := range p {
		if s.Because == verdict.ReadsFrom {
			reader = s.After
		}
	}
	return reader
}
