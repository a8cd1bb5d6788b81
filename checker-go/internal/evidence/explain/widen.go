package explain

import (
	"cmp"
	"slices"
	"sort"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
)

// widen accounts for the culprit's sources that real time kept out of the cut:
// those overwritten before it began, and those begun after it ended. It adds one
// of each kind, to stand for the rest. It returns nil if none was kept out.
func (s *shrinker) widen(f *finding) *finding {
	if !s.level.Requires(level.RealTime) {
		return nil
	}
	whole := &finding{Problem: s.Part}
	var ids []problem.ID
	for id := range f.Ops {
		ids = append(ids, locate(s.Part, &f.Ops[id]))
	}
	if f.Siblings[f.culprit] != nil {
		return s.widenSiblings(f, ids)
	}
	reader := ids[f.culprit]
	var overwritten, notBegun []problem.ID
	for _, source := range whole.candidatesOf(reader) {
		if _, kept := slices.BinarySearch(ids, source); kept || source == problem.Initial {
			continue
		}
		if s.Part.Ops[source].Start > s.Part.Ops[reader].End {
			notBegun = append(notBegun, source)
		} else {
			overwritten = append(overwritten, source)
		}
	}
	if len(overwritten)+len(notBegun) == 0 {
		return nil
	}
	early, hider := standIn(s.Part, ids, reader, overwritten)
	late := problem.Initial
	if len(notBegun) > 0 {
		late = notBegun[max(0, slices.IndexFunc(notBegun, func(id problem.ID) bool { return !s.Part.Ops[id].Reads() }))]
	}
	added := slices.DeleteFunc([]problem.ID{early, hider, late}, func(id problem.ID) bool { return id == problem.Initial })
	wide := &finding{Problem: s.cutWith(ids, added), level: s.level, proofsLeft: proofsPerReader}
	if wide.Problem == nil {
		return nil
	}
	wide.culprit = locate(wide.Problem, &s.Part.Ops[reader])
	// With more sources in sight, an indeterminate culprit may not have happened at all.
	if len(wide.Ops) > len(f.Ops) && !wide.SourcesUnder(level.Level{}).Needed[wide.culprit] {
		return s.findAgain(wide.Problem)
	}
	wide.candidates, _ = wide.ruleOut(wide.culprit, nil, nesting)
	for standIn, others := range map[problem.ID][]problem.ID{early: overwritten, late: notBegun} {
		if len(others) > 0 {
			wide.addAlike(s.Part, standIn, others)
		}
	}
	return wide
}

// widenSiblings brings back a source for each sibling that was left with none,
// or the proof would say that nothing wrote it.
func (s *shrinker) widenSiblings(f *finding, ids []problem.ID) *finding {
	reader := ids[f.culprit]
	var added []problem.ID
	for i, symbol := range f.Wanted(f.culprit) {
		providers := s.Part.Providers(s.Part.Wanted(reader)[i])
		other := slices.IndexFunc(providers, func(id problem.ID) bool { return id != reader })
		if other >= 0 && f.OnlySource(f.culprit, symbol) == problem.Impossible {
			added = append(added, providers[other])
		}
	}
	if len(added) == 0 {
		return nil
	}
	return s.findAgain(s.cutWith(ids, added))
}

// findAgain starts over on a wider cut, if there is one.
func (s *shrinker) findAgain(cut *problem.Problem) *finding {
	if cut == nil {
		return nil
	}
	s.adopt(cut)
	f := find(cut, s.level, s.suspect())
	return cmp.Or(s.widen(f), f)
}

// cutWith returns a cut that holds the added operations and still fails, or nil.
func (s *shrinker) cutWith(ids, added []problem.ID) *problem.Problem {
	closer, roots := s.Part.NewCloser(s.level), slices.Concat(ids, added)
	if cut := s.Part.Cut(closer.Sufficient(roots)); s.violates(cut) {
		return cut
	}
	// An added source serves another reader too, unless its overwriter is there.
	overwriters := s.Part.Overwriters()
	for _, id := range ids {
		if s.Part.Ops[id].Reads() && overwriters[id] != problem.Initial {
			roots = append(roots, overwriters[id])
		}
	}
	if cut := s.Part.Cut(closer.Sufficient(roots)); s.violates(cut) {
		return cut
	}
	return nil
}

// standIn returns an overwritten source and the update that hides it, from among
// those in the cut if it can.
func standIn(p *problem.Problem, cut []problem.ID, reader problem.ID, overwritten []problem.ID) (source, hider problem.ID) {
	if len(overwritten) == 0 {
		return problem.Initial, problem.Initial
	}
	source, hider = overwritten[len(overwritten)-1], p.Overwriters()[reader]
	for _, id := range overwritten {
		if !p.Ops[id].Reads() {
			source = id
		}
	}
	for _, id := range cut {
		op := &p.Ops[id]
		hidesAll := op.Updates() && op.Key == p.Ops[reader].Key && op.End < p.Ops[reader].Start &&
			!slices.ContainsFunc(overwritten, func(other problem.ID) bool { return p.Survives(other, id) })
		if hidesAll {
			hider = id
		}
	}
	for _, id := range cut {
		if p.Ops[id].Serves(p.Ops[reader].Wants) && id != reader && !p.Survives(id, hider) {
			source = id
		}
	}
	return source, hider
}

// addAlike adds sources of the part to the candidate that covers their stand-in.
func (f *finding) addAlike(part *problem.Problem, standIn problem.ID, others []problem.ID) {
	index := part.Index(standIn)
	c := &f.candidates[slices.IndexFunc(f.candidates, func(c candidate) bool {
		return f.Index(c.source) == index || slices.Contains(c.alike, index)
	})]
	for _, id := range others {
		if at := locate(f.Problem, &part.Ops[id]); int(at) == len(f.Ops) || f.Ops[at].Root != part.Ops[id].Root {
			c.alike = append(c.alike, part.Index(id))
		}
	}
	slices.Sort(c.alike)
}

// locate returns an operation's ID in another problem of the same history.
func locate(p *problem.Problem, op *problem.Op) problem.ID {
	return problem.ID(sort.Search(len(p.Ops), func(i int) bool { return p.Ops[i].Root >= op.Root }))
}
