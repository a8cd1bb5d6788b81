package explain

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A prover derives "a is before b" among a few operations until it meets a
// contradiction. Unlike the engines it is slow, and keeps the reason for everything.
type prover struct {
	*problem.Problem
	level level.Level
	// ops are those that every ordering holds, and sources what they are taken
	// to have read. Both are indexed like the rows of before.
	ops     []problem.ID
	sources [][]problem.ID
	// before holds the shortest argument for each ordered pair, or nil.
	before [][]argument
}

// An argument is a list of steps, each of which rests only on earlier ones.
type argument []step

func join(first, second argument) argument {
	joined := append(make(argument, 0, len(first)+len(second)), first...)
	for _, s := range second {
		if !slices.Contains(first, s) {
			joined = append(joined, s)
		}
	}
	return joined
}

func (a argument) then(because verdict.Because, before, after, via problem.ID) argument {
	return append(slices.Clip(a), step{because: because, before: before, after: after, via: via})
}

// improve keeps the shorter of two arguments, and reports whether that is the new one.
func improve(best *argument, other argument) bool {
	if *best != nil && len(*best) <= len(other) {
		return false
	}
	*best = other
	return true
}

// prove returns a shortest argument that ends in a contradiction, or nil.
func prove(m *problem.Problem, l level.Level, ops []problem.ID, sourcesOf func(problem.ID) []problem.ID) argument {
	n := len(ops)
	p := &prover{Problem: m, level: l, ops: ops, sources: make([][]problem.ID, n), before: make([][]argument, n)}
	cells := make([]argument, n*n)
	for i, id := range ops {
		p.sources[i], p.before[i] = sourcesOf(id), cells[i*n:][:n]
	}
	if proof := p.sharedSource(); proof != nil {
		return proof
	}
	p.addGiven()
	for arbitrating := false; ; {
		p.closeTransitively()
		if proof := p.contradiction(arbitrating); proof != nil || arbitrating || !p.derive() {
			return proof
		}
		// What the last writer wins orders is the arbitration, which hides nothing.
		arbitrating = l.Convergence == level.Convergent && m.Semantics.Resolve == verdict.LastWriterWins
	}
}

func (p *prover) sharedSource() argument {
	if p.level.Convergence != level.Serial {
		return nil
	}
	for j, b := range p.ops {
		for i, a := range p.ops[:j] {
			if p.Ops[a].Updates() && p.rivals(a, b) && len(p.sources[i]) == 1 && slices.Equal(p.sources[i], p.sources[j]) {
				source := p.sources[i][0]
				return join(readsFrom(source, a), readsFrom(source, b)).then(verdict.SharedSource, a, b, source)
			}
		}
	}
	return nil
}

// rivals reports whether other is a different update of the operation's key.
func (p *prover) rivals(id, other problem.ID) bool {
	return id != other && p.Ops[other].Updates() && p.Ops[other].Key == p.Ops[id].Key
}

func readsFrom(source, reader problem.ID) argument {
	return argument{}.then(verdict.ReadsFrom, source, reader, problem.Initial)
}

func (p *prover) addGiven() {
	rules := p.level.Rules()
	for i, a := range p.ops {
		for j, b := range p.ops {
			if because, required := requires(p.Problem, rules, a, b); required {
				p.before[i][j] = argument{}.then(because, a, b, problem.Initial)
			} else if slices.Contains(p.sources[j], a) {
				p.before[i][j] = readsFrom(a, b)
			}
		}
	}
}

// requires returns the reason, if there is one, for which the rules put a before b.
func requires(p *problem.Problem, rules []level.Rule, a, b problem.ID) (verdict.Because, bool) {
	from, to := &p.Ops[a], &p.Ops[b]
	for _, rule := range rules {
		switch {
		case from.End > to.Start || !from.Plays(rule.From) || !to.Plays(rule.To):
		case rule.Scope&level.SameKey != 0 && from.Key != to.Key:
		case rule.Scope&level.SameProcess != 0:
			if from.Process == to.Process {
				return verdict.Session, true
			}
		case rule.WhenDue:
			if from.Due < to.Start || slices.Contains(p.DueEarly, problem.Edge{From: a, To: b}) {
				return verdict.Due, true
			}
		case rule.To == level.FinalRead:
			return verdict.FinalRead, true
		default:
			return verdict.RealTime, true
		}
	}
	return "", false
}

