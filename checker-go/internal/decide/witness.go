package decide

import (
	"context"
	"fmt"
	"maps"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// witness returns the ordering that shows a level to hold.
func (c *check) witness(ctx context.Context, e *entry) (*verdict.Witness, error) {
	ordering := e.ordering()
	// A total order may go against real time in ways that a partial one need not.
	if ordering.Serial && e.Relationship.Has(level.RealTimePrime) && !e.settledBy.Requires(level.RealTime) {
		ordering = loosen(c.problem, ordering)
		if err := certified(context.WithoutCancel(ctx), c.problem, e.Level, ordering); err != nil {
			return nil, err
		}
	}
	return byIndex(c.problem, ordering), nil
}

// loosen keeps of a total order only each key's order of updates, and the last
// of them before each reader.
func loosen(p *problem.Problem, total *problem.Ordering) *problem.Ordering {
	loose, latest := &problem.Ordering{Took: total.Took}, problem.Filled(p.Keys(), problem.Initial)
	for _, id := range total.Total {
		op := &p.Ops[id]
		edge := problem.Edge{From: latest[op.Key], To: id}
		if op.Reads() && p.Type.Overwrites {
			loose.ReadsFrom = append(loose.ReadsFrom, edge)
		}
		if edge.From != problem.Initial && (op.Updates() || !p.Type.Overwrites) {
			loose.Edges = append(loose.Edges, edge)
		}
		if op.Updates() {
			if latest[op.Key] = id; !p.Type.Overwrites {
				loose.Arbitration = append(loose.Arbitration, id)
			}
		}
	}
	return loose
}

func byIndex(p *problem.Problem, ordering *problem.Ordering) *verdict.Witness {
	indexes := func(ids []problem.ID) []int64 {
		named := make([]int64, len(ids))
		for i, id := range ids {
			named[i] = p.Index(id)
		}
		return named
	}
	var took []verdict.Taken
	for _, id := range slices.Sorted(maps.Keys(ordering.Took)) {
		took = append(took, verdict.Taken{Index: p.Index(id), Element: p.History.Values.EDN(ordering.Took[id])})
	}
	if ordering.Serial {
		return &verdict.Witness{Order: indexes(ordering.Total), Took: took}
	}
	w := &verdict.Witness{ReadsFrom: []verdict.ReadFrom{}, Took: took}
	sources := problem.Group(len(p.Ops), func(add func(int32, problem.ID)) {
		for _, edge := range ordering.ReadsFrom {
			add(edge.To, edge.From)
		}
	})
	for reader := range problem.ID(len(p.Ops)) {
		if own := sources.Of(reader); len(own) > 0 {
			from := verdict.ReadFrom{Reader: p.Index(reader)}
			if own[0] != problem.Initial {
				from.Sources = indexes(slices.Compact(slices.Sorted(slices.Values(own))))
			}
			w.ReadsFrom = append(w.ReadsFrom, from)
		}
	}
	for _, edge := range ordering.Edges {
		w.Edges = append(w.Edges, [2]int64{p.Index(edge.From), p.Index(edge.To)})
	}
	if ordering.Arbitration != nil {
		w.Arbitration = indexes(ordering.Arbitration)
	}
	for _, reader := range slices.Sorted(maps.Keys(ordering.Replays)) {
		w.Replays = append(w.Replays, verdict.Replay{Reader: p.Index(reader), Last: indexes(ordering.Replays[reader])})
	}
	return w
}

// A resolver turns indexes back into IDs, and remembers the first that it cannot.
type resolver struct {
	ids    map[int64]problem.ID
	values *history.Values
	err    error
}

func newResolver(p *problem.Problem) *resolver {
	r := &resolver{ids: make(map[int64]problem.ID, len(p.Ops)), values: p.History.Values}
	for id := range problem.ID(len(p.Ops)) {
		r.ids[p.Index(id)] = id
	}
	return r
}

func (r *resolver) id(index int64) problem.ID {
	id, known := r.ids[index]
	if !known && r.err == nil {
		r.err = fmt.Errorf("the witness names operation %d, which is not in the history or has no place in an ordering", index)
	}
	return id
}

func (r *resolver) ordering(w *verdict.Witness) (*problem.Ordering, error) {
	r.err = nil
	ordering := &problem.Ordering{Serial: w.Order != nil}
	for _, index := range w.Order {
		ordering.Total = append(ordering.Total, r.id(index))
	}
	for _, from := range w.ReadsFrom {
		if len(from.Sources) == 0 {
			ordering.ReadsFrom = append(ordering.ReadsFrom, problem.Edge{From: problem.Initial, To: r.id(from.Reader)})
		}
		for _, source := range from.Sources {
			ordering.ReadsFrom = append(ordering.ReadsFrom, problem.Edge{From: r.id(source), To: r.id(from.Reader)})
		}
	}
	for _, edge := range w.Edges {
		ordering.Edges = append(ordering.Edges, problem.Edge{From: r.id(edge[0]), To: r.id(edge[1])})
	}
	for _, index := range w.Arbitration {
		ordering.Arbitration = append(ordering.Arbitration, r.id(index))
	}
	ordering.Replays = map[problem.ID][]problem.ID{}
	for _, replay := range w.Replays {
		reader := r.id(replay.Reader)
		for _, index := range replay.Last {
			ordering.Replays[reader] = append(ordering.Replays[reader], r.id(index))
		}
	}
	ordering.Took = map[problem.ID]history.Value{}
	for _, taken := range w.Took {
		element, err := r.values.Parse(taken.Element)
		if err != nil {
			return nil, err
		}
		ordering.Took[r.id(taken.Index)] = element
	}
	return ordering, r.err
}
