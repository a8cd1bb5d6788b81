package conformance

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func TestWitnessesMeetTheDefinitions(t *testing.T) {
	t.Parallel()
	forAll(t, 300, tiny(2, 14), func(trial Trial, d dice) error {
		model := reference.New(trial.History, trial.Semantics)
		return eachAnswer(trial, d.Levels(), func(l level.Level, answer *verdict.Level) error {
			if answer.Witness != nil && model.Judge(l, answer.Witness) == verdict.Violated {
				return fmt.Errorf("the reference rejects %+v", answer.Witness)
			}
			return nil
		})
	})
}

func TestVerifyJudgesDamagedWitnessesAsTheReferenceDoes(t *testing.T) {
	t.Parallel()
	judged := map[verdict.Validity]int{}
	forAll(t, 500, tiny(3, 9), func(trial Trial, d dice) error {
		model, levels := reference.New(trial.History, trial.Semantics), d.Levels()
		for range 4 {
			l := random.Pick(d, levels...)
			v, err := check(trial, sop.Options{Witness: true}, l)
			if err != nil {
				return err
			}
			for i, sound := 0, v.Levels[0].Witness; sound != nil && i < 8; i++ {
				// A witness offered for another level is damaged in a subtler way.
				claimed, w := random.Pick(d, l, random.Pick(d, levels...)), damage(d, sound, indexesOf(trial.History), i%4)
				v.Required, v.Strongest = claimed.Name, []string{claimed.Name}
				v.Levels[0] = verdict.Level{Name: claimed.Name, Valid: verdict.Holds, Witness: w}
				results, err := sop.Verify(context.Background(), trial.History, v)
				if err != nil {
					return err
				}
				accepted, oracle := results[0].Err == nil && results[0].Skipped == "", model.Judge(claimed, w)
				judged[oracle]++
				// The reference may find an arbitration where the one given is wrong.
				if err := same(validity(accepted), oracle); err != nil && (accepted || w.Arbitration == nil) {
					return fmt.Errorf("%+v for %s: %w; Verify says %+v", w, claimed.Name, err, results[0])
				}
			}
		}
		return nil
	})
	assertVaried(t, judged, 1000)
}

// damage returns a copy of a witness with some changes, which may be harmless.
func damage(d dice, sound *verdict.Witness, indexes []int64, changes int) *verdict.Witness {
	w := &verdict.Witness{Order: slices.Clone(sound.Order), ReadsFrom: slices.Clone(sound.ReadsFrom), Edges: slices.Clone(sound.Edges)}
	if len(sound.Arbitration) > 1 && changes > 0 && d.Chance(0.3) {
		w.Arbitration = move(d, slices.Clone(sound.Arbitration))
		return w
	}
	anyOp := func() int64 { return random.Pick(d, indexes...) }
	for range changes {
		switch kind := d.IntN(6); {
		case len(w.Order) > 1 && kind == 0:
			w.Order = dropOne(d, w.Order)
		case len(w.Order) > 0 && kind == 1:
			w.Order = slices.Insert(w.Order, d.IntN(len(w.Order)+1), anyOp())
		case len(w.Order) > 0:
			w.Order = move(d, w.Order)
		case kind == 0 && len(w.Edges) > 0:
			w.Edges = dropOne(d, w.Edges)
		case kind == 1 && len(w.ReadsFrom) > 0:
			w.ReadsFrom = dropOne(d, w.ReadsFrom)
		case kind <= 3 && len(w.ReadsFrom) > 0:
			sources := random.Pick(d, nil, []int64{anyOp()}, []int64{anyOp()}, slices.Compact([]int64{anyOp(), anyOp()}))
			w.ReadsFrom[d.IntN(len(w.ReadsFrom))].Sources = sources
		case w.Order == nil:
			w.Edges = append(w.Edges, [2]int64{anyOp(), anyOp()})
		}
	}
	return w
}

func dropOne[T any](d dice, list []T) []T {
	i := d.IntN(len(list))
	return slices.Delete(list, i, i+1)
}

func move(d dice, order []int64) []int64 {
	from := d.IntN(len(order))
	moved := order[from]
	return slices.Insert(slices.Delete(order, from, from+1), d.IntN(len(order)), moved)
}
