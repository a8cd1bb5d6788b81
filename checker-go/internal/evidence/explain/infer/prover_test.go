package infer_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/evidence/explain/infer"
	"sop.example/sop/checker-go/internal/evidence/refute"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/testkit/terse"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

const work = 1_000_000

func TestAProofKeepsOnlyWhatItRestsOn(t *testing.T) {
	p, err := problem.Compile(terse.InTurn(t, "set", "0 add 1; 0 add 2; 2 read [1]; 1 read [1 2]; 2 read [1 2]; 1 read [1]"), verdict.Semantics{})
	require.NoError(t, err)
	prover, readers := infer.NewProver(t.Context(), p, level.MustParse("consistent-prefix")), []problem.ID{2, 3, 4, 5}
	assert.Nil(t, prover.Alone(readers, work))
	assert.Equal(t, []verdict.Step{
		{Because: verdict.Seen, Before: 2, After: 6, Via: verdict.Initial, Element: "2"},
		{Because: verdict.Session, Before: 6, After: 10, Via: verdict.Initial},
		{Because: verdict.Missed, Before: 2, After: 10, Via: verdict.Initial, Element: "2"},
	}, prover.Directly(readers, work))
}

func TestATypeWithoutARuleGetsAProofByCases(t *testing.T) {
	unknown, l := *model.List, level.MustParse("eventual")
	p, err := problem.CompileAs(terse.InTurn(t, "list", "0 append 1; 1 append 2; 2 read [1 2]; 3 read [2 1]"), verdict.Semantics{}, &unknown)
	require.NoError(t, err)
	prover, readers := infer.NewProver(t.Context(), p, l), []problem.ID{2, 3}
	assert.Nil(t, prover.Directly(readers, work))

	proof := prover.ByCases(readers, work)
	require.NotEmpty(t, proof)
	assert.Len(t, proof[len(proof)-1].Cases, 2)
	complete, err := refute.Check(t.Context(), p, l, &verdict.Counterexample{Proof: proof})
	require.NoError(t, err)
	assert.True(t, complete)
}
