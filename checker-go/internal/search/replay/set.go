package replay

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
)

// elements describes the elements of a problem's sets. Those of different keys are different.
type elements struct {
	all []element
	// of has the element of each update, and shown those of each read.
	of    []int32
	shown [][]int32
}

type element struct {
	key           int32
	initial       bool
	adds, removes []problem.ID
	// shownBy counts the reads that show it.
	shownBy int32
}

func planSet(pl *plan) {
	e := pl.numberElements()
	if pl.refuted() {
		return
	}
	for _, x := range e.all {
		for _, add := range x.adds {
			if x.shownBy == 0 && pl.Ops[add].Optional() {
				pl.useless = append(pl.useless, add)
			}
		}
	}
	pl.orderByLastingElements(e)
	pl.fewStates, pl.newGuide = true, func(p *prefix) guide { return newSetGuide(p, e) }
}

// numberElements refutes the level if a read shows an element from nowhere.
func (pl *plan) numberElements() *elements {
	e := &elements{of: make([]int32, len(pl.Ops)), shown: make([][]int32, len(pl.Ops))}
	updates, reads := pl.UpdatesByKey(), pl.byKey((*problem.Op).Reads)
	for key := range int32(pl.Keys()) {
		numbers := map[history.Value]int32{}
		number := func(value history.Value) int32 {
			if _, known := numbers[value]; !known {
				numbers[value], e.all = int32(len(e.all)), append(e.all, element{key: key})
			}
			return numbers[value]
		}
		for _, value := range pl.InitialState.Elements {
			e.all[number(value)].initial = true
		}
		for _, id := range updates.Of(key) {
			e.of[id] = number(pl.Data(id).Element)
			if x := &e.all[e.of[id]]; pl.Data(id).Kind == history.Add {
				x.adds = append(x.adds, id)
			} else {
				x.removes = append(x.removes, id)
			}
		}
		// A read shows mostly what the one before it did, and both are sorted.
		var lastValues []history.Value
		var lastShown []int32
		for _, read := range reads.Of(key) {
			values := pl.Data(read).Elements
			shown, last := make([]int32, len(values)), 0
			for i, value := range values {
				for last < len(lastValues) && lastValues[last] < value {
					last++
				}
				if last < len(lastValues) && lastValues[last] == value {
					shown[i] = lastShown[last]
				} else {
					shown[i] = number(value)
				}
				x := &e.all[shown[i]]
				if x.shownBy++; !x.initial && x.adds == nil {
					pl.refute(read)
					return nil
				}
			}
			e.shown[read], lastValues, lastShown = shown, values, shown
		}
	}
	return e
}

// orderByLastingElements forces the edges that come of the elements that nothing
// removes. Each read shows all of those that an earlier one did. An add follows the
// reads that miss its element and, if it has no twin, precedes those that show it.
func (pl *plan) orderByLastingElements(e *elements) {
	size := make([]int64, len(pl.Ops))
	for read, shown := range e.shown {
		for _, x := range shown {
			if e.all[x].removes == nil {
				size[read]++
			}
		}
	}
	readsByKey, updates, seen := pl.byKey((*problem.Op).Reads), pl.UpdatesByKey(), make([]bool, len(e.all))
	initials := make([]int64, pl.Keys())
	for number, x := range e.all {
		if x.initial && x.removes == nil {
			seen[number] = true
			initials[x.key]++
		}
	}
	for key := range int32(pl.Keys()) {
		reads := readsByKey.Of(key)
		slices.SortStableFunc(reads, func(a, b problem.ID) int { return int(size[a] - size[b]) })
		after := chainBySize(pl.graph, reads, func(id problem.ID) int64 { return size[id] })
		seenCount := initials[key]
		for i, read := range reads {
			for _, number := range e.shown[read] {
				x := &e.all[number]
				if seen[number] || x.removes != nil {
					continue
				}
				seen[number], seenCount = true, seenCount+1
				for _, add := range x.adds {
					if i > 0 {
						pl.graph.Add(after[i-1], add)
					}
				}
				for j := i; len(x.adds) == 1 && j < len(reads) && size[reads[j]] == size[read]; j++ {
					pl.graph.Add(x.adds[0], reads[j])
				}
			}
			if seenCount != size[read] {
				pl.refute(slices.Sorted(slices.Values(reads[max(0, i-1) : i+1]))...)
				return
			}
		}
		for _, add := range updates.Of(key) {
			if x := &e.all[e.of[add]]; x.removes == nil && !seen[e.of[add]] && len(reads) > 0 {
				pl.graph.Add(after[len(reads)-1], add)
			}
		}
	}
}
