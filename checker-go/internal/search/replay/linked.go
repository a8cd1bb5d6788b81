package replay

import (
	"sop.example/sop/checker-go/internal/problem"
)

// A linkedList is a linked list of operations. Those that leave it come back in the reverse order.
type linkedList struct {
	links []struct{ previous, next problem.ID }
}

func newLinkedList(ops int) linkedList {
	l := linkedList{make([]struct{ previous, next problem.ID }, ops+1)}
	l.links[ops].previous, l.links[ops].next = l.end(), l.end()
	return l
}

func (l *linkedList) end() problem.ID                   { return problem.ID(len(l.links) - 1) }
func (l *linkedList) first() problem.ID                 { return l.next(l.end()) }
func (l *linkedList) next(id problem.ID) problem.ID     { return l.links[id].next }
func (l *linkedList) previous(id problem.ID) problem.ID { return l.links[id].previous }

func (l *linkedList) push(id problem.ID) {
	l.links[id].previous, l.links[id].next = l.previous(l.end()), l.end()
	l.restore(id)
}

func (l *linkedList) remove(id problem.ID) {
	l.links[l.previous(id)].next, l.links[l.next(id)].previous = l.next(id), l.previous(id)
}

func (l *linkedList) restore(id problem.ID) {
	l.links[l.previous(id)].next, l.links[l.next(id)].previous = id, id
}
