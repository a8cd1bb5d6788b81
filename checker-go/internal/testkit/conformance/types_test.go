package conformance

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"sop.example/sop/checker-go/internal/testkit/plain"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// eachType runs a test for each built-in type but the register, which has tests of its own.
func eachType(t *testing.T, test func(t *testing.T, dataType string)) {
	t.Parallel()
	for _, dataType := range plain.Types() {
		t.Run(dataType, func(t *testing.T) {
			t.Parallel()
			test(t, dataType)
		})
	}
}

// hasVerifiedAnswers checks the levels together and each alone, against the oracle.
func hasVerifiedAnswers(trial Trial, levels []level.Level, oracle func(level.Level) verdict.Validity) error {
	expected := map[string]verdict.Validity{}
	for _, l := range levels {
		expected[l.Name] = oracle(l)
	}
	for _, asked := range append(slices.Collect(slices.Chunk(levels, 1)), levels) {
		v, err := check(trial, sop.Options{Witness: true}, asked...)
		if err != nil {
			return err
		}
		for _, answer := range v.Levels {
			if err := same(answer.Valid, expected[answer.Name]); err != nil {
				return fmt.Errorf("%s, among %d levels: %w", answer.Name, len(asked), err)
			}
		}
		if err := verify(trial, v); err != nil {
			return err
		}
	}
	return nil
}

func TestTypesAgreeWithReference(t *testing.T) {
	eachType(t, func(t *testing.T, dataType string) {
		forAll(t, 100, random.Tiny(dataType, 2, 8), func(trial Trial, d dice) error {
			return hasVerifiedAnswers(trial, d.Levels(), reference.New(trial.History, trial.Semantics).Decide)
		})
	})
}

// The reference reaches further when the ordering is total.
func TestSerialLevelsOfTypesAgreeWithReference(t *testing.T) {
	eachType(t, func(t *testing.T, dataType string) {
		forAll(t, 20, random.Tiny(dataType, 9, 13), func(trial Trial, _ dice) error {
			levels := parseLevels("linearizable regular-sequential sequential per-key-sequential")
			return hasVerifiedAnswers(trial, levels, reference.New(trial.History, trial.Semantics).Decide)
		})
	})
}

// typeConfig returns a random run of a store of the type.
func typeConfig(d dice, dataType string, store simulate.Store, operations int) simulate.Config {
	config := randomConfig(d, store, operations)
	config.Model, config.Mix = dataType, random.Pick(d, simulate.Mix{}, simulate.Mix{Reads: 3, Writes: 3, Removes: 1})
	return config
}

func runType(config simulate.Config) Trial {
	return Trial{History: simulate.Run(config), Semantics: verdict.Semantics{Model: config.Model}}
}

func TestLinearizabilityOfTypesAgreesWithPorcupine(t *testing.T) {
	eachType(t, func(t *testing.T, dataType string) {
		answers := map[verdict.Validity]int{}
		forAll(t, 40, func(d dice) Trial {
			config := typeConfig(d, dataType, random.Pick(d, simulate.OneCopy, simulate.OneCopy, simulate.Lagging, simulate.Buffered, simulate.Causal), d.Between(15, 50))
			config.Clients, config.Lag, config.Timeouts = d.Between(2, 4), 2*time.Millisecond, random.Pick(d, 0.0, 2)/float64(config.Operations)
			config.Fault = random.Pick(d, "", "", simulate.LostUpdate, simulate.RepeatedUpdate)
			// Porcupine cannot say that the dequeues of a drain take turns.
			config.FinalReads = config.FinalReads && dataType != "queue" && dataType != "unordered-queue"
			return runType(config)
		}, func(trial Trial, _ dice) error {
			oracle := reference.New(trial.History, trial.Semantics).Porcupine()(time.Second)
			answers[oracle]++
			return hasVerifiedAnswers(trial, parseLevels("linearizable"), func(level.Level) verdict.Validity { return oracle })
		})
		assertVaried(t, answers, 5)
	})
}

func TestStoresOfEachTypeShowTheLevelsThatTheyProvide(t *testing.T) {
	eachType(t, func(t *testing.T, dataType string) {
		for _, store := range simulate.Stores() {
			provided := level.MustParse(store.Provides())
			forAll(t, 4, func(d dice) Trial { return runType(typeConfig(d, dataType, store, d.Between(10, 25))) }, func(trial Trial, d dice) error {
				trial.Semantics.StalenessVersions = new(d.IntN(3))
				weaker := slices.DeleteFunc(d.Levels(), func(l level.Level) bool { return !provided.Implies(l) || l == provided })
				return hasVerifiedAnswers(trial, []level.Level{provided, random.Pick(d, weaker...)}, func(level.Level) verdict.Validity { return verdict.Holds })
			})
		}
	})
}
