package read_test

import (
	"maps"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// FuzzDecode holds that any input is refused or gives a sound history, the same
// by the fast path and the general one, wherever chunks end.
func FuzzDecode(f *testing.F) {
	for i, name := range sampleNames(f) {
		f.Add(sampleFile(f, name), uint8(i), uint8(i))
	}
	for _, events := range []string{
		"0 :invoke :txn [[:w :x 1]] | 0 :info :txn :timed-out | 1 :invoke :read [7 [[:r 1 nil]]]",
		"0 :invoke :write [:k [nil 5]] | 0 :ok :write [:k [1 5]] | 0 :invoke :read [:k [nil nil]], :final? true",
		"0 :ok :write 1, :tstag 5 | :a :fail :cas [1 2], :observed \"x\", :tstag [5 6] | :b :info :kill",
	} {
		f.Add(terse.Events(events), uint8(0), uint8(9))
	}
	f.Add(gzipped(f, terse.Events("0 :invoke :read")), uint8(0), uint8(0))
	f.Fuzz(func(t *testing.T, text string, keys, chunkSize uint8) {
		requireSoundOrRefused(t, text, history.ReadOptions{Keys: history.KeyMode(keys % 3)}, chunkSize)
	})
}

// FuzzLines spends its time on the columns of tables and logs. A row that is
// read without a warning means the same after a logger's prefix.
func FuzzLines(f *testing.F) {
	f.Add("0\t:invoke\t:cas\t[1 [2 3]]", "0 :fail :cas [1 [2 3]] [:oh \"no")
	f.Add("[:a 1] :invoke :txn [[:w \"k\" #{1}]]", ":nemesis\t:info\t:start\t{\"n1\" 1}")
	f.Add("1 :invoke :write 5", "1\t:info\t:write\t#error {")
	f.Fuzz(func(t *testing.T, first, second string) {
		const opening = "99\t:invoke\t:read\tnil\n"
		const prefix = "2024-02-29 10:00:00,000{GMT}\tINFO\t[jepsen worker 0] jepsen.util: "
		table, tableErr := decodeEveryWay(t, opening+first+"\n"+second+"\n", history.ReadOptions{})
		log, logErr := decodeEveryWay(t, prefix+opening+prefix+first+"\n"+prefix+second+"\n", history.ReadOptions{})
		if logErr == nil {
			requireSound(t, log)
		}
		if tableErr != nil {
			return
		}
		requireSound(t, table)
		plain := func(row string) bool {
			return row != "" && '0' <= row[0] && row[0] <= '9' && !strings.Contains(row, "\n")
		}
		if logErr == nil && plain(first) && plain(second) {
			require.Equal(t, terse.Summary(table), terse.Summary(log))
		}
	})
}

func requireSoundOrRefused(t *testing.T, text string, options history.ReadOptions, chunkSize uint8) {
	h, err := history.Decode(t.Context(), strings.NewReader(text), options)
	requireAgreement(t, text, options, read.Options{ChunkSize: 1 + int(chunkSize), GeneralOnly: true})
	if err != nil {
		require.ErrorAs(t, err, new(*history.Error))
		requirePrintable(t, err.Error())
		return
	}
	requireSound(t, h)
}

func requirePrintable(t *testing.T, text string) {
	t.Helper()
	require.False(t, strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }), "%q", text)
}

// requireSound checks what the rest of sop takes for granted.
func requireSound(t *testing.T, h *history.History) {
	t.Helper()
	require.NotEmpty(t, h.Ops)
	indexes := map[int64]bool{}
	for i := range h.Ops {
		op, last := &h.Ops[i], &h.Ops[max(0, i-1)]
		require.True(t, op.Start < op.End && (i == 0 || last.Start < op.Start || last.Start == op.Start && op.Drained), "%+v", op)
		require.True(t, op.End != history.Never || op.Outcome == history.Indeterminate, "%+v", op)
		require.False(t, indexes[op.Index], "%+v", op)
		indexes[op.Index] = true
	}
	requirePrintable(t, strings.Join(terse.Summary(h), "")+strings.Join(h.Warnings, ""))

	options := history.ReadOptions{Keys: modeOf(h), Model: h.Model}
	if h.Model != "table" && len(h.Functions) > 0 {
		options.Model = "multi-register"
	}
	again, err := history.Decode(t.Context(), strings.NewReader(terse.EDN(t, h)), options)
	require.NoError(t, err)
	require.Equal(t, whatCounts(h), whatCounts(again))
}

// whatCounts leaves out the indexes of a drain's dequeues, which are made up, and
// the operations that failed, which need not say what they were.
func whatCounts(h *history.History) (lines []string) {
	for i, line := range terse.Summary(h) {
		if op := &h.Ops[i]; op.Drained {
			_, line, _ = strings.Cut(line, " ")
		} else if op.Outcome == history.Failed {
			continue
		}
		lines = append(lines, line)
	}
	return lines
}

// FuzzCSV and FuzzRows do what FuzzDecode does, from rows under a header and rows in JSON or EDN.
func FuzzCSV(f *testing.F) { fuzzRows(f, "sv") }

func FuzzRows(f *testing.F) { fuzzRows(f, ".json", ".jsonl", ".edn") }

func fuzzRows(f *testing.F, suffixes ...string) {
	samples := rowSamples(f)
	for i, name := range slices.Sorted(maps.Keys(samples)) {
		if slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(name, suffix) }) {
			f.Add(samples[name], uint8(0), uint8(i))
			f.Add(strings.NewReplacer("write", "enqueue", "put", "add", "read", "drain", "get", "dequeue", "cas", "acquire").Replace(samples[name]), uint8(i), uint8(9))
		}
	}
	choices := []history.ReadOptions{
		{}, {Keys: history.KeysTuple}, {Model: "string"}, {Model: "table"}, {Columns: "process=,unit=ms"}, {Columns: "outcome=Output.Ok,key=", Rename: "cas=txn"},
	}
	f.Fuzz(func(t *testing.T, text string, choice, chunkSize uint8) {
		requireSoundOrRefused(t, text, choices[int(choice)%len(choices)], chunkSize)
	})
}
