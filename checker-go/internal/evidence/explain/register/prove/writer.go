package prove

import (
	"math"
	"slices"

	"sop.example/sop/checker-go/verdict"
)

// A writer turns facts of a state into the steps of a proof, each after those that it rests on.
type writer struct {
	*state
	proof
	// stated has the facts that are written, and needs those that must be by the end.
	stated, needs []int
}

// write adds a step. A contradiction comes after the steps that show the proof's
// indeterminate operations to have happened.
func (w *writer) write(because verdict.Because, before, after, via int) {
	next := step{because: because, before: w.id(before), after: w.id(after), via: w.id(via)}
	if slices.ContainsFunc(w.steps, next.same) {
		return
	}
	for _, n := range []int{before, after, via} {
		if n != initial && w.op(n).Optional() {
			w.needs = append(w.needs, w.nodes[n].neededBy)
		}
	}
	for i := 0; because.Contradiction() && i < len(w.needs); i++ {
		if w.rely(w.needs[i]); w.facts[w.needs[i]].supposition == 0 {
			w.tell(w.needs[i])
		}
	}
	if w.steps, w.size, w.cost = append(w.steps, next), w.size+1, w.cost+4; because == verdict.Overwritten {
		// An acknowledged reader makes the plainer culprit, and a write needs no source.
		w.cost += count(w.op(after).Optional()) + count(w.op(via).Reads())
	}
}

func count(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// rely notes that the proof rests on a fact, if that is a supposition.
func (w *writer) rely(at int) { w.uses |= w.facts[at].supposition }

// tell writes a fact, after what it rests on.
func (w *writer) tell(at int) {
	if slices.Contains(w.stated, at) {
		return
	}
	w.stated = append(w.stated, at)
	w.rely(at)
	switch f := w.facts[at]; f.because {
	case verdict.ReadsFrom:
		w.write(f.because, f.from, f.to, initial)
	case verdict.Superseded:
		reader := w.facts[f.read].to
		w.rely(f.read)
		w.path(f.from, reader, at, false)
		w.write(f.because, f.from, f.to, reader)
	case verdict.NotYetOverwritten:
		source := w.facts[f.read].from
		w.rely(f.read)
		w.path(source, f.to, at, false)
		w.write(f.because, f.from, f.to, source)
	default: // A supposed order is stated by its case.
	}
}

// path writes the lightest path between two nodes, by required edges and the first so many facts.
func (w *writer) path(from, to, facts int, arbitrating bool) {
	if from == initial {
		return
	}
	type arrival struct {
		weight, previous, fact int
		settled                bool
	}
	arrivals := slices.Repeat([]arrival{{weight: math.MaxInt}}, len(w.nodes))
	for at, weight := from, 0; ; weight = arrivals[at].weight {
		reach := func(n, by, fact int) {
			if weight+by < arrivals[n].weight {
				arrivals[n] = arrival{weight: weight + by, previous: at, fact: fact}
			}
		}
		for i, f := range w.facts[:facts] {
			if f.from == at && (arbitrating || !w.onlyArbitrates(f)) {
				reach(f.to, f.weight(), i)
			}
		}
		for n := range w.required.of(at).all() {
			reach(n, requiredWeight, none)
		}
		w.budget.Spend((len(w.nodes) + facts) / 4)
		at = to
		for n, a := range arrivals {
			if !a.settled && a.weight < arrivals[at].weight {
				at = n
			}
		}
		if arrivals[at].settled = true; at == to {
			break
		}
	}
	hops := []int{to}
	for arrivals[hops[len(hops)-1]].previous != from {
		hops = append(hops, arrivals[hops[len(hops)-1]].previous)
	}
	for _, n := range slices.Backward(hops) {
		if a := arrivals[n]; a.fact != none {
			w.tell(a.fact)
		} else {
			before, after := w.SpanOf(w.id(a.previous)), w.SpanOf(w.id(n))
			because, _ := w.Reason(w.rules, &before, &after)
			w.write(because, a.previous, n, initial)
		}
	}
}

const requiredWeight = 2

// weight is about the steps that a fact takes. A supposition weighs more, since a
// proof that does without it covers all its other cases too.
func (f fact) weight() int {
	switch {
	case f.supposition != 0:
		return requiredWeight + 1
	case f.because == verdict.ReadsFrom:
		return requiredWeight
	default:
		return 3 * requiredWeight
	}
}