func (p *prover) closeTransitively() {
	for k := range p.ops {
		for i := range p.ops {
			first := p.before[i][k]
			if first == nil || i == k {
				continue
			}
			for j, second := range p.before[k] {
				if known := p.before[i][j]; second != nil && j != k && (known == nil || len(first)+len(second) < len(known)) {
					p.before[i][j] = join(first, second)
				}
			}
		}
	}
}

// follows returns why the update at row u is after a source. That needs no step
// for the initial value.
func (p *prover) follows(source problem.ID, u int) (argument, bool) {
	if source == problem.Initial {
		return nil, true
	}
	s := slices.Index(p.ops, source)
	if s < 0 || s == u {
		return nil, false
	}
	return p.before[s][u], p.before[s][u] != nil
}

// eachRival calls visit for each reader with each of its sources and each other
// update of its key. r and u are rows.
func (p *prover) eachRival(visit func(r int, source problem.ID, u int)) {
	for r, reader := range p.ops {
		for _, source := range p.sources[r] {
			for u, update := range p.ops {
				if update != source && p.rivals(reader, update) {
					visit(r, source, u)
				}
			}
		}
	}
}

func (p *prover) contradiction(onlyCycles bool) (best argument) {
	p.eachRival(func(r int, source problem.ID, u int) {
		if after, ok := p.follows(source, u); ok && p.before[u][r] != nil && !onlyCycles {
			improve(&best, join(after, p.before[u][r]).then(verdict.Overwritten, source, p.ops[r], p.ops[u]))
		}
	})
	for i, a := range p.ops {
		if cycle := p.before[i][i]; cycle != nil {
			improve(&best, cycle.then(verdict.Circular, a, a, problem.Initial))
		}
		for j, b := range p.ops {
			if path := p.before[i][j]; path != nil && !onlyCycles && p.level.Relationship.Has(level.RealTimePrime) && p.Ops[b].End < p.Ops[a].Start {
				improve(&best, path.then(verdict.AgainstRealTime, a, b, problem.Initial))
			}
		}
	}
	return best
}

// derive adds what keeps each rival from spoiling a reader's result, and reports
// whether any of that is new.
func (p *prover) derive() (progress bool) {
	type pair struct{ i, j int }
	derived := map[pair]argument{}
	add := func(i, j int, why argument) {
		if best := derived[pair{i, j}]; p.before[i][j] == nil && improve(&best, why) {
			derived[pair{i, j}] = best
		}
	}
	p.eachRival(func(r int, source problem.ID, u int) {
		reader, update := p.ops[r], p.ops[u]
		if s := slices.Index(p.ops, source); s >= 0 && p.before[u][r] != nil && p.mustLose(update, r) {
			add(u, s, p.before[u][r].then(verdict.Superseded, update, source, reader))
		}
		if after, ok := p.follows(source, u); ok && p.level.Convergence == level.Serial {
			add(r, u, after.then(verdict.NotYetOverwritten, reader, update, source))
		}
	})
	for at, why := range derived {
		p.before[at.i][at.j] = why
	}
	return len(derived) > 0
}

// mustLose reports whether an update that the reader at row r sees has to be
// before the reader's source.
func (p *prover) mustLose(update problem.ID, r int) bool {
	switch {
	case p.level.Convergence == level.NonConvergent:
		return false
	case p.level.Convergence == level.Serial || p.Semantics.Resolve == verdict.LastWriterWins:
		return true
	case len(p.Wanted(p.ops[r])) > 1:
		return false
	}
	// It must be hidden behind an update that leaves the result as it is. That
	// can be the source only if there is no other.
	source := p.sources[r][0]
	for id := range problem.ID(len(p.Ops)) {
		harmless := p.Ops[id].Value == p.Ops[source].Value ||
			p.Semantics.Resolve == verdict.Max && p.Rank(&p.Ops[id]) <= p.Rank(&p.Ops[source])
		if harmless && p.rivals(source, id) && (id == update || id != p.ops[r]) {
			return false
		}
	}
	return true
}
