package conformance

import (
	"bytes"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

var update = flag.Bool("update", false, "write docs/examples from the timelines in docs/levels.md")

const docs = "../../../../docs"

func readText(t *testing.T, path ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	require.NoError(t, err)
	return string(text)
}

func levelTable() string {
	var table string
	for _, l := range level.Named() {
		table += fmt.Sprintf("| `%s` | `%s` | %s | %s |\n", l.Name, l.Constraints(), strings.Join(names(l.DirectlyImplies()), ", "), l.Availability)
	}
	return "---|\n" + strings.ReplaceAll(table, "|  |", "| |") + "\n"
}

func TestDocsHaveTheTableOfLevels(t *testing.T) {
	assert.Contains(t, readText(t, docs, "levels.md"), levelTable())
}

func TestCorpusHasTheSameTableOfLevels(t *testing.T) {
	assert.Contains(t, readText(t, corpus(t), "SEMANTICS.md"), levelTable())
}

func TestEachLevelsExampleViolatesAllStrongerLevels(t *testing.T) {
	page := readText(t, docs, "levels.md")
	for _, l := range level.Named() {
		t.Run(l.Name, func(t *testing.T) {
			drawing := regexp.MustCompile("### `" + regexp.QuoteMeta(l.Name) + "`\n[^#]*```timeline\n([^`]*)```").FindStringSubmatch(page)
			require.NotNil(t, drawing)
			var drawn bytes.Buffer
			require.NoError(t, readDrawing(drawing[1]).WriteEDN(&drawn))
			path := filepath.Join(docs, "examples", l.Name+".edn")
			if *update {
				require.NoError(t, os.WriteFile(path, drawn.Bytes(), 0o644))
			}
			require.Equal(t, drawn.String(), readText(t, path), "run this test with -update")

			h, err := history.Open(t.Context(), path, history.ReadOptions{})
			require.NoError(t, err)
			holds := map[string]bool{}
			for _, other := range level.Named() {
				if other.Implies(l) {
					holds[other.Name] = other == l
				}
			}
			expect(t, Trial{History: h, Semantics: verdict.Semantics{StalenessVersions: new(1)}}, holds)
		})
	}
}

var drawnSpan = regexp.MustCompile(`\[(\w+) (\w+) (\w+) *]`)

// readDrawing takes a column for a millisecond.
func readDrawing(drawing string) *history.History {
	builder := history.NewBuilder(true)
	var spans []*random.Span
	for row := range strings.Lines(drawing) {
		process := history.Int(must(strconv.ParseInt(row[:1], 10, 64)))
		for _, at := range drawnSpan.FindAllStringIndex(row, -1) {
			words := drawnSpan.FindStringSubmatch(row[at[0]:])
			s := newSpan(builder.Values(), strings.ToUpper(words[1][:1]), words[2], words[3])
			s.Call.Process, s.Start, s.End = process, at[0], at[1]-1
			spans = append(spans, s)
		}
	}
	return random.Record(builder, spans)
}
