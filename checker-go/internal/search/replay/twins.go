package replay

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
)

// Twins are updates of one key with the same effect and the same result. They can
// change places in an order, so of those that are ready it is enough to try the
// one that more operations wait for: an acknowledged update before an optional update and,
// under real time alone, the one that ends first.
type twins struct {
	// class numbers each update's set of twins.
	class []int32
	// first has the best ready twin of each class, while candidates is at work.
	first []problem.ID
	found []problem.ID
}

const noOp problem.ID = -1

// groupTwins also makes each optional update wait for its last twin, where that is ready no later.
func (p *prefix) groupTwins() (chains []problem.Edge) {
	type likeness struct {
		element history.Value
		amount  int64
		key     int32
		kind    history.Kind
		reads   bool
		open    bool
	}
	if p.Type.SerialOnly {
		return nil
	}
	classes, lastOptional := map[likeness]int32{}, []problem.ID{}
	p.class = make([]int32, len(p.Ops))
	for id := range problem.ID(len(p.Ops)) {
		op, data := &p.Ops[id], p.Data(id)
		if !op.Updates() {
			continue
		}
		like := likeness{data.Element, data.Amount, op.Key, data.Kind, op.Reads(), data.Open}
		class, known := classes[like]
		if needed := op.Optional() && !p.optional[id]; needed || !known {
			if class, lastOptional = int32(len(lastOptional)), append(lastOptional, noOp); !needed {
				classes[like] = class
			}
		}
		if p.class[id] = class; !p.optional[id] {
			continue
		}
		if last := lastOptional[class]; last != noOp && (p.timed != nil || p.Ops[last].Start == op.Start) {
			chains = append(chains, problem.Edge{From: last, To: id})
		}
		lastOptional[class] = id
	}
	p.first = problem.Filled(len(lastOptional), noOp)
	return chains
}

// candidates returns the ready updates, less those that give way to a twin.
func (p *prefix) candidates() []problem.ID {
	if p.class == nil {
		return p.ready
	}
	for _, id := range p.ready {
		first := &p.first[p.class[id]]
		if *first == noOp || p.Ops[id].End < p.Ops[*first].End || p.Ops[id].End == p.Ops[*first].End && id < *first {
			*first = id
		}
	}
	p.found = p.found[:0]
	for _, id := range p.ready {
		if p.first[p.class[id]] == id || !p.optional[id] && (!p.inRealTime() || p.isFollowedInDrain(id)) {
			p.found = append(p.found, id)
		}
	}
	for _, id := range p.found {
		p.first[p.class[id]] = noOp
	}
	return p.found
}

func (pl *plan) isFollowedInDrain(id problem.ID) bool {
	return int(id+1) < len(pl.Ops) && pl.Ops[id].Start == pl.Ops[id+1].Start && pl.EndsBefore(id, id+1)
}
