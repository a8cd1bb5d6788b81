package soptest_test

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/sop/soptest"
)

// A spy is a test that keeps its failures to itself.
type spy struct {
	testing.TB
	failures []string
	stopped  bool
	verdict  *sop.Verdict
}

func (s *spy) Errorf(format string, args ...any) {
	s.failures = append(s.failures, fmt.Sprintf(format, args...))
}

func (s *spy) Fatalf(format string, args ...any) {
	s.Errorf(format, args...)
	s.stopped = true
	runtime.Goexit()
}

func check(t *testing.T, recorder *sop.Recorder, options sop.Options) *spy {
	s := &spy{TB: t}
	done := make(chan struct{})
	go func() {
		defer close(done)
		s.verdict = soptest.Check(s, recorder, options)
	}()
	<-done
	return s
}

func staleRead() *sop.Recorder {
	recorder := sop.NewRecorder()
	recorder.Write("writer", "x", 1).OK()
	recorder.Write("writer", "x", 2).OK()
	recorder.Read("reader", "x").Observed(1)
	return recorder
}

func TestALevelThatHoldsPassesAndSavesNothing(t *testing.T) {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	s := check(t, staleRead(), sop.Options{Require: "sequential"})

	assert.Empty(t, s.failures)
	assert.Equal(t, sop.Holds, s.verdict.Valid)
	assert.Nil(t, s.verdict.Level("sequential").Witness, "no witness was asked for")
	saved, err := os.ReadDir(folder)
	require.NoError(t, err)
	assert.Empty(t, saved)
}

func TestAViolationFailsWithItsExplanationAndSavesTheEvidence(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	s := check(t, staleRead(), sop.Options{})

	require.Len(t, s.failures, 1)
	assert.False(t, s.stopped)
	assert.Contains(t, s.failures[0], "linearizable is violated")
	assert.Contains(t, strings.Join(strings.Fields(s.failures[0]), " "), s.verdict.Level("linearizable").Counterexample.Summary)

	paths := regexp.MustCompile(`Report: +(.+)\nHistory: +(.+)`).FindStringSubmatch(s.failures[0])
	require.NotNil(t, paths)
	page, err := os.ReadFile(paths[1])
	require.NoError(t, err)
	assert.Contains(t, string(page), t.Name())
	h, err := history.Open(t.Context(), paths[2], history.ReadOptions{})
	require.NoError(t, err)
	assert.Len(t, h.Ops, 3)
}

func TestTheExplanationSurvivesAFolderThatCannotBeMade(t *testing.T) {
	t.Setenv("TMPDIR", filepath.Join(t.TempDir(), "missing"))
	s := check(t, staleRead(), sop.Options{})

	require.Len(t, s.failures, 2)
	assert.Contains(t, s.failures[0], "stale read")
	assert.Contains(t, s.failures[1], "saving the evidence")
}

func TestMistakesStopTheTest(t *testing.T) {
	empty := check(t, sop.NewRecorder(), sop.Options{})
	assert.True(t, empty.stopped)
	assert.Equal(t, []string{"sop: no operation was recorded"}, empty.failures)

	misspelt := check(t, staleRead(), sop.Options{Require: "casual"})
	assert.True(t, misspelt.stopped)
	assert.Contains(t, misspelt.failures[0], `unknown level "casual"`)
}

func TestOperationsOfAUsersModel(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	tickets := sop.Model[int, struct{}, int]{
		Init:              func() int { return 0 },
		Step:              func(issued int, _ struct{}, ticket int) (bool, int) { return ticket == issued+1, ticket },
		DescribeOperation: func(_ struct{}, ticket int) string { return fmt.Sprint("took ticket ", ticket) },
	}
	outOfTurn := []sop.Operation[struct{}, int]{{ClientID: 1, Output: 2, Call: 0, Return: 1}, {ClientID: 2, Output: 1, Call: 2, Return: 3}}

	s := &spy{TB: t}
	soptest.CheckOperations(s, tickets, outOfTurn, sop.Options{Require: "sequential"})
	assert.Empty(t, s.failures)

	soptest.CheckOperations(s, tickets, outOfTurn, sop.Options{})
	require.Len(t, s.failures, 1)
	assert.Contains(t, s.failures[0], "took ticket 2")
	assert.Contains(t, s.failures[0], "report.html")
}
