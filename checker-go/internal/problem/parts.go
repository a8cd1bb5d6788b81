package problem

import "sync"

// Parts is a split of a problem. Each part is cut out when it is first needed,
// and then serves every level that splits the same way.
type Parts struct {
	members Lists
	once    []sync.Once
	parts   []*Problem
	cutters sync.Pool
}

// ByKey splits the problem into a part for each key.
func (p *Problem) ByKey() *Parts {
	p.byKeyOnce.Do(func() { p.byKey = p.split(p.Keys(), func(key int32) int32 { return key }) })
	return p.byKey
}

// ByComponent splits the problem into parts that share no key and no process.
func (p *Problem) ByComponent() *Parts {
	p.byComponentOnce.Do(func() {
		if components, count := p.components(); count == p.Keys() {
			p.byComponent = p.ByKey()
		} else {
			p.byComponent = p.split(count, func(key int32) int32 { return components[key] })
		}
	})
	return p.byComponent
}

// Unsplit returns the problem as its only part.
func (p *Problem) Unsplit() *Parts { return p.split(1, nil) }

// components numbers each key's component.
func (p *Problem) components() (components []int32, count int) {
	leader := make([]int32, p.Keys())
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
	lastKey := Filled(p.Processes, -1)
	for id := range p.Ops {
		op := &p.Ops[id]
		if last := lastKey[op.Process]; last >= 0 && last != op.Key {
			a, b := find(last), find(op.Key)
			leader[max(a, b)] = min(a, b)
		}
		lastKey[op.Process] = op.Key
	}
	components = make([]int32, p.Keys())
	for key := range int32(p.Keys()) {
		if first := find(key); first != key {
			components[key] = components[first]
		} else {
			components[key], count = int32(count), count+1
		}
	}
	return components, count
}

func (p *Problem) split(count int, partOfKey func(int32) int32) *Parts {
	if count <= 1 {
		return &Parts{parts: []*Problem{p}}
	}
	members := Group(count, func(add func(int32, ID)) {
		for id := range p.Ops {
			add(partOfKey(p.Ops[id].Key), ID(id))
		}
	})
	return &Parts{
		members: members, once: make([]sync.Once, count), parts: make([]*Problem, count),
		cutters: sync.Pool{New: func() any { return p.NewCutter() }},
	}
}

// Len counts the parts. Some may be empty.
func (p *Parts) Len() int { return len(p.parts) }

// Part returns a part. It is safe for concurrent use.
func (p *Parts) Part(i int) *Problem {
	if len(p.parts) > 1 {
		p.once[i].Do(func() {
			c := p.cutters.Get().(*Cutter)
			defer p.cutters.Put(c)
			p.parts[i] = c.Part(p.members.Of(int32(i)))
		})
	}
	return p.parts[i]
}
