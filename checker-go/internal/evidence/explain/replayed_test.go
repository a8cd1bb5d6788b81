package explain_test

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A tinyCase is one level on one small history of a type that does not overwrite.
type tinyCase struct {
	random.Trial
	*problem.Problem
	reference *reference.Model
	dice      random.Dice
	level     level.Level
	violated  bool
	name      string
}

func (c tinyCase) String() string { return c.name + ": " + c.level.Name + " on\n" + c.Trial.String() }

func (c tinyCase) counterexample() *verdict.Counterexample {
	example, err := explain.Counterexample(context.Background(), explain.Violation{Level: c.level, Refuted: c.level, Part: c.Problem}, limit.Memory(0))
	if err != nil {
		panic(fmt.Sprint(c, err))
	}
	return example
}

// eachSeed visits so many seeds for each type that does not overwrite.
func eachSeed(t *testing.T, seeds int, visit func(t *testing.T, dataType string, seed int)) {
	first, _ := strconv.Atoi(os.Getenv("SOP_SEED"))
	soak, _ := strconv.Atoi(os.Getenv("SOP_SOAK"))
	if seeds *= max(1, soak); testing.Short() {
		seeds = (seeds + 3) / 4
	}
	for _, dataType := range []string{"set", "counter", "list", "string", "queue", "unordered-queue"} {
		t.Run(dataType, func(t *testing.T) {
			for seed := first; seed < first+seeds; seed++ {
				visit(t, dataType, seed)
			}
		})
	}
}

// eachTinyCase visits a few levels of so many histories of each type.
func eachTinyCase(t *testing.T, seeds int, visit func(*testing.T, tinyCase)) {
	eachSeed(t, seeds, func(t *testing.T, dataType string, seed int) {
		d := random.Seeded(seed)
		trial := random.Tiny(dataType, 3, 8)(d)
		p, err := problem.Compile(trial.History, trial.Semantics)
		require.NoError(t, err)
		model := reference.New(trial.History, trial.Semantics)
		for _, l := range d.SomeLevels(6) {
			if answer := model.Decide(l); answer != verdict.Unknown {
				visit(t, tinyCase{trial, p, model, d, l, answer == verdict.Violated, fmt.Sprint("SOP_SEED=", seed)})
			}
		}
	})
}

func TestEveryViolationOfEveryTypeGetsAProofThatReplays(t *testing.T) {
	reasons := map[verdict.Because]int{}
	eachTinyCase(t, 200, func(t *testing.T, c tinyCase) {
		if !c.violated {
			return
		}
		example := c.counterexample()
		require.True(t, example.Certified, "%s\n%s", c, example.Explanation)
		require.True(t, example.Minimal || example.Proof[0].Because == verdict.NoOrder, "%s\n%s", c, example.Explanation)
		eachStep(example.Proof, func(step *verdict.Step) { reasons[step.Because]++ })
	})
	t.Log(reasons)
	for _, because := range []verdict.Because{verdict.Seen, verdict.Unseen, verdict.Missed, verdict.OutOfReach, verdict.Reordered, verdict.NoFit} {
		assert.Positive(t, reasons[because], because)
	}
}

func eachStep(proof []verdict.Step, visit func(*verdict.Step)) {
	for i := range proof {
		visit(&proof[i])
		for _, c := range proof[i].Cases {
			eachStep(c.Proof, visit)
		}
	}
}

func TestNothingIsProvedWhereTheLevelHolds(t *testing.T) {
	eachTinyCase(t, 100, func(t *testing.T, c tinyCase) {
		if !c.violated {
			requireNoProof(t, c.Problem, c.level, 30_000, c)
		}
	})
}
