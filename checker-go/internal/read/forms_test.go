package read_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// cleanOps is what every file in testdata/forms holds.
var cleanOps = []string{
	"#0 p0 write 1=10 ok 0-2",
	"#1 p1 read 1=10 ok 1-4",
	"#5 p0 cas 1=10>11 fail 5-7",
	"#6 p1 write 2=20 info 6-8",
	"#9 p2 cas 2=20>21 ok 9-11",
	"#10 p0 read 2=21 ok 10-12",
	"#13 p2 write 1=12 info 13-",
}

func TestEveryFormHoldsTheSameHistory(t *testing.T) {
	for _, name := range sampleNames(t) {
		t.Run(name, func(t *testing.T) {
			h := mustDecode(t, sampleFile(t, name), history.KeysAuto)
			assert.Equal(t, cleanOps, terse.Summary(h))
			assert.Empty(t, h.Warnings)
			require.Len(t, h.Nemesis, 1)
			assert.Equal(t, history.NemesisEvent{Position: 3, Time: h.Nemesis[0].Time, F: "start", Value: "nil"}, h.Nemesis[0])
		})
	}
}

func TestEveryFormInEveryEncoding(t *testing.T) {
	wide := func(e encoding.Encoding) func(string) string {
		return func(text string) string {
			encoded, err := e.NewEncoder().String(text)
			require.NoError(t, err)
			return encoded
		}
	}
	endingLines := func(end string) func(string) string {
		return func(text string) string { return strings.ReplaceAll(text, "\n", end) }
	}
	utf16 := wide(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM))
	for encoding, encode := range map[string]func(string) string{
		"byte-order mark":         func(text string) string { return syntax.ByteOrderMark + text },
		"UTF-16LE":                utf16,
		"UTF-16BE":                wide(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE without a mark": wide(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE without a mark": wide(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":                wide(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"CRLF":                    endingLines("\r\n"),
		"CR":                      endingLines("\r"),
		"blank lines":             endingLines("\n\n \t\n"),
		"a long blank start":      func(text string) string { return strings.Repeat(" \n", 12<<10) + text },
		"no last line end":        func(text string) string { return strings.TrimSuffix(text, "\n") },
		"gzip":                    func(text string) string { return gzipped(t, text) },
		"gzip in two members":     func(text string) string { return gzipped(t, text[:99]) + gzipped(t, text[99:]) },
		"gzip of UTF-16 and CRLF": func(text string) string { return gzipped(t, utf16(endingLines("\r\n")(text))) },
	} {
		t.Run(encoding, func(t *testing.T) {
			folder := t.TempDir()
			for _, name := range sampleNames(t) {
				// The name says nothing true of the content.
				path := writeFile(t, folder, "my run (1).csv", encode(sampleFile(t, name)))
				h, err := history.Open(t.Context(), path, history.ReadOptions{})
				require.NoError(t, err, name)
				assert.Equal(t, cleanOps, terse.Summary(h), name)
				assert.Empty(t, h.Warnings, name)
			}
		})
	}
}

func TestAStreamMayComeAByteAtATime(t *testing.T) {
	for _, name := range sampleNames(t) {
		h, err := history.Decode(t.Context(), iotest.DataErrReader(iotest.OneByteReader(strings.NewReader(sampleFile(t, name)))), history.ReadOptions{})
		require.NoError(t, err, name)
		assert.Equal(t, cleanOps, terse.Summary(h), name)
	}
}

func TestTimes(t *testing.T) {
	for _, name := range []string{"clean.edn", "lines.jsonl", "console.log", "file.log"} {
		h := mustDecode(t, sampleFile(t, name), history.KeysAuto)
		assert.True(t, h.Timed, name)
		assert.Equal(t, int64(9*time.Millisecond), h.Ops[4].StartTime, name)
		assert.Equal(t, int64(11*time.Millisecond), h.Ops[4].EndTime, name)
		assert.Equal(t, int64(3*time.Millisecond), h.Nemesis[0].Time, name)
	}
	for _, name := range []string{"bare.edn", "vectors.edn", "tabs.txt", "short-prefix.log"} {
		assert.False(t, mustDecode(t, sampleFile(t, name), history.KeysAuto).Timed, name)
	}
	h := mustDecode(t, terse.Events("0 :invoke :write 1, :time 15N | 0 :ok :write 1, :time 1.5e9"), history.KeysAuto)
	assert.Equal(t, [2]int64{15, 1.5e9}, [2]int64{h.Ops[0].StartTime, h.Ops[0].EndTime})
	assert.False(t, mustDecode(t, terse.Events("0 :invoke :write 1, :time 1 | 0 :ok :write 1, :time nil"), history.KeysAuto).Timed)
}

func TestARunsFolder(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "etcd register 2024")
	require.NoError(t, os.Mkdir(folder, 0o700))
	// Each file that is added is better than those before it.
	for i, name := range []string{"jepsen.log", "history.txt.gz", "history.json", "history.edn.gz", "history.edn"} {
		text := terse.Events("0 :invoke :write " + name)
		if strings.HasSuffix(name, ".gz") {
			text = gzipped(t, text)
		}
		writeFile(t, folder, name, text)
		h, err := history.Open(t.Context(), folder, history.ReadOptions{})
		require.NoError(t, err, i)
		assert.Equal(t, []string{"write " + name + " info"}, terse.Effects(h))
	}
}

func TestRowsOfProcessesWithNames(t *testing.T) {
	table := mustDecode(t, "[:dc 1]\t:invoke\t:write\t\"a b\"\n\"client 2\" :invoke :read\n[:dc 1]\t:ok\t:write\t\"a b\"\n", history.KeysAuto)
	assert.Equal(t, []string{`#0 p[:dc 1] write "a b" ok 0-2`, `#1 p"client 2" read nil info 1-`}, terse.Summary(table))
	log := mustDecode(t, "INFO  jepsen.util - client 2\t:invoke\t:write\t1\nINFO  jepsen.util - client 2\t:ok\t:write\t1\n", history.KeysAuto)
	assert.Equal(t, []string{`#0 p"client 2" write 1 ok 0-1`}, terse.Summary(log))
}

func TestARowMayEndInAnExceptionOverManyLines(t *testing.T) {
	h := mustDecode(t, "0\t:invoke\t:write\t1\n0\t:info\t:write\t#error {\n :cause \"lost\"\n :via []}\n1\t:invoke\t:read\tnil\n", history.KeysAuto)
	assert.Equal(t, []string{"write 1 info", "read nil info"}, terse.Effects(h))
}

func TestTheNemesisMayHoldAnything(t *testing.T) {
	h := mustDecode(t, terse.Events(`:nemesis :invoke :read "`+"\x1b[2J"+strings.Repeat("x", 2000)+`" | :nemesis :ok [:kill] 08 | 0 :invoke :read`), history.KeysAuto)
	assert.Equal(t, []string{"#2 p0 read nil info 2-"}, terse.Summary(h))
	require.Len(t, h.Nemesis, 2)
	assert.Equal(t, `"\u001b[2J`+strings.Repeat("x", 390)+"...", h.Nemesis[0].Value)
	assert.Equal(t, history.NemesisEvent{Position: 1, F: "[:kill]", Value: "08"}, h.Nemesis[1])
}
