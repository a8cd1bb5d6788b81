package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
)

// A deadEnd describes the furthest state in which a move was barred.
type deadEnd struct {
	reached int32
	// stuck holds the readers that could not be placed there, the culprit last.
	stuck []problem.ID
	// barredFor is a reader for whose sake the guide has just barred an update, or noOp.
	barredFor problem.ID
}

func (p *prefix) noteDeadEnd(barred bool) {
	const lookAhead, most = 256, 16
	if !barred || p.urgentAt <= p.reached {
		return
	}
	p.reached, p.stuck = p.urgentAt, p.stuck[:0]
	if p.barredFor != noOp && !p.Ops[p.urgent()].Reads() {
		p.stuck = append(p.stuck, p.barredFor)
	}
	for i, id := range p.agenda[p.urgentAt:] {
		if len(p.stuck) == most || len(p.stuck) > 0 && i > lookAhead {
			break
		}
		wanted := p.blockers[id] == 0 || id == p.barredFor || len(p.stuck) == 0
		if wanted && p.Ops[id].Reads() && !p.isPlaced[id] && !slices.Contains(p.stuck, id) {
			p.stuck = append(p.stuck, id)
		}
	}
	slices.Reverse(p.stuck)
}

// stuckReaders returns the suspects of a search that failed.
func (p *prefix) stuckReaders() []problem.ID {
	if len(p.stuck) == 0 {
		return []problem.ID{p.urgent()}
	}
	return p.stuck
}
