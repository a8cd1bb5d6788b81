package certify

import (
	"context"
	"fmt"
	"math/bits"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// frontiers computes readers' frontiers from the definition, 64 readers at a
// time, by walking the order backward with one bit for each.
type frontiers struct {
	*certifier
	included              []bool
	sources, predecessors problem.Lists
	order                 []int32

	// By node: before marks the readers that it is ordered before, and hidden
	// those with an update of their key in between.
	before, hidden []uint64
	// readersOf marks the batch's readers by key.
	readersOf []uint64
}

// A window is a reader, and the first place of the order that matters to it.
type window struct{ reader, from, place int32 }

// each checks that every source is in its reader's frontier, and calls visit
// with the frontier's other updates: all of them if whole is set, else those
// that follow the reader's first source in the order.
func (f *frontiers) each(ctx context.Context, whole bool, visit func(reader, other problem.ID) error) error {
	nodes := f.predecessors.Len()
	f.before, f.hidden, f.readersOf = make([]uint64, nodes), make([]uint64, nodes), make([]uint64, f.Keys())
	for batch := range slices.Chunk(f.windows(whole), 64) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := f.sweep(batch, visit); err != nil {
			return err
		}
	}
	return nil
}

// windows leaves out the readers whose window holds no update of their key but the source.
func (f *frontiers) windows(whole bool) []window {
	var windows []window
	places := make([]int32, len(f.Ops))
	first, latest := problem.Filled(f.Keys(), problem.Never), problem.Filled(f.Keys(), problem.Initial)
	for place, node := range f.order {
		if int(node) >= len(f.Ops) || !f.included[node] {
			continue
		}
		op, own := &f.Ops[node], f.sources.Of(node)
		places[node] = int32(place)
		if len(own) > 0 && latest[op.Key] != problem.Initial && (whole || len(own) > 1 || own[0] != latest[op.Key]) {
			from := first[op.Key]
			if !whole && own[0] != problem.Initial {
				from = places[slices.MinFunc(own, func(a, b problem.ID) int { return int(places[a] - places[b]) })]
			}
			windows = append(windows, window{node, from, int32(place)})
		}
		if op.Updates() {
			first[op.Key], latest[op.Key] = min(first[op.Key], int32(place)), node
		}
	}
	return windows
}

func (f *frontiers) sweep(batch []window, visit func(reader, other problem.ID) error) error {
	from, next := problem.Never, len(batch)-1
	for bit, w := range batch {
		from = min(from, w.from)
		f.readersOf[f.Ops[w.reader].Key] |= 1 << bit
	}
	last := batch[next].place
	for _, node := range f.order[from : last+1] {
		f.before[node], f.hidden[node] = 0, 0
	}
	for place := last; place >= from; place-- {
		node := f.order[place]
		before, hidden := f.before[node], f.hidden[node]
		isReader := next >= 0 && batch[next].place == place
		if before == 0 && !isReader {
			continue
		}
		if int(node) < len(f.Ops) && f.Ops[node].Updates() {
			sameKey := before & f.readersOf[f.Ops[node].Key]
			for rest := sameKey; rest != 0; rest &= rest - 1 {
				bit := bits.TrailingZeros64(rest)
				if w := batch[bit]; place >= w.from {
					if err := f.meet(w.reader, node, hidden>>bit&1 == 1, visit); err != nil {
						return err
					}
				}
			}
			hidden |= sameKey
		}
		if isReader {
			before |= 1 << next
			next--
		}
		for _, earlier := range f.predecessors.Of(node) {
			f.before[earlier] |= before
			f.hidden[earlier] |= hidden
		}
	}
	for _, w := range batch {
		f.readersOf[f.Ops[w.reader].Key] = 0
	}
	return nil
}

// meet handles an update of the reader's key that is ordered before the reader.
func (f *frontiers) meet(reader, update problem.ID, hidden bool, visit func(reader, other problem.ID) error) error {
	isSource := slices.Contains(f.sources.Of(reader), update)
	switch {
	case isSource && hidden:
		return fmt.Errorf("another update stands between %s and its source, %s", f.name(reader), f.name(update))
	case isSource || hidden:
		return nil
	default:
		return visit(reader, update)
	}
}
