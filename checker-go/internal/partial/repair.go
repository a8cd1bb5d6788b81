package partial

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/clock"
	"sop.example/sop/checker-go/internal/graph"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A fix makes an update visible to a reader: as the source of a symbol or, when
// symbol is NoSymbol, to hide another update from it.
type fix struct {
	reader, update model.ID
	symbol         model.Symbol
	hides          model.ID
}

// A defect is something wrong with one reader's frontier, given as the fixes of
// which every valid ordering has at least one.
type defect []fix

// A repairer decides a level under siblings or max. It starts from the least
// ordering and adds fixes until no reader has a defect. Fixes only add edges, so
// a cycle or a hidden source is beyond repair, and it backtracks.
type repairer struct {
	*problem
	budget *limit.Budget
	forced []fix
	// open holds the defects being fixed. The first fix of each is in force.
	open []defect
	// guessed says that some defect's fixes were cut short.
	guessed bool
	stuckAt model.ID
}

func (p *problem) repair() model.Outcome {
	r := &repairer{problem: p, budget: p.effort.Budget(16 * len(p.Ops))}
	for id := range model.ID(len(p.Ops)) {
		for _, symbol := range p.Wanted(id) {
			if source := p.OnlySource(id, symbol); source >= model.Initial && p.sources.Needed[id] {
				r.forced = append(r.forced, fix{reader: id, update: source, symbol: symbol})
			}
		}
	}
	// Each look costs a pass over the history, so take defects in batches: larger
	// while that works, and smaller to find the one that does not.
	for batch, settled := 1, 0; ; {
		defects, witness, alive := r.inspect(batch)
		switch {
		case !r.budget.Spend(1):
			return model.Undecided(r.stuckAt)
		case alive && len(defects) == 0:
			return model.Holds(witness)
		case alive:
			settled, batch = len(r.open), 2*len(defects)
			r.open = append(r.open, defects...)
		case len(r.open) > settled+1:
			r.open, batch = r.open[:settled+(len(r.open)-settled)/2], 1
		case !r.backtrack():
			if r.guessed {
				return model.Undecided(r.stuckAt)
			}
			return model.Violated(r.stuckAt)
		default:
			settled, batch = len(r.open)-1, 1
		}
	}
}

func (r *repairer) backtrack() bool {
	for last := len(r.open) - 1; last >= 0; last-- {
		if r.open = r.open[:last+1]; len(r.open[last]) > 1 {
			r.open[last] = r.open[last][1:]
			return true
		}
	}
	return false
}

// inspect returns the first few defects under the fixes in force, and the
// ordering that they give. It is not alive when no further fix can help.
func (r *repairer) inspect(most int) (defects []defect, witness *model.Ordering, alive bool) {
	g, included, witness := r.required.Clone(), slices.Clone(r.sources.Needed), &model.Ordering{}
	sourcesOf := map[model.ID][]fix{}
	apply := func(f fix) {
		if f.update != model.Initial {
			g.Add(f.update, f.reader)
			included[f.update] = true
		}
		if edge := (model.Edge{From: f.update, To: f.reader}); f.symbol != model.NoSymbol {
			sourcesOf[f.reader] = append(sourcesOf[f.reader], f)
			witness.ReadsFrom = append(witness.ReadsFrom, edge)
		} else {
			g.Add(f.hides, f.update)
			witness.Edges = append(witness.Edges, model.Edge{From: f.hides, To: f.update}, edge)
		}
	}
	for _, f := range r.forced {
		apply(f)
	}
	for _, d := range r.open {
		apply(d[0])
	}
	sweep, cycle := clock.NewSweep(r.Model, g, included)
	if r.budget.Spend(len(r.Ops) / 4); cycle != nil || r.againstRealTime(sweep).Decided() {
		return nil, nil, false
	}
	var frontier []model.ID
	alive = sweep.Run(r.budget, true, func(reader model.ID, past clock.Clock) bool {
		if !r.Ops[reader].Reads() {
			return true
		}
		frontier = sweep.Frontier(sweep.Latest(frontier[:0], r.Ops[reader].Key, past, nil))
		r.budget.Spend(len(frontier) * len(frontier) / 64)
		for _, f := range sourcesOf[reader] {
			if f.update == model.Initial && len(frontier) > 0 || f.update != model.Initial && !slices.Contains(frontier, f.update) {
				return false
			}
		}
		if len(defects) >= most {
			return true
		}
		found := r.defectsOf(reader, sourcesOf[reader], frontier)
		if len(found) > 0 && len(defects) == 0 {
			r.stuckAt = reader
		}
		defects = append(defects, found...)
		return !slices.ContainsFunc(found, func(d defect) bool { return len(d) == 0 })
	})
	return defects, witness, alive
}

