package read_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

func benchmarkOpen(b *testing.B, path string, textSize int) {
	b.Helper()
	b.SetBytes(int64(textSize))
	b.ReportAllocs()
	for b.Loop() {
		_, err := history.Open(b.Context(), path, history.ReadOptions{})
		require.NoError(b, err)
	}
}

// BenchmarkOpen reads 100,000 operations in each form. A rate is of the text,
// also where that is gzipped.
func BenchmarkOpen(b *testing.B) {
	const ops = 100_000
	text := terse.EDN(b, randomHistory(b, 1, ops, true, smallNumber))
	fields := regexp.MustCompile(`(?m)^\{:index (\d+), :time (\d+), :type :(\w+), :process (\S+), :f :(\w+), :value (.*?)(, :.*)?}$`)
	rewrite := func(template string) string { return fields.ReplaceAllString(text, template) }
	noFaults := regexp.MustCompile(`(?m)^.*:nemesis.*\n`)
	json := strings.NewReplacer(" ", ",", "nil", "null").Replace(
		noFaults.ReplaceAllString(rewrite(`{"index":$1,"time":$2,"type":"$3","process":$4,"f":"$5","value":$6}`), ""))
	txn := regexp.MustCompile(`:f :(r|w)\w+, :value \[(\S+ \S+)]`).ReplaceAllString(text, ":f :txn, :value [[:$1 $2]]")
	for _, form := range []struct{ name, text string }{
		{"edn", text},
		{"edn-gzip", text},
		{"edn-several-lines", strings.ReplaceAll(text, ", ", ",\n ")},
		{"edn-unique-strings", terse.EDN(b, randomHistory(b, 1, ops, true, func(r *rand.Rand) string { return fmt.Sprintf(`"%x"`, r.Uint64()) }))},
		{"edn-txn", txn},
		{"edn-vectors", rewrite("[$4 :$3 :$5 $6]")},
		{"json-lines", json},
		{"json-array", "[" + strings.ReplaceAll(strings.TrimSpace(json), "\n", ",") + "]"},
		{"table", rewrite("$4\t:$3\t:$5\t$6")},
		{"log", rewrite("2024-02-29 10:00:00,000{GMT}\tINFO\t[jepsen worker $4] jepsen.util: $4\t:$3\t:$5\t$6")},
	} {
		b.Run(form.name, func(b *testing.B) {
			content := form.text
			if strings.HasSuffix(form.name, "gzip") {
				content = gzipped(b, content)
			}
			benchmarkOpen(b, writeFile(b, b.TempDir(), "history", content), len(form.text))
		})
	}
}

func BenchmarkOpenPaper(b *testing.B) {
	for _, path := range corpusFiles(b, "paper/*.edn") {
		info, err := os.Stat(path)
		require.NoError(b, err)
		b.Run(filepath.Base(path), func(b *testing.B) { benchmarkOpen(b, path, int(info.Size())) })
	}
}
