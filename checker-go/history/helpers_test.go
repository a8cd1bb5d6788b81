package history

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// tunings are ways to read that must agree: the usual one, the general path
// alone, and chunks so small that they end everywhere.
var tunings = []tuning{
	{chunkSize: defaultChunkSize},
	{chunkSize: defaultChunkSize, generalOnly: true},
	{chunkSize: 1},
	{chunkSize: 7, generalOnly: true},
	{chunkSize: 150},
}

// decodeEveryWay reads text with each tuning, and fails the test unless they agree.
func decodeEveryWay(t *testing.T, text string, keys KeyMode) (*History, error) {
	t.Helper()
	want, wantErr := decode(t.Context(), strings.NewReader(text), ReadOptions{Keys: keys}, tunings[0])
	for _, tuning := range tunings[1:] {
		got, err := decode(t.Context(), strings.NewReader(text), ReadOptions{Keys: keys}, tuning)
		require.Equal(t, fmt.Sprint(wantErr), fmt.Sprint(err), "%+v", tuning)
		require.Equal(t, want, got, "%+v", tuning)
	}
	return want, wantErr
}

func mustDecode(t *testing.T, text string, keys KeyMode) *History {
	t.Helper()
	h, err := decodeEveryWay(t, text, keys)
	require.NoError(t, err)
	return h
}

// summary spells each operation as: #index process kind key=values outcome start-end.
func summary(h *History) []string {
	lines := make([]string, len(h.Ops))
	for i, op := range h.Ops {
		end := fmt.Sprint(op.End)
		if op.End == Never {
			end = ""
		}
		lines[i] = fmt.Sprintf("#%d p%s %s %d-%s", op.Index, h.Values.EDN(h.Processes[op.Process]), effect(h, op), op.Start, end)
	}
	return lines
}

// effects is summary without names and times.
func effects(h *History) []string {
	lines := make([]string, len(h.Ops))
	for i, op := range h.Ops {
		lines[i] = effect(h, op)
	}
	return lines
}

func effect(h *History, op Op) string {
	tagged := func(v, tag Value) string {
		if tag == Nil {
			return h.Values.EDN(v)
		}
		return h.Values.EDN(v) + "@" + h.Values.EDN(tag)
	}
	text := op.Kind.String() + " "
	if h.Keyed {
		text += h.Values.EDN(h.Keys[op.Key]) + "="
	}
	read, wrote := tagged(op.Read, op.ReadTag), tagged(op.Wrote, op.WroteTag)
	text += [...]string{read, wrote, read + ">" + wrote}[op.Kind] + " " + op.Outcome.String()
	if op.Final {
		text += " final"
	}
	if op.Missed {
		text += " missed"
	}
	return text
}

// events writes "0 :invoke :read nil, :final? true | 0 :ok :read 1" as EDN maps.
func events(terse string) string {
	var text strings.Builder
	for event := range strings.SplitSeq(terse, "|") {
		columns := strings.SplitN(strings.TrimSpace(event), " ", 4)
		fmt.Fprintf(&text, "{:process %s, :type %s, :f %s", columns[0], columns[1], columns[2])
		if len(columns) > 3 {
			text.WriteString(", :value " + columns[3])
		}
		text.WriteString("}\n")
	}
	return text.String()
}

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
