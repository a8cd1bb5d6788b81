package learn

import "sop.example/sop/checker-go/internal/problem"

// An agenda is a heap of the readers to look at. Those with a part in recent
// conflicts come first, and the rest by rank.
type agenda struct {
	heap []problem.ID
	// at holds each reader's place in the heap, plus one.
	at        []int32
	rank      []int32
	activity  []float64
	increment float64
}

func newAgenda(rank []int32) agenda {
	return agenda{at: make([]int32, len(rank)), rank: rank, activity: make([]float64, len(rank)), increment: 1}
}

func (a *agenda) precedes(x, y problem.ID) bool {
	return a.activity[x] > a.activity[y] || a.activity[x] == a.activity[y] && a.rank[x] < a.rank[y]
}

func (a *agenda) put(at int32, id problem.ID) { a.heap[at], a.at[id] = id, at+1 }

func (a *agenda) add(id problem.ID) {
	if a.at[id] == 0 {
		a.heap = append(a.heap, id)
		a.rise(int32(len(a.heap)-1), id)
	}
}

func (a *agenda) rise(at int32, id problem.ID) {
	for ; at > 0 && a.precedes(id, a.heap[(at-1)/2]); at = (at - 1) / 2 {
		a.put(at, a.heap[(at-1)/2])
	}
	a.put(at, id)
}

func (a *agenda) dropFirst() {
	size := int32(len(a.heap) - 1)
	a.at[a.heap[0]] = 0
	last, at := a.heap[size], int32(0)
	if a.heap = a.heap[:size]; size == 0 {
		return
	}
	for child := int32(1); child < size; at, child = child, 2*child+1 {
		if child+1 < size && a.precedes(a.heap[child+1], a.heap[child]) {
			child++
		}
		a.put(at, a.heap[child])
	}
	a.rise(at, last)
}

func (a *agenda) bump(id problem.ID) {
	if a.activity[id] += a.increment; a.at[id] != 0 {
		a.rise(a.at[id]-1, id)
	}
}

// age makes all bumps so far count a little less than those to come.
func (a *agenda) age() {
	const huge = 1e100
	if a.increment *= 1.05; a.increment > huge {
		for id := range a.activity {
			a.activity[id] /= huge
		}
		a.increment /= huge
	}
}
