package replay

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/model"
)

// A setGuide follows, for each element, the reads and the updates that are to come.
type setGuide struct {
	plainGuide
	*elements
	states []elementState
	// was holds whether each placed update's element was present before it.
	was []bool
}

type elementState struct {
	present       bool
	adds, removes supply
	// shownBy counts the reads that show it, and are not placed.
	shownBy int32
}

func newSetGuide(p *prefix, e *elements) guide {
	g := &setGuide{plainGuide{p}, e, make([]elementState, len(e.all)), nil}
	for number, x := range e.all {
		g.states[number] = elementState{x.initial, supply{ids: x.adds}, supply{ids: x.removes}, x.shownBy}
	}
	return g
}

func (g *setGuide) placed(id problem.ID, data *model.Op) {
	for _, x := range g.shown[id] {
		g.states[x].shownBy--
	}
	if g.Ops[id].Updates() {
		x := &g.states[g.of[id]]
		g.was, x.present = append(g.was, x.present), data.Kind == history.Add
	}
}

func (g *setGuide) unplaced(id problem.ID) {
	for _, x := range g.shown[id] {
		g.states[x].shownBy++
	}
	if g.Ops[id].Updates() {
		g.states[g.of[id]].present, g.was = g.was[len(g.was)-1], g.was[:len(g.was)-1]
		like, _ := g.sides(id)
		like.rewind(id, byID)
	}
}

func (g *setGuide) choose(into []move, candidates []problem.ID) []move {
	urgent := g.urgent()
	for _, id := range candidates {
		x, o, adds := &g.states[g.of[id]], &g.objects[g.Ops[id].Key], g.Data(id).Kind == history.Add
		// opposed counts the reads to come that disagree with the update.
		opposed := x.shownBy
		if adds {
			opposed = o.readers - x.shownBy
		}
		_, opposites := g.sides(id)
		changes, lasts := x.present != adds, opposites.first(g.isPlaced) == noOp
		switch {
		case g.optional[id] && (!changes || opposed == o.readers):
			continue
		case lasts && (opposed == 0 || !changes), o.readers == opposed && !changes:
			return g.only(into, id)
		case lasts:
			continue
		}
		helped, harmed, barred := 0, 0, false
		for _, read := range o.waiting {
			if _, shows := slices.BinarySearch(g.Data(read).Elements, g.Data(id).Element); shows == adds {
				helped++
			} else if changes {
				harmed++
				if !g.anyBefore(opposites, read) {
					barred, g.barredFor = true, read
				}
			}
		}
		if barred || g.optional[id] && helped == 0 {
			continue
		}
		tier := 1 + harmed
		switch {
		case g.Ops[id].Key != g.Ops[urgent].Key:
			tier += 2 << 10
		case !changes:
			tier = 0
		case helped == 0 && id != urgent:
			tier += 1 << 10
		}
		into = append(into, g.moveOf(id, tier))
	}
	return into
}

// sides returns the updates of an element that are like the given one, and those that undo it.
func (g *setGuide) sides(update problem.ID) (like, opposite *supply) {
	x := &g.states[g.of[update]]
	if g.Data(update).Kind == history.Add {
		return &x.adds, &x.removes
	}
	return &x.removes, &x.adds
}
