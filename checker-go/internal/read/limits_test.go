package read_test

import (
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/form"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// endless repeats a text for ever, and counts what was taken.
type endless struct {
	block string
	taken int
}

func repeating(text string) *endless { return &endless{block: strings.Repeat(text, 1+4096/len(text))} }

func (e *endless) Read(p []byte) (int, error) {
	n := copy(p, e.block[e.taken%len(e.block):])
	e.taken += n
	return n, nil
}

func TestEndlessInputIsRefused(t *testing.T) {
	const start = "{:process 0, :type :invoke, :f :write, :value 1}\n{:process 0, :type :ok, :f :write, "
	for _, c := range []struct {
		name, start, filler, cause string
		line, within               int
	}{
		{"nesting", start + ":error ", "[", "nested deeper than the limit of 1024", 2, 1 << 20},
		{"nesting from the first byte", "", "[", "nested deeper", 1, 1 << 20},
		{"discards", start, "#_", "nested deeper", 2, 1 << 20},
		{"a string", start + `:error "`, "x", "limit of 64 MiB", 2, form.MaxEventSize},
		{"a line", "0 :invoke :write 1 ", "x", "limit of 64 MiB", 1, form.MaxEventSize},
		{"comments", start + "}", ";" + strings.Repeat(" ", 1<<15) + "\n", "no operation in 128 MiB", 0, 128 << 20},
	} {
		t.Run(c.name, func(t *testing.T) {
			filler := repeating(c.filler)
			_, err := history.Decode(t.Context(), io.MultiReader(strings.NewReader(c.start), filler), history.ReadOptions{})
			var refusal *history.Error
			require.ErrorAs(t, err, &refusal)
			assert.Contains(t, refusal.Cause, c.cause)
			if c.line != 0 {
				assert.Equal(t, c.line, refusal.Line)
			}
			assert.Less(t, filler.taken, c.within+12<<20) // Workers read a few chunks ahead.
		})
	}
}

func TestValuesAtTheLimits(t *testing.T) {
	decodeWrite := func(value string) error {
		_, err := history.Decode(t.Context(), strings.NewReader(terse.Events("0 :invoke :write "+value)), history.ReadOptions{})
		return err
	}
	nested := func(depth int) string { return strings.Repeat("[", depth) + strings.Repeat("]", depth) }
	require.NoError(t, decodeWrite(nested(syntax.MaxDepth)))
	require.ErrorContains(t, decodeWrite(nested(syntax.MaxDepth+1)), "limit of 1024")
	require.NoError(t, decodeWrite("1, :error "+nested(syntax.MaxDepth)))
	require.ErrorContains(t, decodeWrite("1, :error "+nested(syntax.MaxDepth+1)), "limit of 1024")
	require.ErrorContains(t, decodeWrite(":"+strings.Repeat("x", syntax.MaxLength)), "limit of 16 MiB")
	require.ErrorContains(t, decodeWrite(strings.Repeat("9", syntax.MaxDigits+1)), "4096 digits")
}

func TestALongStackTraceIsSkipped(t *testing.T) {
	trace := strings.Repeat("[demo.core$run invoke \"core.clj\" 12]\n", 20_000)
	after := strings.Repeat("| 1 :invoke :write 2 | 1 :ok :write 2", 5000)
	text := terse.Events("0 :invoke :write 1 | 0 :info :write 1, :trace [" + trace + "]" + after)
	h, err := history.Decode(t.Context(), strings.NewReader(text), history.ReadOptions{})
	require.NoError(t, err)
	assert.Len(t, h.Ops, 5001)
	_, err = history.Decode(t.Context(), strings.NewReader(text+"oops"), history.ReadOptions{})
	assert.ErrorContains(t, err, "line 30003: ")
}
