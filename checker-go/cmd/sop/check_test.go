package main

import (
	"encoding/json"
	"errors"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"
)

func TestTheDefaultVerdictIsEDNOfTheDocumentedShape(t *testing.T) {
	o := run(staleRead)
	assert.Equal(t, exitViolated, o.status)
	assert.Empty(t, o.stderr)

	var v struct {
		Valid     bool `edn:"valid?"`
		Required  edn.Keyword
		Strongest []edn.Keyword
		Levels    map[edn.Keyword]struct {
			Valid          bool        `edn:"valid?"`
			ImpliedBy      edn.Keyword `edn:"implied-by"`
			Counterexample struct {
				Anomaly     edn.Keyword
				Ops         []struct{ Index, Process, Value int }
				Explanation string
			}
		}
		Stats struct{ Operations, Processes, Keys int }
	}
	require.NoError(t, edn.UnmarshalString(o.stdout, &v))
	assert.False(t, v.Valid)
	assert.Equal(t, edn.Keyword("linearizable"), v.Required)
	assert.Equal(t, []edn.Keyword{"sequential"}, v.Strongest)
	assert.Len(t, v.Levels, 4)
	assert.True(t, v.Levels["causal+"].Valid)
	assert.Equal(t, edn.Keyword("sequential"), v.Levels["causal+"].ImpliedBy)
	c := v.Levels["linearizable"].Counterexample
	assert.Equal(t, edn.Keyword("stale-read"), c.Anomaly)
	assert.Equal(t, []struct{ Index, Process, Value int }{{0, 0, 1}, {2, 0, 2}, {4, 1, 1}}, c.Ops)
	assert.Contains(t, c.Explanation, "#4")
	assert.Equal(t, struct{ Operations, Processes, Keys int }{3, 2, 1}, v.Stats)
}

func TestEveryWayToNameTheInputGivesTheSameBytes(t *testing.T) {
	path := save(t, "history.edn", staleRead)
	want := run(staleRead)
	assert.Equal(t, want, run(staleRead, "-"))
	assert.Equal(t, want, run(staleRead, "check"))
	assert.Equal(t, want, run("", path))
	assert.Equal(t, want, run("", "check", filepath.Dir(path), "--format=edn"))
}

func TestEachFlagChangesTheAnswer(t *testing.T) {
	const bounded = "--levels bounded-staleness "
	for _, c := range []struct{ history, violated, holds string }{
		{staleRead, "", "--require sequential"},
		{staleRead, "--levels linearizable,sequential", "--levels sequential,linearizable"},
		{staleRead, "--levels sequential --require linearizable", "--levels sequential"},
		{causalGap, "--levels cpo/casl", "--levels cpo/fifo"},
		{sequence("0 :read 0"), "", "--initial 0"},
		{sequence("0 :write 1", "0 :read nil"), "--nil-reads strict", "--nil-reads ignore"},
		{sequence("0 :write 1 :tstag 1", "0 :write 1 :tstag 2", "0 :read 1 :tstag 1"), "--tags use", "--tags ignore"},
		{sequence("0 :write [1 1]", "0 :write [2 2]", "0 :read [1 1]"), "--keys single", "--keys tuple"},
		{sequence("0 :write 1", "1 :write 2", "2 :read #{1 2}"), "--levels causal+", "--levels causal+ --resolve siblings"},
		{sequence("0 :write 1", "1 :read nil"), "--levels eventual --settle 1s", "--levels eventual --settle 2s"},
		{staleRead, bounded + "--staleness-time 999ms", bounded + "--staleness-time 1s"},
		{staleRead, bounded + "--staleness-versions 0", bounded + "--staleness-versions 1"},
		{staleRead, bounded + "--staleness-writes 0", bounded + "--staleness-writes 1"},
	} {
		violated, holds := run(c.history, strings.Fields(c.violated)...), run(c.history, strings.Fields(c.holds)...)
		assert.Equal(t, exitViolated, violated.status, "%s: %s", c.violated, violated.stderr)
		assert.Equal(t, exitHolds, holds.status, "%s: %s", c.holds, holds.stderr)
	}
}

func TestMeasuredStaleness(t *testing.T) {
	o := run(staleRead, "--measure-staleness", "--format", "json")
	assert.Equal(t, map[string]any{"valid?": true, "time": "1s", "time-ns": 1e9, "versions": 1.0}, o.at(t, "staleness"))
}

