package simulate_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func oracle(config simulate.Config) *reference.Model {
	return reference.New(simulate.Run(config), verdict.Semantics{})
}

func TestEachStoreProvidesItsLevelForEachType(t *testing.T) {
	for _, dataType := range random.Types() {
		for _, store := range simulate.Stores() {
			for seed := range 12 {
				d := random.Seeded(seed)
				config := simulate.Config{
					Model: dataType, Store: store, Seed: d.Uint64(), Operations: 7, Clients: 2, Keys: d.Between(1, 2), Replicas: 2,
					Values: random.Pick(d, 0, 2), Mix: simulate.Mix{Reads: 2, Writes: 2, Removes: d.IntN(2)},
					Lag: 3 * time.Millisecond, Timeouts: random.Pick(d, 0, 0.2), FinalReads: d.Chance(0.3),
				}
				require.Equal(t, verdict.Holds, oracle(config).Decide(level.MustParse(store.Provides())), "%+v", config)
			}
		}
	}
}

func TestFaultsBreakLinearizability(t *testing.T) {
	for _, dataType := range random.Types() {
		t.Run(dataType, func(t *testing.T) {
			sound := simulate.Config{Model: dataType, Operations: 100, Clients: 2, FinalReads: true}
			assert.Equal(t, verdict.Holds, oracle(sound).Porcupine()(time.Minute))

			stale := sound
			stale.Operations, stale.Timeouts, stale.StaleRead = 20, 0.2, true
			assert.Equal(t, verdict.Violated, oracle(stale).Porcupine()(time.Minute))

			answers := map[string]bool{}
			for sound.Seed = range 10 {
				for _, sound.Fault = range []simulate.Fault{simulate.LostUpdate, simulate.RepeatedUpdate} {
					answers[fmt.Sprint(sound.Fault, " ", oracle(sound).Porcupine()(time.Minute))] = true
				}
			}
			assert.True(t, answers["lost violated"])
			idempotent := dataType == "register" || dataType == "set" || dataType == "mutex"
			assert.Equal(t, !idempotent, answers["repeated violated"])
		})
	}
}
