// Package random makes small seeded histories of every built-in type, for
// property tests. Their results come from a random ordering, with a few then
// spoiled, so that they lie near the edge of some level.
//
//	d := random.Seeded(seed)
//	trial := random.Tiny("queue", 3, 8)(d)
//	want := reference.New(trial.History, trial.Semantics).Decide(l)
package random

import (
	"math/rand/v2"
	"slices"
	"strings"
	"time"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Dice are a seeded source of chance.
type Dice struct{ *rand.Rand }

// Seeded returns dice that always fall the same way.
func Seeded(seed int) Dice { return Dice{rand.New(rand.NewPCG(uint64(seed), 1))} }

// Chance is true with probability p.
func (d Dice) Chance(p float64) bool { return d.Float64() < p }

// Between includes both ends.
func (d Dice) Between(low, to int) int { return low + d.IntN(to-low+1) }

// Pick returns one of the choices.
func Pick[T any](d Dice, choices ...T) T { return choices[d.IntN(len(choices))] }

func sometimes[T any](d Dice, p float64, value T) *T {
	if d.Chance(p) {
		return &value
	}
	return nil
}

// Semantics returns options for a register. They always have a staleness bound,
// so that every level can be asked for.
func (d Dice) Semantics() verdict.Semantics {
	s := verdict.Semantics{
		Initial:        Pick(d, "", "", "", "0", "1"),
		IgnoreNilReads: d.Chance(0.1),
		IgnoreTags:     d.Chance(0.1),
		Resolve:        Pick(d, verdict.LastWriterWins, verdict.LastWriterWins, verdict.Siblings, verdict.Max),
		Settle:         sometimes(d, 0.15, time.Duration(d.IntN(10))*time.Millisecond),
	}
	for !s.HasBound() {
		s.StalenessTime = sometimes(d, 0.3, time.Duration(d.IntN(20))*time.Millisecond)
		s.StalenessVersions = sometimes(d, 0.3, d.IntN(3))
		s.StalenessWrites = sometimes(d, 0.3, d.IntN(3))
	}
	return s
}

// Pair returns any convergence with up to three relationships.
func (d Dice) Pair() level.Level {
	var names []string
	for range d.Between(1, 3) {
		names = append(names, Pick(d, "rt", "rt-w", "ryw", "mw", "mr", "wfr", "ryw", "mw", "mr", "wfr",
			"fifo", "casl", "per-key", "bounded", "rt-prime", "none"))
	}
	return level.MustParse(Pick(d, "so", "cpo", "npo") + "/" + strings.Join(names, "+"))
}

// Levels returns the named levels and a few pairs, all different.
func (d Dice) Levels() []level.Level {
	levels := level.Named()
	for range 5 {
		if l := d.Pair(); !slices.Contains(levels, l) {
			levels = append(levels, l)
		}
	}
	return levels
}

// SomeLevels returns a few of Levels.
func (d Dice) SomeLevels(count int) []level.Level {
	levels := d.Levels()
	d.Shuffle(len(levels), func(i, j int) { levels[i], levels[j] = levels[j], levels[i] })
	return levels[:min(count, len(levels))]
}
