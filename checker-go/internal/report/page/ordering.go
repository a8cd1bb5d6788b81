package page

import (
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
	for _, edge := range l.Witness.Edges {
		if ends := chosen.placesOf(edge[:]...); len(ends) == len(edge) {
			o.Edges = append(o.Edges, [2]int(ends))
		}
	}
	return o
}
