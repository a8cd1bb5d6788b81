package history

import "slices"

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
