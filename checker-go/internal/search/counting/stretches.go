package counting

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
)

// SessionsHide is the condition that a process's CAS hides from its later
// readers all that the process has read or written of that key.
func SessionsHide(in *strategy.Input) bool {
	return in.Level.Requires(level.FIFO) || in.Level.Requires(level.PerKey)
}

// Stretches cuts one process's operations on one key into stretches, at each
// update that follows its earlier readers. No source serves two stretches. So
// each stretch that reads a value, and cannot have it from its own process, needs
// another process's update all to itself.
func Stretches(in *strategy.Input) problem.Outcome {
	t := tally{
		Problem: in.Problem, writesCut: in.Level.Requires(level.WritesFollowReads) || in.Level.Requires(level.PerKey),
		demands: make([]demand, in.Symbols), keys: make([]keyState, in.Keys()),
	}
	sessions := problem.Group(in.Processes, func(add func(int32, problem.ID)) {
		for _, id := range in.ByEnd() {
			add(in.Ops[id].Process, id)
		}
	})
	for process := range int32(in.Processes) {
		if !in.Budget.Spend(len(sessions.Of(process))) {
			break
		}
		if suspects := t.count(sessions.Of(process)); suspects != nil {
			return problem.Violated(suspects...)
		}
	}
	return problem.Undecided()
}

// A tally counts for one process at a time.
type tally struct {
	*problem.Problem
	// writesCut says that a write ends a stretch, as a CAS does.
	writesCut bool
	demands   []demand
	touched   []problem.Symbol
	keys      []keyState
}

// A demand is what the process needs of a symbol, and how often it offers it.
type demand struct {
	needs []need
	own   int
}

// A need is a reader that must have its source from another process.
type need struct {
	reader problem.ID
	// opener is the update that began the stretch, and latest the last before the reader.
	opener, latest problem.ID
}

// A keyState holds the process's latest operation, cut and update, or Initial.
type keyState struct{ previous, opener, latest problem.ID }

func (t *tally) demand(symbol problem.Symbol) *demand {
	d := &t.demands[symbol]
	if d.needs == nil && d.own == 0 {
		t.touched = append(t.touched, symbol)
	}
	return d
}

func (d *demand) isNeededAfter(opener problem.ID) bool {
	return len(d.needs) > 0 && d.needs[len(d.needs)-1].opener == opener
}

// count returns the operations behind a shortage, or nil.
func (t *tally) count(session []problem.ID) (suspects []problem.ID) {
	for _, id := range session {
		t.keys[t.Ops[id].Key] = keyState{problem.Initial, problem.Initial, problem.Initial}
	}
	for _, id := range session {
		// One that overlaps the last is unordered, and counts as another process's.
		if key := &t.keys[t.Ops[id].Key]; key.previous == problem.Initial || t.EndsBefore(key.previous, id) {
			t.visit(id, key)
		}
	}
	for _, symbol := range t.touched {
		d := t.demands[symbol]
		if t.demands[symbol] = (demand{}); suspects == nil && len(d.needs) > len(t.Providers(symbol))-d.own {
			for _, n := range d.needs {
				suspects = append(suspects, n.opener, n.latest, n.reader)
			}
		}
	}
	t.touched = t.touched[:0]
	return slices.Compact(slices.DeleteFunc(suspects, func(id problem.ID) bool { return id == problem.Initial }))
}

func (t *tally) visit(id problem.ID, key *keyState) {
	op := &t.Ops[id]
	for _, symbol := range t.Wanted(id) {
		if t.OfferOf(key.latest, op.Key).Serves(symbol) {
			continue
		}
		if d := t.demand(symbol); !d.isNeededAfter(key.opener) {
			d.needs = append(d.needs, need{id, key.opener, key.latest})
		}
	}
	if key.previous = id; !op.Updates() {
		return
	}
	if key.latest = id; t.writesCut || op.Reads() {
		key.opener = id
	}
	for _, symbol := range [...]problem.Symbol{op.Value, op.Tagged} {
		// A write that is no cut may be the source of the stretch's earlier readers.
		d := t.demand(symbol)
		if d.own++; d.isNeededAfter(key.opener) {
			d.needs = d.needs[:len(d.needs)-1]
		}
	}
}
