package demand

import (
	"slices"

	"sop.example/sop/checker-go/verdict"
)

var (
	present = &cellWords{"{r} has {x}", "{r} has {x}", "only {u} adds it", "nothing adds it", "add of it"}
	absent  = &cellWords{"{r} lacks {x}", "{r} lacks {x}", "only {u} removes it", "nothing removes it", "remove of it"}
	// vanished is absent for an element of the initial set.
	vanished = &cellWords{"{r} lacks the initial {x}", "{r} lacks {x}", "only {u} removes it", "nothing removes it", "remove of it"}
)

// set takes each element's membership as a cell.
func (v *view) set() {
	shown := v.Data(v.reader).Elements
	for _, element := range shown {
		if _, known := v.byValue[element]; !known {
			v.impossible(v.about(element).named(verdict.UnexpectedElement), present.needs+", but "+present.none)
		}
	}
	for _, e := range v.elements {
		d := v.about(e.Value)
		c := cell{e.Givers, e.Takers, e.Initial > 0, d.named(verdict.UnexpectedElement), func(ID) Demand { return d }, present}
		if _, has := slices.BinarySearch(shown, e.Value); !has {
			c.right, c.wrong, c.startsRight, c.needing.Anomaly, c.cellWords = e.Takers, e.Givers, e.Initial == 0, verdict.LostElement, absent
			if e.Initial > 0 {
				c.cellWords = vanished
			}
		}
		v.cell(&c)
	}
}
