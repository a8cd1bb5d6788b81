package conformance

import (
	"cmp"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// randomConfig returns a random run of a store.
func randomConfig(d dice, store simulate.Store, operations int) simulate.Config {
	return simulate.Config{
		Store: store, Seed: d.Uint64(), Operations: operations,
		Clients: d.Between(2, 6), Keys: random.Pick(d, 1, 2, 5), Replicas: d.Between(2, 4),
		Values:   random.Pick(d, 0, 0, 3, 10),
		Mix:      random.Pick(d, simulate.Mix{}, simulate.Mix{Reads: 1, Writes: 1}, simulate.Mix{Reads: 4, Writes: 1, CAS: 2}),
		Lag:      random.Pick[time.Duration](d, 1, 5, 20) * time.Millisecond,
		Timeouts: random.Pick(d, 0, 0.02, 0.1),
		Tags:     d.Chance(0.2), Observed: d.Chance(0.5), FinalReads: d.Chance(0.3),
	}
}

func run(config simulate.Config) Trial {
	return Trial{History: simulate.Run(config), Semantics: verdict.Semantics{Resolve: config.Resolve}}
}

func TestReferenceFindsWhatStoresProvide(t *testing.T) {
	t.Parallel()
	for _, store := range simulate.Stores() {
		forAll(t, 100, func(d dice) Trial {
			config := randomConfig(d, store, 8)
			config.Clients, config.Keys, config.Resolve = 2, min(config.Keys, 2), d.Semantics().Resolve
			return run(config)
		}, func(trial Trial, _ dice) error {
			return same(verdict.Holds, reference.New(trial.History, trial.Semantics).Decide(level.MustParse(store.Provides())))
		})
	}
}

// eachStore visits a long run of each kind of store, with and without timeouts
// and repeated values.
func eachStore(t *testing.T, test func(*testing.T, simulate.Config)) {
	t.Parallel()
	for _, store := range simulate.Stores() {
		for _, values := range []int{0, 10} {
			if store == simulate.Buffered && values > 0 {
				// With neither sources nor real time to go by, a run this long may end unknown.
				continue
			}
			for _, timeouts := range []float64{0, 0.02} {
				t.Run(fmt.Sprintf("%s/%d-values/%g-timeouts", store, values, timeouts), func(t *testing.T) {
					t.Parallel()
					for seed := range setting("SOP_SOAK", 1) {
						test(t, simulate.Config{
							Store: store, Seed: uint64(seed + setting("SOP_SEED", 0)), Operations: 3000, Keys: 4,
							Values: values, Timeouts: timeouts, Observed: true, FinalReads: true,
						})
					}
				})
			}
		}
	}
}

func TestStoresShowTheLevelsThatTheyProvide(t *testing.T) {
	eachStore(t, func(t *testing.T, config simulate.Config) {
		provided, holds := level.MustParse(config.Store.Provides()), map[string]bool{}
		for _, l := range level.Named() {
			if provided.Implies(l) && !l.Relationship.Has(level.Bounded) {
				holds[l.Name] = true
			}
		}
		expect(t, run(config), holds)
	})
}

// A wrong guess at a source shows only much later when updates are rare, and
// a CAS that timed out has no end to find its source by.
func TestCausalRunsThatMisleadTheSearch(t *testing.T) {
	t.Parallel()
	for _, config := range []simulate.Config{
		{Seed: 6, Operations: 5000, Keys: 5, Values: 20, Mix: simulate.Mix{Reads: 4, Writes: 1, CAS: 2}},
		{Seed: 900033, Operations: 3000, Keys: 4, Values: 10, FinalReads: true},
		{Seed: 1142, Operations: 10_000, Keys: 10, Values: 5, Replicas: 2, Lag: 5 * time.Millisecond, Timeouts: 0.02, Mix: simulate.Mix{Reads: 1, Writes: 1, CAS: 2}},
	} {
		config.Store, config.Observed = simulate.Causal, true
		expect(t, run(config), map[string]bool{"real-time-causal": true})
	}
}

func TestStoresShowThatTheyProvideNoMore(t *testing.T) {
	t.Parallel()
	for store, lacks := range map[simulate.Store]string{
		simulate.Lagging:  "linearizable",
		simulate.Buffered: "regular-sequential",
		simulate.Causal:   "sequential",
		simulate.Roaming:  "pram",
	} {
		expect(t, run(simulate.Config{Store: store, Operations: 3000, Keys: 4}), map[string]bool{lacks: false})
	}
}

func TestReplicasConvergeUnderEachResolution(t *testing.T) {
	t.Parallel()
	for _, resolve := range []verdict.Resolution{verdict.Siblings, verdict.Max} {
		for _, store := range []simulate.Store{simulate.Causal, simulate.Roaming} {
			t.Run(fmt.Sprint(resolve, "/", store), func(t *testing.T) {
				config := simulate.Config{Store: store, Resolve: resolve, Operations: 2000, Keys: 4, Timeouts: 0.02, FinalReads: true}
				expect(t, run(config), map[string]bool{store.Provides(): true})
			})
		}
	}
}

func TestRandomStoresShowTheLevelsThatTheyProvide(t *testing.T) {
	t.Parallel()
	for _, store := range simulate.Stores() {
		provided := level.MustParse(store.Provides())
		t.Run(string(store), func(t *testing.T) {
			forAll(t, 20, func(d dice) Trial { return run(randomConfig(d, store, random.Pick(d, 250, 1000))) }, func(trial Trial, d dice) error {
				trial.Semantics.StalenessVersions = new(d.IntN(3))
				weaker := slices.DeleteFunc(d.Levels(), func(l level.Level) bool { return !provided.Implies(l) })
				return eachAnswer(trial, []level.Level{provided, random.Pick(d, weaker...)}, func(_ level.Level, answer *verdict.Level) error {
					return same(answer.Valid, verdict.Holds)
				})
			})
		})
	}
}

// Short runs are cheap enough to try by the thousand, and with so many timeouts
// they lean on every rule by which a search discards a choice.
func TestShortRunsWithManyTimeoutsHold(t *testing.T) {
	t.Parallel()
	for _, store := range simulate.Stores() {
		provided := level.MustParse(store.Provides())
		forAll(t, 200, func(d dice) Trial {
			config := randomConfig(d, store, d.Between(10, 40))
			config.Values, config.Timeouts = d.Between(2, 5), random.Pick(d, 0.1, 0.3, 0.5)
			config.Resolve = d.Semantics().Resolve
			return run(config)
		}, func(trial Trial, _ dice) error {
			return agrees(trial, []level.Level{provided}, func(level.Level) verdict.Validity { return verdict.Holds })
		})
	}
}

// Each read that is given another's result is likely, but not sure, to break a level.
func spoil(d dice, trial Trial, reads int) Trial {
	ops := trial.History.Ops
	for range 20 * reads {
		i := d.IntN(len(ops))
		op, other := &ops[i], &ops[min(len(ops)-1, max(0, i+d.Between(-20, 5)))]
		if reads > 0 && reference.IsReader(op) && reference.Updates(other, op) && other != op {
			op.Read, op.ReadTag = other.Wrote, other.WroteTag
			reads--
		}
	}
	return trial
}

func nearlyLinearizable(d dice) Trial {
	config := randomConfig(d, random.Pick(d, simulate.OneCopy, simulate.OneCopy, simulate.Lagging, simulate.Buffered), d.Between(20, 300))
	config.Lag, config.Timeouts = 300*time.Microsecond, random.Pick(d, 0.0, 3, 8)/float64(config.Operations)
	trial := spoil(d, run(config), d.IntN(3))
	trial.Semantics.IgnoreNilReads = d.Chance(0.2)
	return trial
}

func TestEvidenceAgainstLinearizability(t *testing.T) {
	t.Parallel()
	forAll(t, 150, nearlyLinearizable, func(trial Trial, _ dice) error { return hasSoundEvidence(trial, parseLevels("linearizable")) })
}

func TestLinearizabilityAgreesWithPorcupine(t *testing.T) {
	t.Parallel()
	answers := map[verdict.Validity]int{}
	forAll(t, 400, nearlyLinearizable, func(trial Trial, _ dice) error {
		v, err := check(trial, sop.Options{}, level.MustParse("linearizable"))
		if err != nil {
			return err
		}
		oracle := reference.New(trial.History, trial.Semantics).Porcupine()(time.Second)
		answers[oracle]++
		return same(v.Valid, oracle)
	})
	assertVaried(t, answers, 50)
}

func TestStaleReadAtTheEndIsFound(t *testing.T) {
	t.Parallel()
	for _, values := range []int{0, 5} {
		trial := run(simulate.Config{Operations: 3000, Values: values, Timeouts: 0.05, StaleRead: true})
		v, err := check(trial, sop.Options{}, level.MustParse("linearizable"))
		require.NoError(t, err)
		require.Equal(t, verdict.Violated, v.Valid)
		found := v.Levels[0].Counterexample
		assert.Equal(t, verdict.StaleRead, found.Anomaly)
		assert.Equal(t, slices.MaxFunc(indexesOf(trial.History), cmp.Compare), found.Culprit)
	}
}
