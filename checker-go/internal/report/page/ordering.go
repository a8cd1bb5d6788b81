package page

import (
	"maps"
	"slices"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// An ordering is the part of a witness that lies in the window.
type ordering struct {
	Total bool  `json:"total"`
	Order []int `json:"order"`
	// Each of Reads is a reader and then its sources.
	Reads [][]int  `json:"reads"`
	Edges [][2]int `json:"edges"`
}

func newOrdering(l verdict.Level, chosen selection) *ordering {
	if l.Witness == nil {
		return nil
	}
	o := &ordering{Total: report.IsTotal(l), Order: []int{}, Reads: [][]int{}, Edges: [][2]int{}}
	for _, index := range l.Witness.Order {
		if chosen.inWindow(index) {
			o.Order = append(o.Order, chosen.place(index))
		}
	}
	for _, read := range l.Witness.ReadsFrom {
		if chosen.inWindow(read.Reader) {
			o.Reads = append(o.Reads, append(chosen.placesOf(read.Reader), chosen.placesOf(read.Sources...)...))
		}
	}
	if l.Witness.ReadsFrom == nil {
		o.Reads = append(o.Reads, byTarget(l.Witness.Edges, chosen)...)
		return o
	}
	for _, edge := range l.Witness.Edges {
		if ends := chosen.placesOf(edge[:]...); len(ends) == len(edge) {
			o.Edges = append(o.Edges, [2]int(ends))
		}
	}
	return o
}

// byTarget lists each operation that a witness without sources has edges into, and
// then the last few of those that it is put after.
func byTarget(edges [][2]int64, chosen selection) (entries [][]int) {
	const most = 3
	earlier := map[int][]int{}
	for _, edge := range edges {
		if ends := chosen.placesOf(edge[:]...); len(ends) == len(edge) && chosen.inWindow(edge[1]) {
			earlier[ends[1]] = append(earlier[ends[1]], ends[0])
		}
	}
	for _, target := range slices.Sorted(maps.Keys(earlier)) {
		places := earlier[target]
		slices.Sort(places)
		entries = append(entries, append([]int{target}, places[max(0, len(places)-most):]...))
	}
	return entries
}
