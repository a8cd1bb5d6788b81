package problem

// Lists holds a list of IDs for each of a range of groups, in one array.
type Lists struct {
	starts []int32
	items  []ID
}

// Group builds Lists from what enumerate adds. It calls enumerate twice: once
// to count and once to fill.
func Group(groups int, enumerate func(add func(group int32, id ID))) Lists {
	starts := make([]int32, groups+2)
	enumerate(func(group int32, _ ID) { starts[group+2]++ })
	for i := 2; i < len(starts); i++ {
		starts[i] += starts[i-1]
	}
	items := make([]ID, starts[groups+1])
	enumerate(func(group int32, id ID) {
		items[starts[group+1]] = id
		starts[group+1]++
	})
	return Lists{starts[:groups+1], items}
}

// Of returns a group's list.
func (l Lists) Of(group int32) []ID { return l.items[l.starts[group]:l.starts[group+1]] }

// Len counts the groups.
func (l Lists) Len() int { return len(l.starts) - 1 }

// Filled returns n copies of a value.
func Filled(n int, value int32) []int32 {
	filled := make([]int32, n)
	for i := range filled {
		filled[i] = value
	}
	return filled
}

// Blank returns lists of the same lengths, to be filled in.
func (l Lists) Blank() Lists { return Lists{l.starts, make([]ID, len(l.items))} }

// All returns the lists end to end.
func (l Lists) All() []ID { return l.items }
