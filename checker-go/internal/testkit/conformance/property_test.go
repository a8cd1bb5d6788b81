package conformance

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"hash/crc32"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

type dice = random.Dice

// tiny generates trials of registers.
func tiny(least, most int) func(dice) Trial { return random.Tiny("register", least, most) }

// A property returns what is wrong on a trial. The dice are for its own choices.
type property func(Trial, dice) error

func setting(name string, otherwise int) int {
	return must(strconv.Atoi(cmp.Or(os.Getenv(name), strconv.Itoa(otherwise))))
}

// forAll tries a property on seeded trials, and reports the first few failures.
func forAll(t *testing.T, seeds int, generate func(dice) Trial, holds property) {
	t.Helper()
	if testing.Short() {
		seeds = (seeds + 9) / 10
	}
	first, soak, failures := setting("SOP_SEED", 0), setting("SOP_SOAK", 1), 0
	for seed := first; seed < first+seeds*soak && failures < 3+soak/4; seed++ {
		try := func(trial Trial) error { return holds(trial, dice{Rand: rand.New(rand.NewPCG(uint64(seed), 2))}) }
		trial := generate(random.Seeded(seed))
		err := try(trial)
		if err == nil {
			continue
		}
		if !errors.Is(err, errUndecided) && len(trial.History.Ops) <= 200 {
			trial = shrink(trial, try)
			err = cmp.Or(try(trial), err)
		}
		failures++
		t.Errorf("SOP_SEED=%d: %v\n%s", seed, err, save(t, trial))
	}
}

// assertVaried guards against a property that passes because its oracle always
// gave one answer, or none.
func assertVaried(t *testing.T, answers map[verdict.Validity]int, least int) {
	t.Helper()
	t.Log("the oracle's answers:", answers)
	if !testing.Short() {
		assert.Greater(t, min(answers[verdict.Holds], answers[verdict.Violated]), least+answers[verdict.Unknown])
	}
}

// save returns a command that checks a trial. A long history goes to a file,
// which outlives the test.
func save(t *testing.T, trial Trial) string {
	t.Helper()
	if len(trial.History.Ops) <= 8 {
		return trial.String()
	}
	var text bytes.Buffer
	require.NoError(t, trial.History.WriteEDN(&text))
	path := filepath.Join(os.TempDir(), fmt.Sprintf("sop-%08x.edn", crc32.ChecksumIEEE(text.Bytes())))
	require.NoError(t, os.WriteFile(path, text.Bytes(), 0o644))
	return fmt.Sprintf("%s %s  # %d operations", trial.Command(), path, len(trial.History.Ops))
}

// shrink drops operations for as long as the property still fails.
func shrink(trial Trial, try func(Trial) error) Trial {
	deadline := time.Now().Add(20 * time.Second)
	for shrunk := true; shrunk; {
		shrunk = false
		for i := len(trial.History.Ops) - 1; i >= 0 && len(trial.History.Ops) > 1 && time.Now().Before(deadline); i-- {
			if smaller := without(trial, trial.History.Ops[i].Index); try(smaller) != nil {
				trial, shrunk = smaller, true
			}
		}
	}
	return trial
}

func without(trial Trial, index int64) Trial {
	return only(trial, slices.DeleteFunc(indexesOf(trial.History), func(i int64) bool { return i == index }))
}

func only(trial Trial, indexes []int64) Trial {
	return Trial{History: trial.History.Subset(indexes), Semantics: trial.Semantics}
}

func indexesOf(h *history.History) []int64 {
	indexes := make([]int64, len(h.Ops))
	for i := range h.Ops {
		indexes[i] = h.Ops[i].Index
	}
	return indexes
}

var errUndecided = errors.New("undecided")

// check takes an undecided level for a failure. Its timeout is far more than any
// test needs, and only keeps a lost search from hanging.
func check(trial Trial, options sop.Options, levels ...level.Level) (*verdict.Verdict, error) {
	ctx, cancel := context.WithTimeout(context.Background(), time.Duration(setting("SOP_PATIENCE", 120))*time.Second)
	defer cancel()
	options.Semantics = trial.Semantics
	for _, l := range levels {
		options.Levels = append(options.Levels, l.Name)
	}
	v, err := sop.Check(ctx, trial.History, options)
	if err != nil {
		return nil, fmt.Errorf("--levels %v: %w", options.Levels, err)
	}
	for _, answer := range v.Levels {
		if answer.Valid == verdict.Unknown {
			return nil, fmt.Errorf("%s is %w (%s), among %d levels", answer.Name, errUndecided, answer.Reason, len(levels))
		}
	}
	return v, nil
}

// eachAnswer checks the levels together and then each alone, since the hierarchy
// spares most of them a search of their own when they are together.
func eachAnswer(trial Trial, levels []level.Level, visit func(level.Level, *verdict.Level) error) error {
	for _, asked := range append(slices.Collect(slices.Chunk(levels, 1)), levels) {
		v, err := check(trial, sop.Options{Witness: true}, asked...)
		if err != nil {
			return err
		}
		for _, l := range asked {
			if err := visit(l, v.Level(l.Name)); err != nil {
				return fmt.Errorf("%s, among %d levels: %w", l.Name, len(asked), err)
			}
		}
	}
	return nil
}

// expect requires the given answer for each level.
func expect(t *testing.T, trial Trial, holds map[string]bool) {
	t.Helper()
	var levels []level.Level
	for name := range holds {
		levels = append(levels, level.MustParse(name))
	}
	slices.SortFunc(levels, func(a, b level.Level) int { return cmp.Compare(a.Name, b.Name) })
	require.NoError(t, eachAnswer(trial, levels, func(l level.Level, answer *verdict.Level) error {
		return same(answer.Valid, validity(holds[l.Name]))
	}))
}

func validity(holds bool) verdict.Validity {
	if holds {
		return verdict.Holds
	}
	return verdict.Violated
}

// same accepts any answer where the oracle has none.
func same(got, oracle verdict.Validity) error {
	if oracle != verdict.Unknown && got != oracle {
		return fmt.Errorf("WRONG: got %s, want %s", got, oracle)
	}
	return nil
}
