package conformance

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
)

func corpus(t *testing.T) string {
	t.Helper()
	folder := os.Getenv("SOP_CORPUS")
	if folder == "" {
		t.Skip("SOP_CORPUS is not set, so the public corpus is not checked")
	}
	return folder
}

func eachCase(t *testing.T, list func(string) ([]Case, error), test func(*testing.T, Trial, map[string]bool)) {
	t.Parallel()
	cases, err := list(corpus(t))
	require.NoError(t, err)
	require.NotEmpty(t, cases)
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			trial, err := c.Load(t.Context())
			require.NoError(t, err)
			holds := map[string]bool{}
			for name, expected := range c.Expect {
				holds[string(name)] = expected
			}
			require.NotEmpty(t, holds)
			test(t, trial, holds)
		})
	}
}

func TestReferenceOnSmallCases(t *testing.T) {
	eachCase(t, SmallCases, expectOfReference)
}

func TestReferenceOnCasesOfEachModel(t *testing.T) {
	eachCase(t, func(corpus string) ([]Case, error) { return ReadCases(filepath.Join(corpus, "models", "cases.edn")) }, expectOfReference)
}

func expectOfReference(t *testing.T, trial Trial, holds map[string]bool) {
	model := reference.New(trial.History, trial.Semantics)
	for name, expected := range holds {
		assert.Equal(t, validity(expected), model.Decide(level.MustParse(name)), name)
	}
}

func TestSmallCases(t *testing.T) { eachCase(t, SmallCases, expect) }

func TestPublicHistories(t *testing.T) { eachCase(t, PublicHistories, expect) }