func TestWitnessesComeOnlyWhenAskedFor(t *testing.T) {
	assert.NotContains(t, run(staleRead).stdout, ":witness")
	total := run(staleRead, "--witness", "--format", "json")
	assert.Equal(t, []any{0.0, 4.0, 2.0}, total.at(t, "levels", "sequential", "witness", "order"))
}

func TestBadArgumentsAreRefusedByName(t *testing.T) {
	for args, want := range map[string]string{
		"--frobnicate":                "unknown flag: --frobnicate",
		"--levels casual":             `unknown level "casual"`,
		"--levels sequential,":        "a level's name is empty",
		"--levels so/sideways":        `unknown relationship "sideways"`,
		"--levels bounded-staleness":  "--staleness-time",
		"--require all":               `unknown level "all"`,
		"--format yaml":               "not one of edn, json, text",
		"--keys many":                 "not one of auto, tuple, single",
		"--resolve first":             "not one of lww, siblings, max",
		"--timeout 5":                 "with its unit",
		"--settle -1s":                "with its unit",
		"--staleness-versions -1":     "whole number",
		"--max-memory lots":           "such as 512MiB",
		"--initial [1":                "[1",
		"--initial=":                  "give a value in EDN",
		"no-such-file.edn":            "no-such-file.edn",
		"- -":                         "standard input can be read only once",
		"levels extra":                "extra",
		"verify history.edn":          "two arguments",
		"verify - -":                  "only one of",
		"verify - no-such-verdict":    "no-such-verdict",
		"--report a.html a.edn b.edn": "takes one PATH",
	} {
		o := run(freshRead, strings.Fields(args)...)
		assert.Equal(t, exitRefused, o.status, args)
		assert.Contains(t, o.stderr, want, args)
		assert.Empty(t, o.stdout, args)
	}
}

func TestBadInputIsRefusedWithItsLine(t *testing.T) {
	assert.Equal(t, exitRefused, run("").status)
	o := run(freshRead + "{:process 0, :type")
	assert.Equal(t, exitRefused, o.status)
	assert.Contains(t, o.stderr, "standard input: line 5")
	assert.Empty(t, o.stdout)
}

func TestSeveralPathsGiveOneVerdictEachAndTheWorstStatus(t *testing.T) {
	good, stale, bad := save(t, "good run.edn", freshRead), save(t, "stale.edn", staleRead), save(t, "bad.edn", "{")
	assert.Equal(t, exitViolated, run("", stale, good).status)

	o := run("", "--format", "json", good, bad, stale)
	assert.Equal(t, exitRefused, o.status)
	assert.Contains(t, o.stderr, bad)
	var files, answers []any
	for line := range strings.Lines(o.stdout) {
		var v map[string]any
		require.NoError(t, json.Unmarshal([]byte(line), &v))
		files, answers = append(files, v["file"]), append(answers, v["valid?"])
		assert.Equal(t, v["file"] == bad, v["error"] != nil)
	}
	assert.Equal(t, []any{good, bad, stale}, files)
	assert.Equal(t, []any{true, "unknown", false}, answers)
}

func TestAHistorysTextStaysText(t *testing.T) {
	const value = "\x1b[2J\a\u009b\u202e\"}\\"
	history := sequence(`"p\u001b[31m" :read ["k\r" "\u001b[2J\u0007\u009b\u202e\"}\\"]`)
	for _, format := range []string{"edn", "json", "text"} {
		o := run(history, "--format", format, "--keys", "tuple")
		assert.Equal(t, exitViolated, o.status, o.stderr)
		assert.False(t, strings.ContainsAny(o.stdout+o.stderr, "\x1b\a\r\u009b\u202e"), format)
	}
	ops := run(history, "--format", "json", "--keys", "tuple", "--levels", "weak").at(t, "levels", "weak", "counterexample", "ops")
	assert.Equal(t, value, ops.([]any)[0].(map[string]any)["value"])
	assert.NotContains(t, run("", "\x1b[2J.edn").stderr, "\x1b")
}

func TestLogsGoToStandardError(t *testing.T) {
	o := run(staleRead, "--log-level", "debug")
	assert.Equal(t, run(staleRead).stdout, o.stdout)
	assert.Contains(t, o.stderr, "[INFO]")
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errors.New("no space left") }

func TestAVerdictThatCannotBeWrittenIsNoPass(t *testing.T) {
	var stderr strings.Builder
	a := &app{stdin: strings.NewReader(freshRead), stdout: fullDisk{}, stderr: &stderr}
	assert.Equal(t, exitRefused, a.run(t.Context(), []string{"-"}))
	assert.Contains(t, stderr.String(), "no space left")
}
