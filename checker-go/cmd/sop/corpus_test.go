package main

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/internal/testkit/conformance"
)

// TestCorpus runs the command on each line of the corpus that needs its flags,
// its status or its text. SOP_PATIENCE is the timeout of one check, in seconds.
func TestCorpus(t *testing.T) {
	corpus := os.Getenv("SOP_CORPUS")
	if corpus == "" {
		t.Skip("SOP_CORPUS is not set, so the public corpus is not checked")
	}
	for _, list := range [][2]string{
		{"cases", "models/cases.edn"}, {"models", "models/expected.edn"}, {"reports", "reports/expected.edn"}, {"hard", "hard/expected.edn"},
	} {
		t.Run(list[0], func(t *testing.T) {
			if testing.Short() && list[0] == "hard" {
				t.Skip("the hard histories are not checked under -short")
			}
			cases, err := conformance.ReadCases(filepath.Join(corpus, list[1]))
			require.NoError(t, err)
			require.NotEmpty(t, cases)
			for _, c := range cases {
				t.Run(c.Name, func(t *testing.T) { checkCase(t, c) })
			}
		})
	}
}

func checkCase(t *testing.T, c conformance.Case) {
	args := slices.Clone(c.Flags)
	if seconds := os.Getenv("SOP_PATIENCE"); seconds != "" {
		args = append(args, "--timeout", seconds+"s")
	}
	if c.File != "" {
		args = append(args, c.File)
	}
	var levels []string
	for _, name := range append(slices.Sorted(maps.Keys(c.Expect)), c.Decide...) {
		levels = append(levels, string(name))
	}
	needsText := c.Exit != nil || len(c.Says)+len(c.Never) > 0
	require.True(t, needsText || len(levels) > 0, "the line expects nothing")

	if len(levels) > 0 {
		o := run(string(c.History), append(args, "--format", "json", "--levels", strings.Join(levels, ","))...)
		answers := o.at(t, "levels").(map[string]any)
		valid := func(name string) any { return answers[name].(map[string]any)["valid?"] }
		for name, holds := range c.Expect {
			assert.Equal(t, holds, valid(string(name)), name)
		}
		if !strings.Contains(t.Name(), "/hard/") {
			assertProven(t, answers)
		}
		for _, name := range c.Decide {
			assert.IsType(t, true, valid(string(name)), "%s is not decided", name)
		}
	}
	if needsText {
		o := run(string(c.History), append(args, "--format", "text")...)
		if c.Exit != nil {
			assert.Equal(t, *c.Exit, o.status)
		}
		// The file's own name says nothing, and lines may break anywhere.
		text := strings.Join(strings.Fields(o.stdout+o.stderr), " ")
		if c.File != "" {
			text = strings.ReplaceAll(text, c.File, "")
		}
		for _, words := range c.Says {
			assert.Contains(t, text, words)
		}
		for _, words := range c.Never {
			assert.NotContains(t, text, words)
		}
	}
}

// assertProven requires of each counterexample a proof that was replayed, and few readers.
func assertProven(t *testing.T, answers map[string]any) {
	for name, answer := range answers {
		example, violated := answer.(map[string]any)["counterexample"].(map[string]any)
		if !violated {
			continue
		}
		readers := slices.DeleteFunc(example["ops"].([]any), func(op any) bool {
			return !slices.Contains([]any{"read", "get", "dequeue", "cas"}, op.(map[string]any)["f"]) || op.(map[string]any)["type"] != "ok"
		})
		assert.Equal(t, true, example["certified?"], name)
		assert.LessOrEqual(t, len(readers), 16, name)
	}
}
