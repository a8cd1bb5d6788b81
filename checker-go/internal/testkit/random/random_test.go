package random_test

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func seeds(count int) int {
	if testing.Short() {
		return count / 5
	}
	return count
}

func TestReferenceShortcutsChangeNothing(t *testing.T) {
	for _, dataType := range random.Types()[1:] {
		for seed := range seeds(40) {
			d := random.Seeded(seed)
			trial := random.Tiny(dataType, 3, 5)(d)
			if len(trial.History.Ops) > 5 {
				continue
			}
			model := reference.New(trial.History, trial.Semantics)
			for _, l := range d.Levels() {
				require.Equal(t, model.Enumerate(l), model.Decide(l) == verdict.Holds, "%s on\n%s", l.Name, trial)
			}
		}
	}
}

// A property test says little unless the reference decides its trials, and they
// meet and break each level.
func TestTrialsOfEachTypeMeetAndBreakEachLevel(t *testing.T) {
	for _, dataType := range random.Types() {
		holding := map[string]int{}
		for seed := range 100 {
			trial := random.Tiny(dataType, 4, 7)(random.Seeded(seed))
			model := reference.New(trial.History, trial.Semantics)
			for _, l := range level.Named() {
				answer := model.Decide(l)
				require.NotEqual(t, verdict.Unknown, answer, "%s on\n%s", l.Name, trial)
				if l.Name == "linearizable" && dataType != "register" {
					require.Equal(t, model.Porcupine()(time.Minute), answer, "%s", trial)
				}
				if answer == verdict.Holds {
					holding[l.Name]++
				}
			}
		}
		t.Log(dataType, holding)
		assert.Greater(t, holding["linearizable"], 20, dataType)
		assert.Less(t, holding["linearizable"]+5, holding["causal"], dataType)
		assert.Less(t, holding["causal"], holding["weak"], dataType)
		assert.Less(t, holding["weak"], 100, dataType)
	}
}
