package problem_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
)

func TestWhatIsDueAmongDrainsIsAsDefined(t *testing.T) {
	t.Parallel()
	bounded, early := level.MustParse("npo/bounded"), 0
	for seed := range 1500 {
		trial := random.Tiny("queue", 6, 12)(random.Seeded(seed))
		trial.Semantics.StalenessTime = nil
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		early += len(p.DueEarly)
		oracle := reference.New(trial.History, trial.Semantics)
		closure := func(before func(a, b *problem.Op) bool) []uint64 {
			pasts := make([]uint64, len(p.Ops))
			for b := range p.Ops {
				for a := range b {
					if before(&p.Ops[a], &p.Ops[b]) {
						pasts[b] |= pasts[a] | 1<<a
					}
				}
			}
			return pasts
		}
		require.Equal(t, closure(func(a, b *problem.Op) bool { return oracle.Requires(bounded, p.Origin(a), p.Origin(b)) }),
			closure(func(a, b *problem.Op) bool {
				return a.Updates() && b.Reads() && a.Key == b.Key && a.Due < b.Start || slices.Contains(p.DueEarly, problem.Edge{From: a.Root, To: b.Root})
			}), "seed %d\n%v", seed, trial)
	}
	require.Positive(t, early)
}
