package replay

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
)

// A growth describes keys whose size no update lowers, such as a list or a counter
// without negative adds. Their reads come in order of size.
type growth struct {
	*plan
	// size is what an update adds, or how far above the initial size a read found its key.
	size []int64
	// reads lists each key's reads by size.
	reads problem.Lists
	// release is the greatest size of a read that must precede an update of its key,
	// and deadline the least of one that must follow it.
	release, deadline []int64
	// allowance is the most that optional updates can add before a read, and leave room for the other updates.
	allowance []int64
}

const noDeadline = math.MaxInt64

// orderReadsBySize forces each read before those of its key that found a greater size.
func (pl *plan) orderReadsBySize(size []int64) *growth {
	g := &growth{plan: pl, size: size, reads: pl.byKey((*problem.Op).Reads)}
	for key := range int32(pl.Keys()) {
		reads := g.reads.Of(key)
		slices.SortStableFunc(reads, func(a, b problem.ID) int { return cmp.Compare(size[a], size[b]) })
		chainBySize(pl.graph, reads, func(id problem.ID) int64 { return size[id] })
	}
	return g
}

// chainBySize orders sorted reads, and returns for each a node that follows all of its size.
func chainBySize(g *graph.Graph, reads []problem.ID, size func(problem.ID) int64) (after []graph.Node) {
	smaller := noOp
	for len(reads) > 0 {
		count := 1
		for count < len(reads) && size(reads[count]) == size(reads[0]) {
			count++
		}
		all := reads[0]
		if count > 1 {
			all = g.NewBarrier()
		}
		for _, read := range reads[:count] {
			if after = append(after, all); smaller != noOp {
				g.Add(smaller, read)
			}
			if read != all {
				g.Add(read, all)
			}
		}
		reads, smaller = reads[count:], all
	}
	return after
}

// A window names the last read that must precede an update, and the first that must follow.
type window struct{ opens, closes problem.ID }

// schedule sets the deadlines, and refutes the level if a key's updates could not
// make up the sizes that were read even if each could be split at will.
func (g *growth) schedule() {
	if g.sort(); g.refuted() {
		return
	}
	g.release, g.deadline = make([]int64, len(g.Ops)), make([]int64, len(g.Ops))
	g.allowance = make([]int64, len(g.Ops))
	windows := make([]window, len(g.Ops))
	updates := g.UpdatesByKey()
	g.eachKey(func(key int32, ids []problem.ID, required *graph.Graph) {
		g.findWindows(required, ids, windows)
		for _, id := range updates.Of(key) {
			g.release[id], g.deadline[id] = g.sizeOf(windows[id].opens, 0), g.sizeOf(windows[id].closes, noDeadline)
		}
		g.fillGaps(g.reads.Of(key), updates.Of(key), windows)
		g.findAllowances(g.reads.Of(key), updates.Of(key))
	})
}

func (g *growth) sizeOf(read problem.ID, otherwise int64) int64 {
	if read == noOp {
		return otherwise
	}
	return g.size[read]
}

// findWindows follows the required edges among one key's operations, which have these IDs.
func (g *growth) findWindows(required *graph.Graph, ids []problem.ID, windows []window) {
	predecessors := required.Predecessors()
	order, _ := graph.Sort(predecessors, len(ids))
	found := slices.Repeat([]window{{noOp, noOp}}, required.Nodes)
	for node, id := range ids {
		if g.Ops[id].Reads() {
			found[node] = window{id, id}
		}
	}
	for _, node := range order {
		for _, earlier := range predecessors.Of(node) {
			if g.sizeOf(found[earlier].opens, -1) > g.sizeOf(found[node].opens, -1) {
				found[node].opens = found[earlier].opens
			}
		}
	}
	for _, node := range slices.Backward(order) {
		for _, earlier := range predecessors.Of(node) {
			if g.sizeOf(found[node].closes, noDeadline) < g.sizeOf(found[earlier].closes, noDeadline) {
				found[earlier].closes = found[node].closes
			}
		}
	}
	for node, id := range ids {
		windows[id] = found[node]
	}
}

func (g *growth) findAllowances(reads, updates []problem.ID) {
	slices.SortFunc(updates, func(a, b problem.ID) int { return cmp.Compare(g.deadline[a], g.deadline[b]) })
	due := int64(0)
	for _, read := range reads {
		for ; len(updates) > 0 && g.deadline[updates[0]] <= g.size[read]; updates = updates[1:] {
			due += g.size[updates[0]]
		}
		g.allowance[read] = g.size[read] - due
	}
	for i := len(reads) - 2; i >= 0; i-- {
		g.allowance[reads[i]] = min(g.allowance[reads[i]], g.allowance[reads[i+1]])
	}
}

// fillGaps fills the gap below each read with the earliest deadline first, which
// is optimal when updates can be split.
func (g *growth) fillGaps(reads, updates []problem.ID, windows []window) {
	updates = slices.DeleteFunc(slices.Clone(updates), func(id problem.ID) bool { return g.size[id] == 0 })
	slices.SortStableFunc(updates, func(a, b problem.ID) int { return cmp.Compare(g.release[a], g.release[b]) })
	open, reached := &remainders{}, int64(0)
	release := func() {
		for ; len(updates) > 0 && g.release[updates[0]] <= reached; updates = updates[1:] {
			heap.Push(open, remainder{updates[0], g.deadline[updates[0]], g.size[updates[0]]})
		}
	}
	for i, read := range reads {
		for release(); reached < g.size[read] && open.Len() > 0; {
			first := &(*open)[0]
			used := min(first.left, g.size[read]-reached)
			if reached, first.left = reached+used, first.left-used; first.left == 0 {
				heap.Pop(open)
			}
		}
		if reached != g.size[read] {
			g.refute(reads[max(0, i-1) : i+1 : i+1]...)
			return
		}
		if release(); open.Len() > 0 && (*open)[0].deadline <= reached {
			late := windows[(*open)[0].update]
			g.refute(slices.DeleteFunc([]problem.ID{late.opens, late.closes}, func(id problem.ID) bool { return id == noOp })...)
			return
		}
	}
}

// A remainder is the part of an update that is not yet used.
type remainder struct {
	update         problem.ID
	deadline, left int64
}

type remainders []remainder

func (r remainders) Len() int           { return len(r) }
func (r remainders) Less(i, j int) bool { return r[i].deadline < r[j].deadline }
func (r remainders) Swap(i, j int)      { r[i], r[j] = r[j], r[i] }
func (r *remainders) Push(x any)        { *r = append(*r, x.(remainder)) }
func (r *remainders) Pop() any {
	*r = (*r)[:len(*r)-1]
	return nil
}
