package model

import "slices"

// ByKey splits the model into a part for each key.
func (m *Model) ByKey() []*Model { return m.split(func(key int32) int32 { return key }) }

// ByComponent splits the model into parts that share no key and no process.
func (m *Model) ByComponent() []*Model {
	leader := make([]int32, m.Keys())
	for key := range leader {
		leader[key] = int32(key)
	}
	find := func(key int32) int32 {
		for leader[key] != key {
			leader[key] = leader[leader[key]]
			key = leader[key]
		}
		return key
	}
	lastKey := Filled(m.Processes, -1)
	for id := range m.Ops {
		op := &m.Ops[id]
		if last := lastKey[op.Process]; last >= 0 && last != op.Key {
			a, b := find(last), find(op.Key)
			leader[max(a, b)] = min(a, b)
		}
		lastKey[op.Process] = op.Key
	}
	return m.split(find)
}

func (m *Model) split(partOfKey func(int32) int32) []*Model {
	onePart := true
	for key := range int32(m.Keys()) {
		onePart = onePart && partOfKey(key) == 0
	}
	if onePart {
		return []*Model{m}
	}
	groups := m.groupOps(m.Keys(), func(op *Op) int32 { return partOfKey(op.Key) }, func(*Op) bool { return true })
	var parts []*Model
	var cutter *cutter
	for part := range int32(groups.Len()) {
		ids := groups.Of(part)
		if len(ids) > 0 {
			if cutter == nil {
				cutter = m.newCutter()
			}
			parts = append(parts, cutter.cut(ids))
		}
	}
	return parts
}

// Cut returns the model of a history that holds only these operations, which
// must be in order. Updates that are cut away no longer count toward a
// staleness bound.
func (m *Model) Cut(ids []ID) *Model {
	part := m.newCutter().cut(ids)
	part.markDue()
	return part
}

// A cutter makes parts of one model in time proportional to their sizes.
type cutter struct {
	*Model
	keys, processes, symbols renumbering
}

func (m *Model) newCutter() *cutter {
	return &cutter{
		Model:     m,
		keys:      renumbering{fresh: make([]int32, m.Keys())},
		processes: renumbering{fresh: make([]int32, m.Processes)},
		symbols:   renumbering{fresh: make([]int32, m.Symbols)},
	}
}

func (c *cutter) cut(ids []ID) *Model {
	part := &Model{Whole: c.Whole, Ops: make([]Op, len(ids))}
	c.symbols.of(NoSymbol)
	offer := func(o Offer) Offer { return Offer{c.symbols.of(o.Value), c.symbols.of(o.Tagged)} }
	for i, id := range ids {
		op := &part.Ops[i]
		*op = c.Ops[id]
		op.Key, op.Process = c.keys.of(op.Key), c.processes.of(op.Process)
		op.Wants, op.Offer = c.symbols.of(op.Wants), offer(op.Offer)
		if c.Siblings == nil {
			continue
		}
		for _, symbol := range c.Siblings[id] {
			if part.Siblings == nil {
				part.Siblings = map[ID][]Symbol{}
			}
			part.Siblings[ID(i)] = append(part.Siblings[ID(i)], c.symbols.of(symbol))
		}
	}
	for _, key := range c.keys.old {
		part.Initials = append(part.Initials, offer(c.Initials[key]))
	}
	for _, edge := range c.DueEarly {
		from, hasFrom := slices.BinarySearch(ids, edge.From)
		to, hasTo := slices.BinarySearch(ids, edge.To)
		if hasFrom && hasTo {
			part.DueEarly = append(part.DueEarly, Edge{ID(from), ID(to)})
		}
	}
	c.keys.reset()
	part.Processes, part.Symbols = c.processes.reset(), c.symbols.reset()
	return part
}

// A renumbering hands out numbers from 0 in order of first use.
type renumbering struct {
	fresh []int32 // the new number plus one, by old number
	old   []int32
}

func (r *renumbering) of(old int32) int32 {
	if r.fresh[old] == 0 {
		r.old = append(r.old, old)
		r.fresh[old] = int32(len(r.old))
	}
	return r.fresh[old] - 1
}

// reset starts afresh, and returns how many numbers had been handed out.
func (r *renumbering) reset() int {
	used := len(r.old)
	for _, old := range r.old {
		r.fresh[old] = 0
	}
	r.old = r.old[:0]
	return used
}
