// Package clock answers "which updates are ordered before this node?" with
// vector clocks, for a graph whose nodes arrive in topological order.
//
// Updates are laid out on chains, each totally ordered. A clock holds the last
// visible update of each chain that it sees at all.
package clock

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// An entry is a chain in its high half and an update's tick in its low half, so
// that entries sort by chain and, within one, by time.
type entry uint64

func (e entry) chain() int32 { return int32(e >> 32) }
func (e entry) tick() int32  { return int32(uint32(e)) }

// A Clock is a sorted list of entries. Clocks are shared, and never changed.
type Clock []entry

// Clocks holds the clock of each node.
type Clocks struct {
	// Of is set by the caller, and may be cleared once a clock is of no more use.
	Of []Clock
	// Forget drops from new clocks the updates whose tick is below it. Timeouts
	// retire processes, so without it clocks grow ever wider.
	Forget int32

	ops       []problem.Op
	entries   []entry      // by update
	updates   []problem.ID // by tick
	chains    [][]int32    // the ticks on each chain
	onKey     map[uint64]*[]int32
	lastChain []int32 // by process
	scratch   Clock
}

// New returns clocks for a graph over the problem.
func New(p *problem.Problem, nodes int) *Clocks {
	return &Clocks{
		Of: make([]Clock, nodes), ops: p.Ops, entries: make([]entry, len(p.Ops)),
		onKey: map[uint64]*[]int32{}, lastChain: problem.Filled(p.Processes, -1),
	}
}

// Join returns a clock that sees all that the nodes are or see.
func (c *Clocks) Join(nodes []graph.Node) Clock {
	switch len(nodes) {
	case 0:
		return nil
	case 1:
		return c.Of[nodes[0]]
	default:
		half := len(nodes) / 2
		return c.Merge(c.Join(nodes[:half]), c.Join(nodes[half:]))
	}
}

// Merge returns a clock that sees all that a or b sees.
func (c *Clocks) Merge(a, b Clock) Clock {
	merged, i, j := c.scratch[:0], 0, 0
	for i < len(a) || j < len(b) {
		var next entry
		switch {
		case j == len(b) || i < len(a) && a[i].chain() < b[j].chain():
			next, i = a[i], i+1
		case i == len(a) || b[j].chain() < a[i].chain():
			next, j = b[j], j+1
		default:
			next, i, j = max(a[i], b[j]), i+1, j+1
		}
		if next.tick() >= c.Forget {
			merged = append(merged, next)
		}
	}
	if c.scratch = merged; slices.Equal(merged, a) {
		return a
	}
	return slices.Clone(merged)
}

// Tick gives an update the next tick, and returns a clock that sees it and its past.
func (c *Clocks) Tick(update problem.ID, past Clock) Clock {
	op := &c.ops[update]
	chain, tick := c.chainToExtend(past, c.lastChain[op.Process]), int32(len(c.updates))
	c.lastChain[op.Process] = chain
	c.entries[update] = entry(chain)<<32 | entry(tick)
	c.updates = append(c.updates, update)
	c.chains[chain] = append(c.chains[chain], tick)
	ticks := c.onKey[pair(chain, op.Key)]
	if ticks == nil {
		ticks = new([]int32)
		c.onKey[pair(chain, op.Key)] = ticks
	}
	*ticks = append(*ticks, tick)
	return c.Merge(past, c.entries[update:update+1])
}

// Untick takes back the latest Tick.
func (c *Clocks) Untick() {
	update := c.updates[len(c.updates)-1]
	chain := c.entries[update].chain()
	ticks := c.onKey[pair(chain, c.ops[update].Key)]
	*ticks = (*ticks)[:len(*ticks)-1]
	c.updates = c.updates[:len(c.updates)-1]
	c.chains[chain] = c.chains[chain][:len(c.chains[chain])-1]
	if len(c.chains[chain]) == 0 {
		c.chains = c.chains[:chain] // chains end in the reverse order of their starts
	}
}

// chainToExtend returns a chain whose last update is visible, or a new one.
func (c *Clocks) chainToExtend(past Clock, preferred int32) int32 {
	found := int32(len(c.chains))
	for _, e := range past {
		if ticks := c.chains[e.chain()]; ticks[len(ticks)-1] == e.tick() {
			if e.chain() == preferred {
				return preferred
			}
			found = min(found, e.chain())
		}
	}
	if int(found) == len(c.chains) {
		c.chains = append(c.chains, nil)
	}
	return found
}

// Sees reports whether an update that has ticked is visible in the clock.
func (c *Clocks) Sees(clock Clock, update problem.ID) bool {
	wanted := c.entries[update]
	at, _ := slices.BinarySearch(clock, wanted)
	return at < len(clock) && clock[at].chain() == wanted.chain()
}

// Latest appends, for each chain, the last update of the key that clock sees,
// unless except sees it too. Every other such update is before one of these.
func (c *Clocks) Latest(found []problem.ID, key int32, clock, except Clock) []problem.ID {
	for _, e := range clock {
		for len(except) > 0 && except[0].chain() < e.chain() {
			except = except[1:]
		}
		known := int32(-1)
		if len(except) > 0 && except[0].chain() == e.chain() {
			known = except[0].tick()
		}
		if e.tick() <= known {
			continue
		}
		if tick := c.lastOnKey(e, key); tick > known && tick >= c.Forget {
			found = append(found, c.updates[tick])
		}
	}
	return found
}

// Frontier keeps the updates that are before no other among them.
func (c *Clocks) Frontier(updates []problem.ID) []problem.ID {
	slices.SortFunc(updates, func(a, b problem.ID) int { return int(c.entries[b].tick() - c.entries[a].tick()) })
	frontier := updates[:0]
	for _, update := range updates {
		hides := func(later problem.ID) bool { return len(c.Of[later]) > 1 && c.Sees(c.Of[later], update) }
		if !slices.ContainsFunc(frontier, hides) {
			frontier = append(frontier, update)
		}
	}
	return frontier
}

// lastOnKey returns the tick of the key's last update up to e on its chain, or -1.
func (c *Clocks) lastOnKey(e entry, key int32) int32 {
	if c.ops[c.updates[e.tick()]].Key == key {
		return e.tick()
	}
	list := c.onKey[pair(e.chain(), key)]
	if list == nil {
		return -1
	}
	// The answer is nearly always among the last few.
	ticks, recent := *list, 4
	if len(ticks) > recent && ticks[len(ticks)-recent] <= e.tick() {
		ticks = ticks[len(ticks)-recent:]
	}
	if at, _ := slices.BinarySearch(ticks, e.tick()); at > 0 {
		return ticks[at-1]
	}
	return -1
}

func pair(chain, key int32) uint64 { return uint64(chain)<<32 | uint64(key) }

// News counts the updates that other sees and clock does not.
func (c *Clocks) News(clock, other Clock) (count int) {
	for _, e := range other {
		for len(clock) > 0 && clock[0].chain() < e.chain() {
			clock = clock[1:]
		}
		known := int32(-1)
		if len(clock) > 0 && clock[0].chain() == e.chain() {
			known = clock[0].tick()
		}
		if e.tick() > known {
			from, _ := slices.BinarySearch(c.chains[e.chain()], known+1)
			to, _ := slices.BinarySearch(c.chains[e.chain()], e.tick()+1)
			count += to - from
		}
	}
	return count
}
