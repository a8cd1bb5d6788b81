package conformance

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func TestProofsAreTrue(t *testing.T) {
	t.Parallel()
	forAll(t, 400, tiny(3, 14), func(trial Trial, d dice) error { return eachExhibit(trial, d.Levels(), isProven) })
}

// Random trials reach these about once in ten thousand.
func TestProofsCoverSourcesThatRealTimeRulesOut(t *testing.T) {
	for name, rows := range map[string][]string{
		"the nearest source is an indeterminate CAS": {"c: C x 1 2 @0-1; C x 1 1 @2-", "d: W x 1 @3-4"},
		"an overwritten source could serve two readers": {
			"c: W x 0 @0-2; W x 2 @4-5; W x 1 @6-8; W x 1 @9-13",
			"d: C x 0 1 @1-3; C x 1 2 @11-12; C x 1 2 @14-15",
			"e: C x 1 2 @7-10",
		},
	} {
		t.Run(name, func(t *testing.T) {
			trial := Trial{History: timeline(t, rows...)}
			expect(t, trial, map[string]bool{"linearizable": false})
			require.NoError(t, hasSoundEvidence(trial, parseLevels("linearizable")))
		})
	}
}

func TestWrittenSiblingIsNotCalledUnwritten(t *testing.T) {
	h := timeline(t, "c: C x 1 0 @0-1; C x #{0,1} 1 @2-", "d: C x #{1} 1 @3-4")
	trial := Trial{History: h, Semantics: verdict.Semantics{Resolve: verdict.Siblings, Initial: "0"}}
	expect(t, trial, map[string]bool{"linearizable": false})
	require.NoError(t, hasSoundEvidence(trial, parseLevels("linearizable")))
}

func TestOverwrittenSiblingIsNamed(t *testing.T) {
	for _, rows := range [][]string{
		{"c: W x 1 @0-1", "d: R x #{nil 1} @2-3"},
		{"c: W x 0 @0-1; W x 1 @2-3", "d: R x #{0 1} @4-5"},
	} {
		trial := Trial{History: timeline(t, rows...), Semantics: verdict.Semantics{Resolve: verdict.Siblings}}
		v, err := check(trial, sop.Options{}, level.MustParse("causal"))
		require.NoError(t, err)
		require.Equal(t, verdict.Violated, v.Valid, rows)
		require.Contains(t, v.Levels[0].Counterexample.Summary, "wrote beside a value that")
		require.NoError(t, hasSoundEvidence(trial, parseLevels("causal")))
	}
}

// isProven reads each proof as a sceptic would, with the whole history at hand.
func isProven(e exhibit) error {
	if e.Anomaly == "" || e.Summary == "" || !strings.HasPrefix(e.Explanation, e.Summary) || !slices.Contains(e.indexes(), e.Culprit) {
		return errors.New("it lacks a name, a summary or a culprit")
	}
	if !e.Certified || (len(e.Proof) == 0) == (len(e.Candidates) == 0) {
		return errors.New("it needs to be certified, with either a proof or candidates")
	}
	return errors.Join(sceptic{exhibit: e}.follow(e.Steps()), saysOnlyWhatIsTrue(e))
}
