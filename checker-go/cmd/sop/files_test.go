package main

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAReportLeavesTheVerdictAsItIs(t *testing.T) {
	page := filepath.Join(t.TempDir(), "report.html")
	for _, history := range []string{freshRead, staleRead, causalGap} {
		assert.Equal(t, run(history, "--levels", "all"), run(history, "--levels", "all", "--report", page))
		assert.Contains(t, load(t, page), "<!doctype html>")
	}
}

func TestAReportCanWaitForAViolation(t *testing.T) {
	page := filepath.Join(t.TempDir(), "report.html")
	assert.Equal(t, exitHolds, run(freshRead, "--report", page, "--report-on", "violation").status)
	assert.NoFileExists(t, page)
	assert.Equal(t, exitHolds, run(staleRead, "--require", "sequential", "--report", page, "--report-on", "violation").status)
	assert.FileExists(t, page)
}

func TestACounterexampleFailsByItselfUnderTheCommandThatItGives(t *testing.T) {
	file := filepath.Join(t.TempDir(), "counterexample.edn")
	history := sequence("5 :write [:z 1]", "0 :write [:x 1]", "5 :read [:z 1]", "0 :read [:x 0]")
	first := run(history, "--initial", "0", "--levels", "pram", "--counterexample", file, "--format", "json")
	require.Equal(t, exitViolated, first.status)

	saved := load(t, file)
	assert.NotContains(t, saved, ":z")
	command := strings.Split(saved, "\n")[1]
	require.Equal(t, "; sop --levels pram --keys tuple --initial 0 FILE", command)
	again := run("", append(strings.Fields(command)[2:8], file, "--format", "json")...)
	assert.Equal(t, exitViolated, again.status)
	assert.Equal(t, first.at(t, "levels"), again.at(t, "levels"))
}

func TestNoViolationWritesNoCounterexample(t *testing.T) {
	file := filepath.Join(t.TempDir(), "counterexample.edn")
	o := run(freshRead, "--counterexample", file)
	assert.Equal(t, exitHolds, o.status)
	assert.Contains(t, o.stderr, "was not written")
	assert.NoFileExists(t, file)
}

func TestOutputsThatWouldDoHarmAreRefusedBeforeTheCheck(t *testing.T) {
	history := save(t, "history.edn", staleRead)
	folder := filepath.Dir(history)
	other := filepath.Join(folder, "other")
	for _, c := range []struct {
		want string
		args []string
	}{
		{"would overwrite the history", []string{"--report", history, history}},
		{"would overwrite the history", []string{"--counterexample", history, folder}},
		{"name the same file", []string{"--report", other, "--counterexample", other, history}},
		{"is a folder", []string{"--report", folder, history}},
		{"there is no folder", []string{"--report", filepath.Join(other, "report.html"), history}},
		{"needs a file", []string{"--report", "-", history}},
	} {
		o := run("", c.args...)
		assert.Equal(t, exitRefused, o.status, c.args)
		assert.Contains(t, o.stderr, c.want)
		assert.Empty(t, o.stdout)
	}
	assert.Equal(t, staleRead, load(t, history))
}
