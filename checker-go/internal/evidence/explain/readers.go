package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/evidence/explain/infer"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// A readerPicker looks for a few readers whose results cannot all be explained, on a
// type that does not overwrite. Cutting an update away could cause a violation
// there, so it only ever leaves results unexplained, and keeps every effect.
type readerPicker struct {
	Violation
	*infer.Prover
	effort limit.Effort
	// readers has the acknowledged operations that have a result, in order.
	readers []problem.ID
	// searchesLeft bounds the calls of the engines on a part that is not small.
	searchesLeft int
}

// The prover's work, in steps, on one choice of readers and on all windows together.
const (
	attemptWork = 4_000_000
	windowsWork = 24_000_000
)

func newReaderPicker(v Violation, effort limit.Effort) *readerPicker {
	const searches = 64
	p := &readerPicker{Violation: v, Prover: infer.NewProver(effort.Context, v.Part, v.Level), effort: effort, searchesLeft: searches}
	for id := range problem.ID(len(v.Part.Ops)) {
		if op := &v.Part.Ops[id]; op.Reads() && !op.Optional() {
			p.readers = append(p.readers, id)
		}
	}
	return p
}

// maxSearchedReaders is the most readers that are worth listing without a proof.
const maxSearchedReaders = 64

// nearby looks for a short proof without cases: among the suspects, around them, and
// then all over the history, since the engine's violation need not be the simplest.
func (p *readerPicker) nearby() (best []verdict.Step) {
	const fewOps, shortEnough, few, window = 6, 8, 8, 32
	// settles keeps the shorter proof, and reports whether to look no further.
	settles := func(proof []verdict.Step) bool {
		if proof != nil && (best == nil || p.length(proof) < p.length(best)) {
			best = proof
		}
		return best != nil && len(p.named(best)) <= fewOps && p.length(best) <= shortEnough || p.effort.Context.Err() != nil
	}
	try := func(readers []problem.ID) bool {
		return settles(p.Directly(readers, attemptWork+p.sizeOf(readers))) || len(readers) == len(p.readers)
	}
	if len(p.readers) <= few {
		try(p.readers)
		return best
	}
	// Final reads show what was lost at any time, so the last readers come first.
	lastFirst := slices.Clone(p.readers)
	slices.Reverse(lastFirst)
	if try(p.around(0)) || try(p.around(2)) || settles(p.Alone(lastFirst, 2*attemptWork)) || try(p.around(window/2)) {
		return best
	}
	limit := p.Work() + windowsWork
	if best != nil {
		limit = p.Work() + attemptWork
	}
	for size := window; size < max(2*window, 4*len(p.readers)) && (best == nil || size <= 4*window); size *= 4 {
		for from := 0; from < len(p.readers) && p.Work() < limit; from += size / 2 {
			if try(p.readers[from:min(len(p.readers), from+size)]) {
				return best
			}
		}
	}
	return best
}

// length says how much there is to read in a proof without cases. A group is
// harder to follow when other results are what put its members in place.
func (p *readerPicker) length(proof []verdict.Step) (length int) {
	results := 0
	for _, step := range proof {
		if demand.States(step.Because) {
			results++
			length += (results - 1) * min(len(step.Group), demand.Few)
		}
	}
	return length + len(p.named(proof)) + (results+1)/2
}

// sizeOf allows for a few rounds over a few readers, however long the history is.
func (p *readerPicker) sizeOf(readers []problem.ID) int {
	return 32 * min(len(readers), infer.MaxReaders) * len(p.Part.Ops)
}

// around returns the readers within so many of the last suspects.
func (p *readerPicker) around(radius int) (readers []problem.ID) {
	for _, suspect := range p.Suspects[max(0, len(p.Suspects)-maxSearchedReaders/(1+radius)):] {
		at, _ := slices.BinarySearch(p.readers, suspect)
		readers = append(readers, p.readers[max(0, at-radius):min(len(p.readers), at+radius+1)]...)
	}
	slices.Sort(readers)
	return slices.Compact(readers)
}

// named returns the operations that a proof names, in order.
func (p *readerPicker) named(proof []verdict.Step) (ids []problem.ID) {
	names := p.Part.Names()
	for _, step := range proof {
		indexes := []int64{step.Before, step.After, step.Via}
		if len(step.Group) <= wording.MostListed {
			indexes = append(indexes, step.Group...)
		}
		for _, index := range indexes {
			if id, _ := names.ID(index); id != problem.Initial {
				ids = append(ids, id)
			}
		}
		for _, c := range step.Cases {
			ids = append(ids, p.named(c.Proof)...)
		}
	}
	slices.Sort(ids)
	return slices.Compact(ids)
}

// Searches are not counted up to smallPart operations. Up to searchedPart they are
// worth making only to show that no read can be dropped.
const smallPart, searchedPart = 200, 10_000

// decide asks the engines about the results of some readers, which are in order.
func (p *readerPicker) decide(readers []problem.ID, searching bool) verdict.Validity {
	if len(p.Part.Ops) > smallPart {
		p.searchesLeft--
	}
	if p.searchesLeft < 0 || p.effort.Context.Err() != nil {
		return verdict.Unknown
	}
	if searching {
		return search.Decide(p.relaxed(readers), p.Level, p.effort).Valid
	}
	return search.Refute(p.relaxed(readers), p.Level, p.effort).Valid
}

// relaxed keeps only the results of these readers, and those of indeterminate operations.
func (p *readerPicker) relaxed(readers []problem.ID) *problem.Problem {
	return p.Part.WithoutResults(slices.DeleteFunc(slices.Clone(p.readers), func(id problem.ID) bool {
		_, kept := slices.BinarySearch(readers, id)
		return kept
	}))
}

// conflicting drops runs of readers while the engines still find a violation. It
// reports whether they showed that no more can go.
func (p *readerPicker) conflicting() (readers []problem.ID, minimal bool) {
	// A step function's updates keep their results whichever are left out.
	if readers, p.effort.Round = p.readers, p.Round; p.Part.Type.SerialOnly {
		return readers, false
	}
	for _, radius := range []int{0, 4} {
		if near := p.around(radius); len(readers) > infer.MaxReaders && len(near) > 0 && p.decide(near, true) == verdict.Violated {
			readers = near
		}
	}
	minimal = true
	for size := len(readers); size > 1; {
		size = (size + 1) / 2
		for end := len(readers); end > 0 && len(readers) > 1; end -= size {
			rest := slices.Delete(slices.Clone(readers), max(0, end-size), end)
			if len(rest) == 0 {
				continue
			}
			switch p.decide(rest, true) {
			case verdict.Violated:
				readers = rest
			case verdict.Unknown:
				minimal = minimal && size > 1
			default:
			}
			if p.searchesLeft < 0 {
				return readers, false
			}
		}
	}
	return readers, minimal
}
