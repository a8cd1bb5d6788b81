package hint_test

import (
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
)

// inTurn reads steps such as "write 1" or "!write 1", which failed. Each has a
// process of its own, and ends before the next begins.
func inTurn(t *testing.T, options history.ReadOptions, steps string) *sop.History {
	t.Helper()
	var text strings.Builder
	for process, step := range strings.Split(steps, "; ") {
		step, failed := strings.CutPrefix(step, "!")
		f, value, _ := strings.Cut(step, " ")
		for _, kind := range []string{"invoke", map[bool]string{false: "ok", true: "fail"}[failed]} {
			fmt.Fprintf(&text, "{:type :%s, :process %d, :f :%s, :value %s}\n", kind, process, f, value)
		}
	}
	options.Keys = history.KeysSingle
	h, err := history.Decode(t.Context(), strings.NewReader(text.String()), options)
	require.NoError(t, err, steps)
	return h
}

func hintsOn(t *testing.T, h *sop.History, options sop.Options) (sop.Verdict, []string) {
	t.Helper()
	v, err := sop.Check(t.Context(), h, options)
	require.NoError(t, err)
	return *v, slices.DeleteFunc(v.Warnings, func(warning string) bool {
		return strings.Contains(warning, "no final reads") || strings.Contains(warning, "from the future")
	})
}

func TestEachMistakeGetsItsHintAndNoOther(t *testing.T) {
	const tookEffect, mayHave = "So an update reported as failed took effect", "If an update reported as failed took effect"
	for steps, want := range map[string][]string{
		"read 0; write 1; read 1":                     {"check with: --initial 0"},
		"read 0; write 1; write 0; read 0":            {"check with: --initial 0"},
		"cas [3 4]; read 4":                           {"check with: --initial 3"},
		"read 0; !write 0; read 0; write 1":           {"check with: --initial 0"},
		"write 1; read 7":                             nil,
		"read 0; read 5":                              nil,
		"write 1; write 2; read 1":                    nil,
		"read 0; write 1; write 2; read 1":            {"eventual holds, but that is not enough to show linearizable"},
		"!write 1; read 1":                            {tookEffect},
		"write 2; !cas [2 1]; read 1":                 {tookEffect},
		"write 1; write 2; !write 1; read 1":          {mayHave},
		"write 1; write 2; !cas [3 1]; read 1":        nil,
		"write 1; write 2; read 1; !write 1":          nil,
		`write 4; read "4"`:                           {`the string "4", and #0 had the integer 4`},
		`write "a"; read :a`:                          {`the keyword :a, and #0 had the string "a"`},
		"write 40; read 40.0":                         {"the floating-point number 40.0, and #0 had the integer 40"},
		"write 4; read 40.0":                          nil,
		"write 1; write 2; read [1 2]":                {"--model set --rename write=add", "--model list --rename write=append"},
		"write 1; write 2; read [1 3]":                nil,
		"write 1; cas [1 2]; read [1 2]":              nil,
		"read #{1}; add 2; read #{1 2}":               {"check with: --initial '#{1}'"},
		"read 10; add 2; read 12":                     {"check with: --initial 10"},
		"add 1; !add 2; read #{1 2}":                  {tookEffect},
		"add 1; !add 2; read 3":                       {mayHave},
		"add 1; !add 2; read 4":                       nil,
		`add 1; add 2; read #{"1" "2"}`:               {"the string"},
		"write 1; read nil":                           {"check with: --nil-reads ignore"},
		"write 1; read nil; write 2; read 1":          nil,
		"enqueue 1; !enqueue 2; dequeue 2; drain [1]": {"check with: --model queue", tookEffect},
	} {
		_, hints := hintsOn(t, inTurn(t, history.ReadOptions{}, steps), sop.Options{})
		if assert.Len(t, hints, len(want), steps) {
			for i := range want {
				assert.Contains(t, hints[i], want[i], steps)
			}
		}
	}
}

// pasted returns the arguments that a shell makes of the flags that a hint ends with.
func pasted(t *testing.T, hint string) []string {
	t.Helper()
	_, flags, offered := strings.Cut(hint, "check with: ")
	require.True(t, offered, hint)
	words, err := exec.Command("sh", "-c", `printf '%s\n' `+flags).Output()
	require.NoError(t, err)
	return strings.Split(strings.TrimSuffix(string(words), "\n"), "\n")
}

func TestAnOfferedInitialValueSurvivesAShell(t *testing.T) {
	for _, value := range []string{`"not set"`, `"it's $HOME *"`, `""`, "-1", ":a", "{:a [1 2]}", `"a\nb"`, `"` + strings.Repeat("x", 150) + `"`} {
		h := inTurn(t, history.ReadOptions{}, "read "+value+"; write 1")
		_, hints := hintsOn(t, h, sop.Options{})
		require.Len(t, hints, 1, value)
		arguments := pasted(t, hints[0])
		require.Len(t, arguments, 2, value)
		v, _ := hintsOn(t, h, sop.Options{Semantics: sop.Semantics{Initial: arguments[1]}})
		assert.NotEmpty(t, v.Strongest, value)
	}
}

func TestAnOfferedRenamingKeepsTheUsersOwn(t *testing.T) {
	const steps = "store! 1; put 2; look #{1 2}"
	_, hints := hintsOn(t, inTurn(t, history.ReadOptions{Rename: "look=read,store!=write"}, steps), sop.Options{})
	require.Len(t, hints, 2)
	arguments := pasted(t, hints[1])
	v, _ := hintsOn(t, inTurn(t, history.ReadOptions{Model: arguments[1], Rename: arguments[3]}, steps), sop.Options{})
	assert.Equal(t, []string{"linearizable"}, v.Strongest)
}
