package model

import "sync"

// Parts is a split of a model. Each part is cut out when it is first needed,
// and then serves every level that splits the same way.
type Parts struct {
	members Lists
	once    []sync.Once
	parts   []*Model
	cutters sync.Pool
}

// ByKey splits the model into a part for each key.
func (m *Model) ByKey() *Parts {
	m.byKeyOnce.Do(func() { m.byKey = m.split(m.Keys(), func(key int32) int32 { return key }) })
	return m.byKey
}

// ByComponent splits the model into parts that share no key and no process.
func (m *Model) ByComponent() *Parts {
	m.byComponentOnce.Do(func() {
		if components, count := m.components(); count == m.Keys() {
			m.byComponent = m.ByKey()
		} else {
			m.byComponent = m.split(count, func(key int32) int32 { return components[key] })
		}
	})
	return m.byComponent
}

// Unsplit returns the model as its only part.
func (m *Model) Unsplit() *Parts { return m.split(1, nil) }

// components numbers each key's component.
func (m *Model) components() (components []int32, count int) {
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
	components = make([]int32, m.Keys())
	for key := range int32(m.Keys()) {
		if first := find(key); first != key {
			components[key] = components[first]
		} else {
			components[key], count = int32(count), count+1
		}
	}
	return components, count
}

func (m *Model) split(count int, partOfKey func(int32) int32) *Parts {
	if count <= 1 {
		return &Parts{parts: []*Model{m}}
	}
	members := Group(count, func(add func(int32, ID)) {
		for id := range m.Ops {
			add(partOfKey(m.Ops[id].Key), ID(id))
		}
	})
	return &Parts{
		members: members, once: make([]sync.Once, count), parts: make([]*Model, count),
		cutters: sync.Pool{New: func() any { return m.newCutter() }},
	}
}

// Len counts the parts. Some may be empty.
func (p *Parts) Len() int { return len(p.parts) }

// Part returns a part. It is safe for concurrent use.
func (p *Parts) Part(i int) *Model {
	if len(p.parts) > 1 {
		p.once[i].Do(func() {
			c := p.cutters.Get().(*cutter)
			defer p.cutters.Put(c)
			p.parts[i] = c.cut(p.members.Of(int32(i)))
		})
	}
	return p.parts[i]
}
