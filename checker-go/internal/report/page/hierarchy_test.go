package page

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func TestEachLevelHasItsOwnPlaceLeftOfAllThatItImplies(t *testing.T) {
	v := &verdict.Verdict{Levels: []verdict.Level{{Name: "so/rt"}, {Name: "cpo/fifo"}, {Name: "npo/rt"}}}
	for _, l := range level.Named() {
		v.Levels = append(v.Levels, verdict.Level{Name: l.Name})
		assert.NotEmpty(t, meaning(l.Name), "%s needs a sentence for newcomers", l.Name)
	}
	nodes := newNodes(v, selection{})
	for i, a := range nodes {
		for _, b := range nodes[:i] {
			assert.NotEqual(t, [2]int{a.Row, a.Column}, [2]int{b.Row, b.Column}, "%s and %s", a.Name, b.Name)
		}
		for _, b := range nodes {
			if stronger, weaker := level.MustParse(a.Name), level.MustParse(b.Name); stronger.Implies(weaker) && !weaker.Implies(stronger) {
				assert.Less(t, a.Column, b.Column, "%s and %s", a.Name, b.Name)
			}
		}
	}
}

func TestNoArrowOfTheNamedLevelsRunsBehindALevel(t *testing.T) {
	v := &verdict.Verdict{}
	for _, l := range level.Named() {
		v.Levels = append(v.Levels, verdict.Level{Name: l.Name})
	}
	nodes := newNodes(v, selection{})
	for _, from := range nodes {
		for _, weaker := range from.Weaker {
			// A long arrow leaves from a side row, and travels in it.
			for _, n := range nodes {
				behind := n.Row == from.Row && from.Column < n.Column && n.Column < nodes[weaker].Column
				assert.False(t, behind, "from %s, behind %s", from.Name, n.Name)
			}
		}
	}
}
