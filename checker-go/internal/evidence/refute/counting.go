package refute

import (
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// tooFewSources accepts readers of one value that each need a source of their
// own, and have fewer between them than they are.
func (b *branch) tooFewSources(step *verdict.Step) error {
	var readers []problem.ID
	for i, index := range step.Group {
		id, err := b.id(index)
		if err != nil {
			return err
		}
		if id == problem.Initial || b.Ops[id].Optional() || len(b.Wanted(id)) != 1 ||
			i > 0 && (id <= readers[i-1] || b.Ops[id].Wants != b.Ops[readers[0]].Wants) {
			return errors.New("its group must be acknowledged readers of one value, in order")
		}
		readers = append(readers, id)
	}
	if len(readers) == 0 || step.After != step.Group[len(readers)-1] {
		return errors.New("it must end with the last reader of its group")
	}
	sources, exclusive := Supply(b.Problem, b.level, readers)
	if !exclusive {
		return errors.New("two of the readers may share a source")
	}
	if len(sources) >= len(readers) {
		return fmt.Errorf("%d readers have %d possible sources", len(readers), len(sources))
	}
	return nil
}

// Supply takes acknowledged readers of one value, in order. If no two of them
// can share a source, it returns the sources that they have between them.
func Supply(p *problem.Problem, l level.Level, readers []problem.ID) (sources []problem.ID, exclusive bool) {
	rules, wanted := l.Rules(), p.Ops[readers[0]].Wants
	replacing, separated := l.Convergence == level.Serial, true
	for i, reader := range readers {
		replacing = replacing && p.Ops[reader].Updates() && !p.Ops[reader].Serves(wanted)
		separated = separated && (i == 0 || Separator(p, rules, readers[i-1], reader) != problem.Initial)
	}
	if !replacing && !separated {
		return nil, false
	}
	var origins []problem.ID
	for source := problem.Initial; int(source) < len(p.Ops); source++ {
		if !p.OfferOf(source, p.Ops[readers[0]].Key).Serves(wanted) {
			continue
		}
		if sources = append(sources, source); source == problem.Initial || p.Ops[source].Wants != wanted {
			origins = append(origins, source)
		}
	}
	// In a total order, a CAS that leaves the value as it is uses up a source for the one that it gives.
	if sources = Available(p, rules, readers, sources); replacing && len(origins) < len(sources) {
		return origins, true
	}
	return sources, true
}

// Separator returns an update of their key that the rules put after the source of
// one reader and before a later reader, or Initial. It may be the first reader itself.
func Separator(p *problem.Problem, rules []level.Rule, first, second problem.ID) problem.ID {
	for u := first; u < second; u++ {
		if op := &p.Ops[u]; op.Updates() && op.Key == p.Ops[first].Key &&
			p.Requires(rules, u, second) && (u == first || p.Requires(rules, first, u)) {
			return u
		}
	}
	return problem.Initial
}

// Available keeps the sources that some of the readers can have. A reader cannot
// have one that the rules put before an update of its key that they put before it,
// or after it, directly or by way of such an update.
func Available(p *problem.Problem, rules []level.Rule, readers, sources []problem.ID) (kept []problem.ID) {
	before := func(a, b problem.ID) bool {
		return b != problem.Initial && (a == problem.Initial || p.Requires(rules, a, b))
	}
	latest, next := make([]problem.ID, len(readers)), make([]problem.ID, len(readers))
	for i, reader := range readers {
		latest[i], next[i] = p.LatestUpdateBefore(rules, reader), reader
		for u := reader + 1; int(u) < len(p.Ops) && next[i] == reader; u++ {
			if op := &p.Ops[u]; op.Updates() && !op.Optional() && op.Key == p.Ops[reader].Key && before(reader, u) {
				next[i] = u
			}
		}
	}
	for _, source := range sources {
		for i, reader := range readers {
			if source != reader && !before(source, latest[i]) && !before(reader, source) && !before(next[i], source) {
				kept = append(kept, source)
				break
			}
		}
	}
	return kept
}
