package read_test

import (
	"bytes"
	"compress/gzip"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read"
	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// tunings are ways to read that must agree: the usual one, the general path
// alone, and chunks so small that they end everywhere.
var tunings = []read.Options{{GeneralOnly: true}, {ChunkSize: 1}, {ChunkSize: 7, GeneralOnly: true}, {ChunkSize: 150}}

// An outcome is all that comes of reading.
type outcome struct {
	ops     map[int]assemble.Operation
	values  intern.Table
	summary *assemble.Summary
	err     error
}

func (*outcome) Reserve(int)                          {}
func (o *outcome) Put(id int, op *assemble.Operation) { o.ops[id] = *op }

func (o *outcome) Finish(s *assemble.Summary) error {
	o.summary = s
	return nil
}

// requireAgreement fails the test unless text is read with each tuning as it is without.
func requireAgreement(t *testing.T, text string, options history.ReadOptions, tunings ...read.Options) {
	t.Helper()
	readWith := func(tuned read.Options) []any {
		o := &outcome{ops: map[int]assemble.Operation{}}
		tuned.Values, tuned.Keys, tuned.Model, tuned.Rename = &o.values, assemble.KeyMode(options.Keys), options.Model, options.Rename
		tuned.Columns = options.Columns
		if o.err = read.Read(t.Context(), strings.NewReader(text), o, tuned); o.err != nil {
			return []any{o.err}
		}
		texts := map[intern.Value]string{}
		for _, op := range o.ops {
			for _, v := range []intern.Value{op.Expected, op.Argument, op.Result, op.ExpectedTag, op.ArgumentTag, op.ResultTag} {
				texts[v] = o.values.Text(v)
			}
		}
		return []any{o.ops, o.summary, texts}
	}
	want := readWith(read.Options{})
	for _, tuned := range tunings {
		require.Equal(t, want, readWith(tuned), "%+v", tuned)
	}
}

func decodeEveryWay(t *testing.T, text string, options history.ReadOptions) (*history.History, error) {
	t.Helper()
	requireAgreement(t, text, options, tunings...)
	return history.Decode(t.Context(), strings.NewReader(text), options)
}

func mustDecode(t *testing.T, text string, keys history.KeyMode) *history.History {
	t.Helper()
	h, err := decodeEveryWay(t, text, history.ReadOptions{Keys: keys})
	require.NoError(t, err)
	return h
}

// countEvents counts those that a history was read from.
func countEvents(t *testing.T, h *history.History) int { return strings.Count(terse.EDN(t, h), "\n") }

func sampleFile(t testing.TB, name string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("testdata", "forms", name))
	require.NoError(t, err)
	return string(text)
}

func sampleNames(t testing.TB) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(filepath.Join("testdata", "forms"))
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func writeFile(t testing.TB, folder, name, text string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	require.NoError(t, os.WriteFile(path, []byte(text), 0o600))
	return path
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := w.Write([]byte(text))
	require.NoError(t, err)
	require.NoError(t, w.Close())
	return packed.String()
}
