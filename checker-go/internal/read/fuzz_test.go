package read_test

import (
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
		options := history.ReadOptions{Keys: history.KeyMode(keys % 3)}
		h, err := history.Decode(t.Context(), strings.NewReader(text), options)
		requireAgreement(t, text, options, read.Options{ChunkSize: 1 + int(chunkSize), GeneralOnly: true})
		if err != nil {
			require.ErrorAs(t, err, new(*history.Error))
			requirePrintable(t, err.Error())
			return
		}
		requireSound(t, h)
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

func requirePrintable(t *testing.T, text string) {
	t.Helper()
	require.False(t, strings.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) }), "%q", text)
}

// requireSound checks what the rest of sop takes for granted.
func requireSound(t *testing.T, h *history.History) {
	t.Helper()
	require.NotEmpty(t, h.Ops)
	indexes := map[int64]bool{}
	ends := make([]int32, len(h.Processes))
	for i, op := range h.Ops {
		require.True(t, op.Start < op.End && (i == 0 || h.Ops[i-1].Start < op.Start) && ends[op.Process] <= op.Start, "%+v", op)
		require.True(t, op.End != history.Never || op.Outcome == history.Indeterminate, "%+v", op)
		require.False(t, indexes[op.Index], "%+v", op)
		ends[op.Process], indexes[op.Index] = op.End, true
	}
	lines := terse.Summary(h)
	requirePrintable(t, strings.Join(lines, "")+strings.Join(h.Warnings, ""))

	again, err := history.Decode(t.Context(), strings.NewReader(terse.EDN(t, h)), history.ReadOptions{Keys: modeOf(h)})
	require.NoError(t, err)
	require.Equal(t, lines, terse.Summary(again))
}
