package decide

import (
	"context"
	"math/rand/v2"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// A plan says what an attempt answers, and how long it takes on synctest's clock.
type plan func(name string, round int) (verdict.Validity, time.Duration, error)

func scheduled(required string, plan plan) *schedule {
	return &schedule{
		board: newBoard(Request{Levels: level.Named(), Type: model.Register}), required: required,
		headStart: 10 * time.Millisecond, learned: func() {}, hasRoomForTwo: func() bool { return true },
		start: func(ctx context.Context, a *attempt, finish func()) {
			go func() {
				defer finish()
				valid, took, err := plan(a.entry.Name, a.round)
				select {
				case <-time.After(took):
					a.Valid, a.took, a.err = valid, took, err
				case <-ctx.Done():
					a.err = context.Cause(ctx)
				}
			}()
		},
	}
}

func (b board) named(name string) *entry {
	return b.find(func(e *entry) bool { return e.Name == name })
}

func runFor(t *testing.T, s *schedule, timeout time.Duration) {
	ctx, cancel := context.WithTimeout(t.Context(), timeout)
	defer cancel()
	require.NoError(t, s.run(ctx))
}

func TestAnEasyLevelIsDecidedAmongAttemptsThatNeverEnd(t *testing.T) {
	for easy, required := range map[string]string{"weak": "linearizable", "causal": "causal"} {
		synctest.Test(t, func(t *testing.T) {
			s := scheduled(required, func(name string, _ int) (verdict.Validity, time.Duration, error) {
				if name == easy {
					return verdict.Holds, 80 * time.Millisecond, nil
				}
				return verdict.Unknown, time.Hour, nil
			})
			runFor(t, s, 100*time.Millisecond)
			assert.Equal(t, verdict.Holds, s.named(easy).valid, easy)
			assert.ErrorIs(t, s.named("sequential").stopped, context.DeadlineExceeded)
		})
	}
}

func TestTheRequiredLevelGetsAsMuchTimeAsAllOthers(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		const lastRound, alone = 5, 1365 * time.Millisecond
		s := scheduled("pram", func(name string, round int) (verdict.Validity, time.Duration, error) {
			if name == "pram" && round == lastRound {
				return verdict.Holds, time.Millisecond << (2 * round), nil
			}
			return verdict.Unknown, time.Millisecond << (2 * round), nil
		})
		runFor(t, s, 2*alone)
		assert.Equal(t, verdict.Holds, s.named("pram").valid)
	})
}

func TestTimingDoesNotChangeWhichAttemptSettlesALevel(t *testing.T) {
	names := func(rounds, durations uint64) (settledBy []string) {
		synctest.Test(t, func(t *testing.T) {
			needs, takes, dice := map[string]int{}, map[string]time.Duration{}, rand.New(rand.NewPCG(durations, 0))
			for roundDice, i := rand.New(rand.NewPCG(rounds, 0)), 0; i < len(level.Named()); i++ {
				name := level.Named()[i].Name
				needs[name], takes[name] = roundDice.IntN(4), time.Duration(dice.IntN(50))*time.Millisecond
			}
			s := scheduled("causal", func(name string, round int) (verdict.Validity, time.Duration, error) {
				switch {
				case round < needs[name]:
					return verdict.Unknown, takes[name], nil
				case causal.Implies(level.MustParse(name)):
					return verdict.Holds, takes[name], nil
				default:
					return verdict.Violated, takes[name], nil
				}
			})
			runFor(t, s, time.Hour)
			for _, e := range s.board {
				settledBy = append(settledBy, e.settledBy.Name)
			}
		})
		return settledBy
	}
	for seed := range uint64(50) {
		require.Equal(t, names(seed, 0), names(seed, seed+1), "seed %d", seed)
	}
}

func TestAnAttemptThatLackedMemoryBesideAnotherIsTriedAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var tries atomic.Int32
		s := scheduled("linearizable", func(name string, _ int) (verdict.Validity, time.Duration, error) {
			switch {
			case name != "linearizable":
				return verdict.Unknown, time.Hour, nil
			case tries.Add(1) == 1:
				return verdict.Unknown, time.Second, limit.ErrMemory
			default:
				return verdict.Holds, time.Second, nil
			}
		})
		runFor(t, s, time.Minute)
		assert.Equal(t, verdict.Holds, s.named("linearizable").valid)
	})
}
