package main

import (
	"strings"
	"testing"

	"github.com/spf13/pflag"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/level"
)

func TestLevelsListsTheTable(t *testing.T) {
	text := run("", "levels")
	assert.Equal(t, exitHolds, text.status)
	assert.Regexp(t, `(?m)^causal\+ +cpo/casl +sticky +causal, eventual$`, text.stdout)

	rows := run("", "levels", "--format", "json").at(t)
	assert.Len(t, rows, len(level.Named()))
	assert.Contains(t, rows, map[string]any{
		"name": "sequential", "constraints": "so/casl", "implies": []any{"causal+", "per-key-sequential"}, "availability": "weak",
	})
}

func TestVersion(t *testing.T) {
	version = "v1.2.3"
	t.Cleanup(func() { version = "" })
	o := run("", "--version")
	assert.Equal(t, exitHolds, o.status)
	assert.Regexp(t, `^sop version v1\.2\.3 \(go`, o.stdout)
}

func TestEveryFlagIsInTheHelpAndTheManual(t *testing.T) {
	help, manual := run("", "--help"), load(t, "../../../docs/command.md")
	assert.Equal(t, exitHolds, help.status)
	new(app).command().Flags().VisitAll(func(flag *pflag.Flag) {
		assert.Contains(t, help.stdout, "--"+flag.Name+" ")
		assert.Contains(t, manual, "| `--"+flag.Name)
	})
	for line := range strings.Lines(help.stdout) {
		assert.LessOrEqual(t, len(line), 81, line)
	}
}

func TestCompletion(t *testing.T) {
	assert.Contains(t, run("", "__complete", "--levels", "sequential,").stdout, "sequential,causal+\n")
	assert.Contains(t, run("", "__complete", "check", "--resolve", "").stdout, "siblings\n")
	assert.Contains(t, run("", "completion", "bash").stdout, "__start_sop")
}

func TestSizes(t *testing.T) {
	for text, want := range map[string]uint64{"4096": 4096, "512MiB": 512 << 20, "4GB": 4e9, "1.5g": 3 << 29, "64 kib": 64 << 10} {
		size, err := parseSize(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, size, text)
	}
	for _, text := range []string{"", "0", "-1G", "G", "NaN", "NaN G", "1XB", "1e30"} {
		_, err := parseSize(text)
		assert.Error(t, err, text)
	}
}
