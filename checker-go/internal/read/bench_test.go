package read_test

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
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

// BenchmarkOpenSet reads a set that grows to 4,000 elements, and takes each read apart.
func BenchmarkOpenSet(b *testing.B) {
	for _, brackets := range [][2]string{{"[", "]"}, {"#{", "}"}} {
		var text strings.Builder
		var elements []string
		for i := range 4000 {
			elements = slices.Insert(elements, i*i%(i+1)*7919%(i+1), strconv.Itoa(i))
			text.WriteString(terse.Events(ops(op("add", strconv.Itoa(i), "nil"), op("read", "nil", brackets[0]+strings.Join(elements, " ")+brackets[1]))))
		}
		path := writeFile(b, b.TempDir(), "history", text.String())
		b.Run(brackets[0], func(b *testing.B) {
			b.SetBytes(int64(text.Len()))
			b.ReportAllocs()
			for b.Loop() {
				h, err := history.Open(b.Context(), path, history.ReadOptions{})
				require.NoError(b, err)
				for i := range h.Ops {
					h.Values.Elements(h.Ops[i].Read)
				}
			}
		})
	}
}

// BenchmarkOpenRows reads rows in no order of time.
func BenchmarkOpenRows(b *testing.B) {
	for _, form := range [][3]string{
		{"csv", "process,f,key,value,start,end\n", "%d,%s,%d,%d,%d,%d\n"},
		{"porcupine", "", `{"ClientId":%d,"Input":{"Op":%q,"Key":%d,"Value":%d},"Call":%d,"Output":{"Value":0},"Return":%d}` + "\n"},
	} {
		for _, rows := range []int{100_000, 1_000_000} {
			b.Run(fmt.Sprint(form[0], "-", rows), func(b *testing.B) {
				text := []byte(form[1])
				for _, i := range rand.New(rand.NewPCG(1, 0)).Perm(rows) {
					text = fmt.Appendf(text, form[2], i%10, [...]string{"get", "put"}[i/10%2], i%7, i/10%2*i, 100*i, 100*i+450)
				}
				benchmarkOpen(b, writeFile(b, b.TempDir(), "history", string(text)), len(text))
			})
		}
	}
}

func BenchmarkOpenPaper(b *testing.B) {
	for _, path := range corpusFiles(b, "paper/*.edn") {
		info, err := os.Stat(path)
		require.NoError(b, err)
		b.Run(filepath.Base(path), func(b *testing.B) { benchmarkOpen(b, path, int(info.Size())) })
	}
}
