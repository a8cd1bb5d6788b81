package explain_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/evidence/explain/infer"
	"sop.example/sop/checker-go/internal/evidence/explain/narrate"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/internal/testkit/terse"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func violation(t *testing.T, h *history.History, level string) *verdict.Counterexample {
	t.Helper()
	v, err := sop.Check(t.Context(), h, sop.Options{Levels: []string{level}})
	require.NoError(t, err)
	require.Equal(t, verdict.Violated, v.Valid)
	return v.Level(level).Counterexample
}

// requireNoProof tries all that the rules allow, so it would find an unsound one.
func requireNoProof(t *testing.T, p *problem.Problem, l level.Level, work int, where any) {
	t.Helper()
	var readers []problem.ID
	for id := range problem.ID(len(p.Ops)) {
		if p.Ops[id].Reads() && !p.Ops[id].Optional() {
			readers = append(readers, id)
		}
	}
	bare := demand.NewOrder(p, l)
	if proof := infer.NewProver(t.Context(), p, l).ByCases(readers, work); proof != nil {
		t.Fatalf("%v\n%s", where, narrate.Account(t.Context(), bare, &verdict.Counterexample{Proof: proof}).Explanation)
	}
	if len(readers) > 0 && len(p.Ops) < 16 {
		_, found := bare.Impasse(t.Context(), readers[0])
		require.False(t, found, "%v", where)
	}
}

func TestNothingIsProvedAgainstWhatAStoreGuarantees(t *testing.T) {
	eachSeed(t, 12, func(t *testing.T, dataType string, seed int) {
		d := random.Seeded(seed)
		c := simulate.Config{
			Model: dataType, Store: random.Pick(d, simulate.Stores()...), Seed: uint64(seed), Operations: d.Between(15, 80),
			Clients: d.Between(2, 6), Keys: d.Between(1, 2), Values: random.Pick(d, 0, 0, 3, 12), Timeouts: random.Pick(d, 0, 0.05, 0.2),
			Mix: simulate.Mix{Reads: d.Between(2, 5), Writes: 4, Removes: d.IntN(3)}, FinalReads: true,
		}
		p, err := problem.Compile(simulate.Run(c), verdict.Semantics{})
		require.NoError(t, err)
		requireNoProof(t, p, level.MustParse(c.Store.Provides()), 300_000, fmt.Sprintf("%+v", c))
	})
}

func TestMultiRegisterProofsAgreeWithTheSearch(t *testing.T) {
	answers := map[verdict.Validity]int{}
	for seed := range 150 {
		d, ops := random.Seeded(seed), []string(nil)
		for range d.Between(2, 6) {
			var parts []string
			for range d.Between(1, 2) {
				parts = append(parts, fmt.Sprintf("[%s %s %s]", random.Pick(d, ":read", ":write", ":write"), random.Pick(d, ":x", ":y"), random.Pick(d, "nil", "1", "2")))
			}
			ops = append(ops, fmt.Sprintf("%d txn [%s]%s", d.IntN(3), strings.Join(parts, " "), random.Pick(d, "", "", "", " info")))
		}
		text, l := strings.Join(ops, "; "), level.MustParse(random.Pick(d, "linearizable", "sequential", "so/mr", "so/none"))
		h := terse.InTurn(t, "multi-register", text)
		p, err := problem.Compile(h, verdict.Semantics{})
		require.NoError(t, err)
		answer := search.Decide(p, l, limit.Effort{Context: t.Context(), Memory: limit.Memory(0)}).Valid
		if answers[answer]++; answer == verdict.Holds {
			requireNoProof(t, p, l, 100_000, text)
		} else {
			require.True(t, violation(t, h, l.Name).Certified, text)
		}
	}
	assert.Greater(t, min(answers[verdict.Holds], answers[verdict.Violated]), 20)
}

func TestLongHistoriesGetShortProofs(t *testing.T) {
	eachSeed(t, 1, func(t *testing.T, dataType string, seed int) {
		h := simulate.Run(simulate.Config{Model: dataType, Store: simulate.Causal, Seed: uint64(seed), Operations: 600, Keys: 2, Timeouts: 0.02, FinalReads: true})
		c := violation(t, h, "linearizable")
		assert.True(t, c.Certified)
		assert.LessOrEqual(t, len(c.Ops), 6, c.Explanation)
	})
}

func TestALongResultIsShownByWhatDiffers(t *testing.T) {
	var ops, elements []string
	for i := range 40 {
		ops, elements = append(ops, fmt.Sprint("0 add ", i)), append(elements, fmt.Sprint(i))
	}
	all, lacking := strings.Join(elements, " "), strings.Join(slices.Delete(slices.Clone(elements), 7, 8), " ")
	h := terse.InTurn(t, "set", strings.Join(append(ops, "1 read ["+all+"]", "1 read ["+lacking+"]"), "; "))
	c := violation(t, h, "npo/mr")
	require.Len(t, c.Ops, 3)
	assert.Equal(t, verdict.Op{Index: 80, Process: "1", F: "read", Type: "ok", Value: "[7]", Omitted: 39, Text: "read [… 7 …]"}, c.Ops[1])
	assert.Equal(t, verdict.Op{Index: 82, Process: "1", F: "read", Type: "ok", Value: "[]", Omitted: 39, Text: "read […] without 7"}, c.Ops[2])

	part := explain.Extract(h, verdict.Semantics{}, level.MustParse("npo/mr"), c)
	assert.Equal(t, history.Int(7), part.Ops[0].Wrote)
	assert.Equal(t, "[7] []", part.Values.EDN(part.Ops[1].Read)+" "+part.Values.EDN(part.Ops[2].Read))
}

func TestACountersAddsAreOneGroup(t *testing.T) {
	c := violation(t, terse.InTurn(t, "counter", strings.Repeat("0 add 2; ", 30)+"1 read 58"), "linearizable")
	assert.Len(t, c.Ops, 2)
	assert.Len(t, c.Proof[len(c.Proof)-1].Group, 30)
	assert.Equal(t, "#60 read 58, but it must be at least 60, counting the adds that must come before it (30 operations from #0 to #58).", c.Summary)
}
