package decide

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"sop.example/sop/checker-go/internal/evidence/totals"
	"sop.example/sop/checker-go/verdict"
)

// checkFigures derives the verdict's counts and measures again.
func (r *verifier) checkFigures(ctx context.Context) error {
	saved := r.saved
	// A check that was stopped early may not have come to count.
	stopped := !slices.ContainsFunc(saved.Levels, func(l verdict.Level) bool { return l.Valid != verdict.Unknown })
	if !stopped || saved.Stats != (verdict.Stats{}) {
		if err := difference("the verdict's :stats", saved.Stats, r.Stats); err != nil {
			return err
		}
	}
	if !stopped || saved.Totals != nil {
		if err := difference("the verdict's :totals", saved.Totals, totals.Of(r.Problem)); err != nil {
			return err
		}
	}
	if saved.Staleness == nil || saved.Staleness.Valid == verdict.Unknown {
		return nil
	}
	return r.checkStaleness(ctx, saved.Staleness)
}

// checkStaleness decides each bound, and the next below it.
func (r *verifier) checkStaleness(ctx context.Context, s *verdict.Staleness) error {
	if err := r.Type.Has(boundedStaleness); err != nil {
		return err
	}
	type trial struct {
		bounds verdict.Semantics
		want   verdict.Validity
	}
	trials := []trial{{verdict.Semantics{StalenessVersions: new(len(r.Ops))}, s.Valid}}
	if measured := s.Valid == verdict.Holds; (s.Versions != nil) != measured || (s.Time != nil) != (measured && r.History.Timed) {
		return fmt.Errorf("the verdict's :staleness is %s, and its bounds do not fit that", s.Valid)
	}
	for below, want := range []verdict.Validity{verdict.Holds, verdict.Violated} {
		if s.Versions != nil && (below == 0 || *s.Versions != 0) {
			trials = append(trials, trial{verdict.Semantics{StalenessVersions: new(max(0, *s.Versions-below))}, want})
		}
		if s.Time != nil && (below == 0 || *s.Time != 0) {
			trials = append(trials, trial{verdict.Semantics{StalenessTime: new(max(0, *s.Time-time.Duration(below)))}, want})
		}
	}
	for _, t := range trials {
		if valid, err := decideAlone(ctx, r.WithBounds(t.bounds), boundedStaleness); err != nil {
			return err
		} else if valid != t.want {
			return errors.New("the verdict's :staleness does not give the least bounds")
		}
	}
	return nil
}
