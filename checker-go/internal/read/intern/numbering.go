package intern

// A Numbering numbers keys or processes in order of first appearance.
type Numbering[V ~int64] struct {
	// Values has the name of each number.
	Values []V
	// Each holds a number plus one. Nearly every name is a small Value, which
	// is found without hashing.
	small []int32
	large map[V]int32
}

const smallNames = 1 << 16

// Number returns the number of a name, which may be new.
func (n *Numbering[V]) Number(name V) int32 {
	if uint64(name) < uint64(len(n.small)) && n.small[name] != 0 {
		return n.small[name] - 1
	}
	return n.findOrAdd(name)
}

// Find returns the number of a name, if it has one.
func (n *Numbering[V]) Find(name V) (int32, bool) {
	if uint64(name) < uint64(len(n.small)) {
		return n.small[name] - 1, n.small[name] != 0
	}
	next := n.large[name]
	return next - 1, next != 0
}

func (n *Numbering[V]) findOrAdd(name V) int32 {
	if next := n.large[name]; next != 0 {
		return next - 1
	}
	n.Values = append(n.Values, name)
	next := int32(len(n.Values))
	if uint64(name) < smallNames {
		n.small = append(n.small, make([]int32, max(0, int(name)+1-len(n.small)))...)
		n.small[name] = next
	} else {
		if n.large == nil {
			n.large = make(map[V]int32)
		}
		n.large[name] = next
	}
	return next - 1
}
