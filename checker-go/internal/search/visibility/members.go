package visibility

import (
	"cmp"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
)

// memberRule explains the reads of a set. An update of an element agrees with a
// read or goes against it. The read fits when each visible one that goes against
// it is replayed before one that agrees, and likewise the initial state.
type memberRule struct {
	shown
	// elements lists each key's, in order of value. memberOf is by update.
	elements [][]*member
	memberOf []*member
}

type member struct {
	element       history.Value
	initial       bool
	adds, removes []problem.ID
}

func (m *member) making(present bool) []problem.ID {
	if present {
		return m.adds
	}
	return m.removes
}

func newMemberRule(s *search) rule {
	r := &memberRule{shown: newShown(s), elements: make([][]*member, s.Keys()), memberOf: make([]*member, len(s.Ops))}
	for key, own := range s.updates {
		known := map[history.Value]*member{}
		find := func(element history.Value) *member {
			if known[element] == nil {
				known[element] = &member{element: element}
				r.elements[key] = append(r.elements[key], known[element])
			}
			return known[element]
		}
		for _, element := range s.InitialState.Elements {
			find(element).initial = true
		}
		for update := range s.members(own, own, empty) {
			m := find(s.Data(update).Element)
			if r.memberOf[update] = m; s.Data(update).Kind == history.Add {
				m.adds = append(m.adds, update)
			} else {
				m.removes = append(m.removes, update)
			}
		}
		slices.SortFunc(r.elements[key], func(a, b *member) int { return cmp.Compare(a.element, b.element) })
	}
	return r
}

func (r *memberRule) explain(reader problem.ID) bool {
	if !r.Ops[reader].Reads() {
		return true
	}
	onlyAdds, changed := r.changes(reader)
	sure := r.of(onlyAdds)
	if !r.seeAll(reader, sure) {
		return false
	}
	for i, m := range changed {
		sources := m.making(!m.initial)
		if slices.ContainsFunc(sources, func(id problem.ID) bool { return r.sees(reader, id) }) {
			continue
		}
		answer, why, ok := r.choose(question{reader: reader, subject: ^int32(i), answers: len(sources)})
		if !ok || answer != unanswered && !r.see(reader, sources[answer], why) {
			return false
		}
	}
	var turns []turn
	for checked := sure; ; {
		news := r.view(reader, checked)
		if len(news) == 0 {
			return r.arbitrate(reader, turns)
		}
		checked = r.union(checked, r.past[reader])
		for _, update := range slices.Backward(news) {
			if !r.overrule(reader, update, &turns) {
				return false
			}
		}
	}
}

// changes compares a result with the initial state. It returns the adds of the new
// elements that have only one, and the other elements that differ.
func (r *memberRule) changes(reader problem.ID) (onlyAdds []problem.ID, changed []*member) {
	listed, all := r.Data(reader).Elements, r.elements[r.Ops[reader].Key]
	r.Budget.Spend(len(listed) / 32)
	find := func(among []*member, element history.Value) int {
		if len(among) > 0 && among[0].element == element {
			return 0
		}
		at, _ := slices.BinarySearchFunc(among, element, func(m *member, element history.Value) int { return cmp.Compare(m.element, element) })
		return at
	}
	onlyAdds, rest := make([]problem.ID, 0, len(listed)), all
	for _, element := range listed {
		if rest = rest[find(rest, element):]; len(rest) == 0 || rest[0].element != element {
			return nil, []*member{{element: element}}
		}
		if m := rest[0]; !m.initial && len(m.adds) == 1 {
			onlyAdds = append(onlyAdds, m.adds[0])
		} else if !m.initial {
			changed = append(changed, m)
		}
		rest = rest[1:]
	}
	for _, element := range r.InitialState.Elements {
		if _, present := slices.BinarySearch(listed, element); !present {
			changed = append(changed, all[find(all, element)])
		}
	}
	return onlyAdds, changed
}

// overrule finds, for a visible update that goes against the result, one to replay after it.
func (r *memberRule) overrule(reader, update problem.ID, turns *[]turn) bool {
	m := r.memberOf[update]
	_, present := slices.BinarySearch(r.Data(reader).Elements, m.element)
	if present == (r.Data(update).Kind == history.Add) {
		return true
	}
	sources := m.making(present)
	best, bestSeen := nearest(sources, update), false
	// Those just before it in time may be concurrent with it.
	const earlier = 4
	for at := max(0, best-earlier); at < len(sources) && (at <= best || !r.EndsBefore(reader, sources[at])); at++ {
		switch source := sources[at]; {
		case !r.sees(reader, source) || r.sees(update, source):
		case r.sees(source, update):
			return true
		case !bestSeen || r.place[source] > r.place[sources[best]]:
			best, bestSeen = at, true
		}
	}
	answer, why, ok := r.choose(question{reader, update, len(sources), best, func() { r.blameSight(update, reader) }})
	if !ok || answer == unanswered {
		return ok
	}
	*turns = append(*turns, turn{update, sources[answer], reader, noOp, [2]cause{why, noCause}})
	return r.see(reader, sources[answer], why)
}
