package partial

import (
	"math/bits"
	"math/rand/v2"
	"sort"

	"sop.example/sop/checker-go/internal/problem"
)

// restarts gets the chooser out of stalls. Backjumping revises the latest choice
// to blame, but the wrong one is often far earlier.
type restarts struct {
	random *rand.Rand
	style
}

// A style is one way to guess sources. The zero style is the plain one.
type style struct {
	// widening doubles the number of candidates this many times.
	widening int
	// noise is the most that chance adds to a source's cost.
	noise int32
	// looseness makes it cheaper, or if negative dearer, to displace a source.
	looseness int
}

func newRestarts(round int) restarts {
	return restarts{random: rand.New(rand.NewPCG(uint64(round), 0))}
}

func (c *chooser) run() problem.Outcome {
	// reached is how far this try got, which may be short of the furthest of all.
	furthest, reached, stalls := 0, 0, 0
	deadline := c.patience(stalls)
	for {
		node, more := c.next()
		if !more {
			return c.witness()
		}
		if !c.budget.Spend(1) {
			return problem.Undecided(c.ByEnd()[furthest])
		}
		if reached = max(reached, c.cursor); c.cursor > furthest {
			furthest, stalls, deadline, c.style = c.cursor, 0, c.patience(0), style{}
		}
		if c.step(node) {
			continue
		}
		if !c.backjump() {
			if !c.blamed.guessed {
				return problem.Violated(c.ByEnd()[furthest])
			}
		} else if c.budget.Used() < deadline {
			continue
		}
		stalls++
		c.restartBefore(reached, stalls)
		reached, deadline = 0, c.patience(stalls)
	}
}

// patience is like Luby's sequence: mostly short tries, and now and then a long one.
func (c *chooser) patience(stalls int) int64 {
	const shortTry = 2000
	return c.budget.Used() + shortTry<<(bits.TrailingZeros(uint(stalls+1))+c.effort.Round/2)
}

func (c *chooser) restartBefore(stuck, stalls int) {
	target := stuck - c.random.IntN(32<<c.random.IntN(2+bits.Len(uint(stalls))))
	first := sort.Search(len(c.choices), func(i int) bool { return c.choices[i].cursor >= target })
	c.dropChoicesFrom(max(0, min(first, len(c.choices)-1)))
	c.style = style{
		widening:  c.random.IntN(1 + min(stalls/8, 12)),
		noise:     2 << c.random.IntN(4),
		looseness: c.random.IntN(5) - 2,
	}
}
