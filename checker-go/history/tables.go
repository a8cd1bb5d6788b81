package history

import "slices"

// names numbers keys or processes in order of first appearance.
type names struct {
	values []Value
	// Each holds a number plus one. Nearly every name is a small Value, which
	// is found without hashing.
	small []int32
	large map[Value]int32
}

const smallNames = 1 << 16

func (n *names) number(name Value) int32 {
	if uint64(name) < uint64(len(n.small)) && n.small[name] != 0 {
		return n.small[name] - 1
	}
	return n.findOrAdd(name)
}

func (n *names) find(name Value) (int32, bool) {
	if uint64(name) < uint64(len(n.small)) {
		return n.small[name] - 1, n.small[name] != 0
	}
	next := n.large[name]
	return next - 1, next != 0
}

func (n *names) findOrAdd(name Value) int32 {
	if next := n.large[name]; next != 0 {
		return next - 1
	}
	n.values = append(n.values, name)
	next := int32(len(n.values))
	if uint64(name) < smallNames {
		n.small = append(n.small, make([]int32, max(0, int(name)+1-len(n.small)))...)
		n.small[name] = next
	} else {
		if n.large == nil {
			n.large = make(map[Value]int32)
		}
		n.large[name] = next
	}
	return next - 1
}

// An opList grows without moving its operations, so that a long history leaves
// no outgrown copies for the garbage collector.
type opList struct {
	full  [][]Op
	last  []Op
	count int
}

// reserve moves the list to one block with room for n operations. If that proves
// enough, take copies nothing.
func (l *opList) reserve(n int) {
	all := make([]Op, 0, n)
	for _, block := range l.full {
		all = append(all, block...)
	}
	l.full, l.last = nil, append(all, l.last...)
}

// spare counts the operations that fit without a new block.
func (l *opList) spare() int { return cap(l.last) - len(l.last) }

func (l *opList) add() *Op {
	if len(l.last) == cap(l.last) {
		if len(l.last) > 0 {
			l.full = append(l.full, l.last)
		}
		l.last = make([]Op, 0, max(16, l.count/4))
	}
	l.count++
	l.last = l.last[:len(l.last)+1]
	return &l.last[len(l.last)-1]
}

func (l *opList) at(id int) *Op {
	block, start := l.last, l.count-len(l.last)
	for i := len(l.full) - 1; id < start; i-- {
		block = l.full[i]
		start -= len(block)
	}
	return &block[id-start]
}

func (l *opList) clone() []Op { return slices.Concat(append(slices.Clip(l.full), l.last)...) }

// take returns the operations of a list that is no longer needed.
func (l *opList) take() []Op {
	if len(l.full) == 0 {
		return slices.Clip(l.last)
	}
	return l.clone()
}
