package local

import (
	"math/bits"

	"sop.example/sop/checker-go/internal/problem"
)

// progress tells when to restart. A search can settle where one reader stays
// wrong whatever its weight, because no single shift leads out.
type progress struct {
	// fewest is the least number of wrong readers since the last restart, and idle
	// counts the repairs since that was reached.
	fewest, idle int
	restarts     uint
}

// scale is like Luby's sequence: mostly 1, and now and then more.
func (p *progress) scale() int { return 1 << bits.TrailingZeros(p.restarts+1) }

func (s *search) isStuck() bool {
	if s.idle++; len(s.wrong) < s.fewest || s.fewest == 0 {
		s.fewest, s.idle = len(s.wrong), 0
	}
	return s.idle > (300+50*len(s.wrong))*s.scale()
}

// resetAround restarts only near a reader, so that a long history keeps what is right elsewhere.
func (s *search) resetAround(reader problem.ID) {
	const leastRadius = 64
	place, radius := int(s.place[reader]), leastRadius*s.scale()
	low, high := max(0, place-radius), min(len(s.nodes), place+radius)
	s.reset(int32(low), int32(high))
	for _, node := range s.nodes[low:high] {
		s.checkFrom(node)
	}
	s.budget.Spend(high - low)
	s.progress = progress{restarts: s.restarts + 1}
}
