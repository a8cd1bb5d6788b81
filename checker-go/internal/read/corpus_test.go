package read_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

func corpusFiles(t testing.TB, pattern string) []string {
	t.Helper()
	corpus := os.Getenv("SOP_CORPUS")
	if corpus == "" {
		t.Skip("SOP_CORPUS is not set, so the public histories are not read")
	}
	paths, err := filepath.Glob(filepath.Join(corpus, "histories", pattern))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	return paths
}

type libraryEvent struct {
	Type, F        edn.Keyword
	Process, Value any
}

// libraryEvents reads a file with the EDN library, which shares no code with Decode.
func libraryEvents(t *testing.T, text []byte) (all []libraryEvent) {
	t.Helper()
	if edn.Unmarshal(text, &all) == nil {
		return all
	}
	for decoder := edn.NewDecoder(bytes.NewReader(text)); ; {
		var e libraryEvent
		err := decoder.Decode(&e)
		if errors.Is(err, io.EOF) {
			return all
		}
		require.NoError(t, err)
		all = append(all, e)
	}
}

func TestPublicHistoriesAgreeWithTheEDNLibrary(t *testing.T) {
	paths := append(corpusFiles(t, "knossos/bad/*.edn"), corpusFiles(t, "ratis/*.edn")...)
	for _, path := range append(paths, corpusFiles(t, "paper/etcd-txn.edn")...) {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		all := libraryEvents(t, text)
		h, err := history.Open(t.Context(), path, history.ReadOptions{})
		require.NoError(t, err)
		require.Len(t, all, countEvents(t, h), path)
		assert.Empty(t, h.Warnings, path)
		for _, op := range h.Ops {
			e := all[op.Start]
			if op.End != history.Never {
				require.Equal(t, op.Outcome.String(), string(all[op.End].Type), path)
			}
			if op.Outcome == history.OK {
				e = all[op.End]
			} else if op.Kind == history.Read {
				continue
			}
			read, wrote := h.Values.EDN(op.Read), h.Values.EDN(op.Wrote)
			value := [...]string{read, wrote, "[" + read + " " + wrote + "]"}[op.Kind]
			if h.Keyed {
				value = "[" + h.Values.EDN(h.Keys[op.Key]) + " " + value + "]"
			}
			want, err := h.Values.Of(e.Value)
			require.NoError(t, err)
			require.Equal(t, fmt.Sprint(e.Process, " ", string(e.F), " ", h.Values.EDN(want)),
				fmt.Sprint(h.Values.EDN(h.Processes[op.Process]), " ", op.Kind, " ", value), path)
		}
	}
}

func TestPublicHistoriesAgreeWithTheirOtherForms(t *testing.T) {
	for form, clean := range map[string]string{
		"ratis/3.2.2-partition.txt":    "ratis/3.2.2-partition.edn",
		"forms/memstress3-9.json":      "knossos/good/memstress3-9.edn",
		"forms/cas-failure-tuples.edn": "knossos/bad/cas-failure.edn",
	} {
		got, err := history.Open(t.Context(), corpusFiles(t, form)[0], history.ReadOptions{})
		require.NoError(t, err)
		want, err := history.Open(t.Context(), corpusFiles(t, clean)[0], history.ReadOptions{})
		require.NoError(t, err)
		assert.Equal(t, terse.Summary(want), terse.Summary(got), form)
	}
}

func TestPublicLogsLoseNoOperation(t *testing.T) {
	for _, path := range corpusFiles(t, "etcd-logs/*.log") {
		text, err := os.ReadFile(path)
		require.NoError(t, err)
		h := mustDecode(t, string(text), history.KeysAuto)
		assert.Len(t, h.Ops, bytes.Count(text, []byte(":invoke")), path)
		assert.Equal(t, bytes.Count(text, []byte("\n")), countEvents(t, h), path)
	}
}