func (r *repairer) defectsOf(reader model.ID, sources []fix, frontier []model.ID) (defects []defect) {
	op, wanted := &r.Ops[reader], r.Wanted(reader)
	for _, symbol := range wanted {
		if !slices.ContainsFunc(sources, func(f fix) bool { return f.symbol == symbol }) {
			options := r.likeliest(reader, r.Providers(symbol), frontier)
			if len(wanted) == 1 && r.Initials[op.Key].Serves(symbol) {
				options = slices.Insert(options, 0, model.Initial)
			}
			defects = append(defects, fixes(fix{reader: reader, symbol: symbol}, options))
		}
	}
	if defects != nil || r.level.Convergence == level.NonConvergent {
		return defects
	}
	// tolerated says that the reader's result stands with the update in its frontier.
	tolerated := func(update model.ID) bool {
		return slices.ContainsFunc(sources, func(f fix) bool {
			if r.Semantics.Resolve == verdict.Max {
				return r.Rank(&r.Ops[update]) <= r.Rank(&r.Ops[f.update])
			}
			return r.Ops[update].Value == r.Ops[f.update].Value
		})
	}
	for _, intruder := range frontier {
		if !tolerated(intruder) {
			options := r.likeliest(reader, r.toleratedUpdates(op.Key, sources, tolerated), frontier)
			defects = append(defects, fixes(fix{reader: reader, hides: intruder}, options))
		}
	}
	return defects
}

func (r *repairer) toleratedUpdates(key int32, sources []fix, tolerated func(model.ID) bool) (updates []model.ID) {
	if r.Semantics.Resolve == verdict.Siblings {
		for _, f := range sources {
			updates = append(updates, r.Providers(r.Ops[f.update].Value)...)
		}
		slices.Sort(updates)
		return updates
	}
	r.budget.Spend(len(r.Ops) / 32)
	for id := range model.ID(len(r.Ops)) {
		if r.Ops[id].Key == key && r.Ops[id].Updates() && tolerated(id) {
			updates = append(updates, id)
		}
	}
	return updates
}

// likeliest orders updates for a reader: those in its frontier, then back in
// time from its end, then forward. It keeps more of them in each round.
func (r *repairer) likeliest(reader model.ID, updates, frontier []model.ID) []model.ID {
	begun := sort.Search(len(updates), func(i int) bool { return r.Ops[updates[i]].Start > r.Ops[reader].End })
	width := int(min(r.effort.Scale(16), int64(len(updates))))
	options := slices.Clone(updates[max(0, begun-width):min(len(updates), begun+width)])
	r.guessed = r.guessed || len(options) < len(updates)
	rank := func(id model.ID) int64 {
		switch {
		case slices.Contains(frontier, id):
			return -int64(id) - int64(len(r.Ops))
		case r.Ops[id].Start < r.Ops[reader].End:
			return -int64(id)
		default:
			return int64(id)
		}
	}
	slices.SortFunc(options, func(a, b model.ID) int { return cmp.Compare(rank(a), rank(b)) })
	return slices.DeleteFunc(options, func(id model.ID) bool { return id == reader })
}

func fixes(template fix, updates []graph.Node) defect {
	d := make(defect, len(updates))
	for i, update := range updates {
		d[i], d[i].update = template, update
	}
	return d
}
