package conformance

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"testing"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// These tests reach the code that only long histories do, where the reference
// cannot follow.

const keysPerPiece = 2

// chain lays tiny histories end to end. They share processes, but not keys, so
// no edge leads back to an earlier one: a level holds on the chain exactly when
// it holds on each piece.
func chain(pieces int) func(dice) Trial {
	return func(d dice) Trial {
		builder, semantics := history.NewBuilder(true), d.Semantics()
		var spans []*random.Span
		now := 0
		for piece := range pieces {
			drafted := d.Registers(semantics, builder.Values(), d.Between(3, 7), d.Between(1, keysPerPiece))
			begin, keys := now, map[history.Value]history.Value{}
			for key := range int64(keysPerPiece) {
				keys[history.Int(key)] = history.Int(int64(piece)*keysPerPiece + key)
			}
			for _, s := range drafted {
				s.Call.Key, s.Start, s.End, s.Unfinished = keys[s.Call.Key], s.Start+begin, s.End+begin, false
				spans, now = append(spans, s), max(now, s.End)
			}
		}
		h := random.Record(builder, spans)
		d.Disturb(h)
		return Trial{History: h, Semantics: semantics}
	}
}

// piecesOf sorts a chain's pieces by the reference's answer.
func piecesOf(trial Trial, l level.Level) map[verdict.Validity][][]int64 {
	h := trial.History
	pieceOf := func(op history.Op) int { return must(strconv.Atoi(h.Values.EDN(h.Keys[op.Key]))) / keysPerPiece }
	pieces := map[verdict.Validity][][]int64{}
	for rest := h.Ops; len(rest) > 0; {
		piece := *h
		end := slices.IndexFunc(rest, func(op history.Op) bool { return pieceOf(op) != pieceOf(rest[0]) })
		if end < 0 {
			end = len(rest)
		}
		piece.Ops, rest = rest[:end], rest[end:]
		answer := reference.New(&piece, trial.Semantics).Decide(l)
		pieces[answer] = append(pieces[answer], indexesOf(&piece))
	}
	return pieces
}

func TestOneBadPieceBreaksALongChain(t *testing.T) {
	t.Parallel()
	forAll(t, 60, chain(150), func(trial Trial, d dice) error {
		l := random.Pick(d, d.Levels()...)
		pieces := piecesOf(trial, l)
		good := slices.Concat(pieces[verdict.Holds]...)
		if len(good) == 0 || len(pieces[verdict.Violated]) == 0 {
			return nil
		}
		v, err := check(only(trial, good), sop.Options{}, l)
		if err == nil {
			err = same(v.Valid, verdict.Holds)
		}
		if err != nil {
			return fmt.Errorf("%s on the good pieces: %w", l.Name, err)
		}
		bad := only(trial, append(good, random.Pick(d, pieces[verdict.Violated]...)...))
		if v, err = check(bad, sop.Options{}, l); err != nil {
			return err
		}
		if err := same(v.Valid, verdict.Violated); err != nil {
			return fmt.Errorf("%s with a bad piece: %w", l.Name, err)
		}
		return examine(bad, l, v.Levels[0].Counterexample, failsByItself, isMinimal, isProven)
	})
}

// A weaker level's witness is a near miss, with its one flaw far from the start.
func TestVerifyFindsOneFlawInALongWitness(t *testing.T) {
	t.Parallel()
	forAll(t, 40, chain(150), func(trial Trial, d dice) error {
		strong := random.Pick(d, level.Named()[:11]...)
		weak := random.Pick(d, strong.DirectlyImplies()...)
		pieces := piecesOf(trial, strong)
		for _, piece := range pieces[verdict.Violated] {
			if alone := only(trial, piece); reference.New(alone.History, alone.Semantics).Decide(weak) != verdict.Holds {
				continue
			}
			flawed := only(trial, slices.Concat(append(pieces[verdict.Holds], piece)...))
			v, err := check(flawed, sop.Options{Witness: true}, weak)
			if err != nil || v.Valid != verdict.Holds {
				return errors.Join(fmt.Errorf("%s is not shown to hold", weak.Name), err)
			}
			v.Required, v.Strongest, v.Levels[0].Name = strong.Name, []string{strong.Name}, strong.Name
			if results, err := sop.Verify(context.Background(), flawed.History, v); err != nil || results[0].Err == nil {
				return errors.Join(fmt.Errorf("a witness of %s passes for %s", weak.Name, strong.Name), err)
			}
			break
		}
		return nil
	})
}

// spoiledStore has known sources, so that each level is decided whatever was spoiled.
func spoiledStore(operations int) func(dice) Trial {
	return func(d dice) Trial {
		config := randomConfig(d, random.Pick(d, simulate.Stores()...), operations)
		config.Tags, config.Lag = config.Tags || config.Values > 0, config.Lag*random.Pick[time.Duration](d, 1, 1, 20)
		if config.Values > 0 {
			// A CAS that timed out has no tag to show what it replaced.
			config.Mix = simulate.Mix{Reads: 1, Writes: 1}
		}
		trial := spoil(d, run(config), d.IntN(3))
		trial.Semantics.StalenessTime = new(time.Duration(d.IntN(200)) * time.Millisecond)
		return trial
	}
}

func hasSoundEvidence(trial Trial, levels []level.Level) error {
	return errors.Join(eachExhibit(trial, levels, failsByItself, isMinimal, isProven), isVerified(trial, levels))
}

func TestEvidenceOnSpoiledStores(t *testing.T) {
	t.Parallel()
	forAll(t, 15, spoiledStore(400), func(trial Trial, _ dice) error { return hasSoundEvidence(trial, level.Named()) })
}

func TestEvidenceOnVeryLongRuns(t *testing.T) {
	t.Parallel()
	levels := parseLevels("linearizable sequential causal+ eventual")
	for _, store := range []simulate.Store{simulate.OneCopy, simulate.Causal} {
		forAll(t, 1, func(d dice) Trial {
			return run(simulate.Config{Store: store, Seed: d.Uint64(), Operations: 45_000, Keys: 3, Timeouts: 0.02, StaleRead: true})
		}, func(trial Trial, _ dice) error {
			return errors.Join(isVerified(trial, levels), isRepeatable(trial, sop.Options{}, levels))
		})
	}
}

func TestPartialLevelsAgreeWithTheLeastOrdering(t *testing.T) {
	t.Parallel()
	answers := map[verdict.Validity]int{}
	forAll(t, 25, spoiledStore(350), func(trial Trial, d dice) error {
		levels := slices.DeleteFunc(d.SomeLevels(8), func(l level.Level) bool { return l.Convergence == level.Serial })
		model := reference.New(trial.History, trial.Semantics)
		return agrees(trial, levels, func(l level.Level) verdict.Validity {
			answer := model.DecideKnown(l)
			answers[answer]++
			return answer
		})
	})
	assertVaried(t, answers, 10)
}

func TestHundredsOfClients(t *testing.T) {
	t.Parallel()
	for _, stale := range []bool{false, true} {
		expect(t, run(simulate.Config{Operations: 3000, Clients: 500, StaleRead: stale}), map[string]bool{"linearizable": !stale, "weak": true})
	}
}
