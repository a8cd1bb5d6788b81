package read_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

func TestRefusals(t *testing.T) {
	const (
		invoke = "{:process 0, :type :invoke, :f :write, :value 1}\n"
		row    = "0\t:invoke\t:write\t1\n"
		logged = "INFO  jepsen.util - " + row
	)
	packed := gzipped(t, sampleFile(t, "clean.edn"))
	for _, c := range []struct {
		name, text    string
		keys          history.KeyMode
		line          int
		cause, advice string
	}{
		{name: "an empty file", cause: "empty"},
		{name: "an empty vector", text: "; nothing\n[]", cause: "empty"},
		{name: "only the nemesis", text: terse.Events(":nemesis :info :start"), line: 1, cause: "no operation"},
		{name: "prose", text: "Dear reader,\nthis is no history.\n", line: 1, cause: "not a history"},
		{name: "a log without operations", text: "INFO  jepsen.core - Analyzing\n", line: 1, cause: "no operation"},
		{name: "Jepsen's results", text: "{:valid? true,\n :stats {:count 3}}", line: 1, cause: "no :type"},
		{name: "test.jepsen", text: "JEPSEN\x00\x00\x00\x01\x00\x00", cause: "test.jepsen", advice: "history.edn"},
		{name: "test.jepsen, gzipped", text: gzipped(t, "JEPSEN\x00\x00\x00\x01"), cause: "test.jepsen", advice: "history.edn"},
		{name: "a zip", text: "PK\x03\x04" + invoke, cause: "zip", advice: "unpack"},
		{name: "zstd", text: "\x28\xb5\x2f\xfd", cause: "zstd", advice: "unpack"},
		{name: "xz", text: "\xfd7zXZ\x00", cause: "xz", advice: "unpack"},
		{name: "bzip2", text: "BZh91AY&SY", cause: "bzip2", advice: "unpack"},
		{name: "gzip twice", text: gzipped(t, packed), cause: "twice gzipped", advice: "unpack"},
		{name: "a tar", text: "jepsen.log" + strings.Repeat("\x00", 247) + "ustar\x00\n" + logged, cause: "tar", advice: "unpack"},

		{name: "a map cut off", text: invoke + "{:process 0,\n :type :o", line: 2, cause: "cut off"},
		{name: "a string cut off", text: invoke + `{:error "time`, line: 2, cause: "cut off"},
		{name: "JSON cut off", text: `[{"process":0,"type":"invoke","f":"read"},` + "\n" + `{"process":`, line: 2, cause: "cut off"},
		{name: "the first event of a vector cut off", text: "[\n{:process 0", line: 2, cause: "cut off"},
		{name: "a vector never closed", text: "[" + invoke + terse.Events("0 :ok :write 1"), line: 2, cause: "the [ on line 1 is never closed"},
		{name: "a map cut off, and more after it", text: "{:process 0, :type :invoke\n" + invoke + "}", line: 1, cause: "cut off"},
		{name: "a vector cut off, and more after it", text: "[0 :invoke :write 1\n[0 :ok :write 1]]", line: 1, cause: "cut off"},
		{name: "a row cut off in its value", text: row + "1\t:invoke\t:cas\t[1 ", line: 2, cause: "cut off"},
		{name: "a row cut off in nil", text: row + "1\t:invoke\t:read\tni", line: 2, cause: "cut off"},
		{name: "a row cut off before its value", text: row + "0\t:ok\t:write", line: 2, cause: "cut off"},
		{name: "a read's row without its result", text: "0 :invoke :read\n0 :ok :read\n" + row, line: 2, cause: "cut off"},
		{name: "a log cut off in a type", text: logged + "INFO  jepsen.util - 0\t:o", line: 2, cause: "cut off"},
		{name: "a log cut off after a process", text: logged + "INFO  jepsen.util - 0", line: 2, cause: "cut off"},
		{name: "gzip cut off in its header", text: packed[:5], cause: "cut off"},
		{name: "gzip cut off after its last event", text: packed[:len(packed)-4], line: 15, cause: "cut off"},
		{name: "gzip with a wrong sum", text: packed[:len(packed)-8] + "12345678", line: 15, cause: "checksum"},

		{name: "a completion with no invocation", text: invoke + terse.Events("1 :ok :read 1"), line: 2, cause: "process 1 is a completion with no invocation"},
		{name: "a first completion with no invocation", text: terse.Events("1 :info :write :timed-out") + invoke, line: 1, cause: "completion with no invocation"},
		{name: "many completions before an invocation", text: strings.Repeat(terse.Events("1 :ok :write 1"), 99) + invoke, line: 1, cause: "completion with no invocation"},
		{name: "a second completion", text: invoke + terse.Events("0 :info :write 1 | 0 :ok :write 1"), line: 3, cause: "no invocation"},
		{name: "another f", text: invoke + terse.Events("0 :ok :read 1"), line: 2, cause: ":f :read, but its invocation on line 1 has :f :write"},
		{name: "another f that could be a fault", text: terse.Events(":a :invoke :read | :a :info :kill"), line: 2, cause: ":f :kill, but its invocation"},
		{name: "another key", text: terse.Events("0 :invoke :read [:x nil] | 0 :ok :read [:y 1]"), line: 2, cause: "key :y, but its invocation on line 1 has key :x"},
		{name: "another key in a transaction", text: terse.Events("0 :invoke :txn [[:w 1 1]] | 0 :info :txn [[:w 2 1]]"), line: 2, cause: "key 2"},
		{name: "a busy process", text: invoke + "\n" + invoke, line: 3, cause: "second invocation while its invocation on line 1"},
		{name: "a busy process in a log", text: logged + "noise\n" + logged, line: 3, cause: "second invocation"},
		{name: "an unknown update", text: terse.Events("0 :ok :write 1 | 0 :info :write :timed-out"), line: 2, cause: "does not say what it did"},

		{name: "another workload", text: invoke + terse.Events("1 :invoke :push 1"), line: 2, cause: ":f :push is an operation of no built-in model", advice: "--rename push=enqueue"},
		{name: "another workload in a table", text: row + "1\t:info\t:bump\t1\n", line: 2, cause: ":bump"},
		{name: "a transaction of two", text: terse.Events("0 :invoke :txn [[:r :x nil] [:append :x 1]]"), line: 1, cause: "several operations", advice: "Elle"},
		{name: "a transaction without :f", text: "{:type :ok, :value [[:r 1 2] [:inc 2 3]]}", line: 1, cause: "several operations", advice: "Elle"},
		{name: "an increment", text: terse.Events("0 :invoke :txn [[:inc :x 1]]"), line: 1, cause: ":inc", advice: "Elle"},
		{name: "an empty transaction", text: terse.Events("0 :invoke :txn []"), line: 1, cause: "not like"},

		{name: "a CAS of one value", text: terse.Events("0 :invoke :cas 1"), line: 1, cause: "not [old new]"},
		{name: "a plain value among tuples", text: terse.Events("1 :invoke :read [1 nil]") + invoke, line: 2, cause: "not [key value]", advice: "--keys single"},
		{name: "a plain value where tuples were promised", text: invoke, keys: history.KeysTuple, line: 1, cause: "not [key value]", advice: "--keys single"},
		{name: "a read that loses its key", text: terse.Events("1 :invoke :read [1 nil] | 1 :ok :read 5"), line: 2, cause: "not [key value]"},
		{
			name: "a tuple after plain values", text: terse.Events(strings.Repeat("0 :invoke :write 1 | 0 :ok :write 1 |", 50) + "0 :invoke :read [1 nil]"),
			line: 101, cause: "tuple [1 nil]", advice: "--keys tuple",
		},
		{
			name: "a transaction after plain values", text: terse.Events(strings.Repeat("0 :invoke :write 1 | 0 :ok :write 1 |", 50) + "0 :invoke :txn [[:w 1 1]]"),
			line: 101, cause: "transaction has a key", advice: "--keys tuple",
		},

		{name: "no process", text: "{:type :invoke, :f :read}", line: 1, cause: "no :process"},
		{name: "no f", text: "{:type :invoke, :process 0}", line: 1, cause: "no :f"},
		{name: "an unknown type", text: invoke + terse.Events("0 :done :write 1"), line: 2, cause: ":done is not a :type"},
		{name: "an unknown type in a log", text: logged + "INFO  jepsen.util - 0\t:done\t:write\t1\n", line: 2, cause: ":done is not a :type"},
		{name: "a field twice", text: terse.Events("0 :invoke :write 1, :value 2"), line: 1, cause: ":value twice"},
		{name: "a field without a value", text: terse.Events("0 :invoke :write 1, :error"), line: 1, cause: "found }"},
		{name: "a bad number", text: terse.Events("0 :invoke :write 1x"), line: 1, cause: "1x is not a number"},
		{name: "a wrong bracket", text: terse.Events("0 :invoke :write [1 2)"), line: 1, cause: "found ) where ] was expected"},
		{name: "text between events", text: invoke + "...\n", line: 2, cause: "`...` is not an event"},
		{name: "text between rows", text: row + "oops\n", line: 2, cause: "not an event"},
		{name: "a heading above rows", text: "process type f value\n" + row, line: 1, cause: "not an event"},
		{name: "a value that runs on", text: "0\t:invoke\t:read\tnil\x1b[0m\n", line: 1, cause: "runs into"},
		{name: "a stray bracket", text: invoke + "]", line: 2, cause: "closes nothing"},
		{name: "nested vectors", text: "[[" + invoke + "]]", line: 1, cause: "nested"},
		{name: "two vectors", text: "[" + invoke + "]\n[" + invoke + "]", line: 3, cause: "second history"},
		{name: "an event after the vector", text: "[" + invoke + "]\n" + invoke, line: 3, cause: "second history"},
		{name: "two runs in a log", text: logged + "INFO  jepsen.core - Running test:\n" + logged, line: 3, cause: "second history"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, streamErr := decodeEveryWay(t, c.text, history.ReadOptions{Keys: c.keys})
			path := writeFile(t, t.TempDir(), "history.edn", c.text)
			h, err := history.Open(t.Context(), path, history.ReadOptions{Keys: c.keys})
			assert.Nil(t, h)
			var refusal *history.Error
			require.ErrorAs(t, err, &refusal)
			assert.Equal(t, path+": "+streamErr.Error(), err.Error())
			assert.Equal(t, c.line, refusal.Line)
			assert.Contains(t, refusal.Cause, c.cause)
			assert.Contains(t, refusal.Advice, c.advice)
			assert.NotEmpty(t, refusal.Advice)
		})
	}
}

// No way of cutting a file may pass off part of an event as a whole one.
func TestEveryCutIsRefusedOrLeavesWholeEvents(t *testing.T) {
	for _, name := range sampleNames(t) {
		text := sampleFile(t, name)
		whole := mustDecode(t, text, history.KeysTuple)
		for length := range len(text) {
			h, err := history.Decode(t.Context(), strings.NewReader(text[:length]), history.ReadOptions{Keys: history.KeysTuple})
			if err != nil {
				require.ErrorAs(t, err, new(*history.Error))
				continue
			}
			for i, op := range h.Ops {
				if op.End == history.Never {
					require.Equal(t, whole.Ops[i].Wrote, op.Wrote, "%s cut to %d", name, length)
				} else {
					require.Equal(t, whole.Ops[i], op, "%s cut to %d", name, length)
				}
			}
		}
	}
}

func TestPathsThatHoldNoHistory(t *testing.T) {
	folder := t.TempDir()
	open := func(path string) error {
		_, err := history.Open(t.Context(), path, history.ReadOptions{})
		require.ErrorAs(t, err, new(*history.Error))
		require.ErrorContains(t, err, path)
		return err
	}
	require.ErrorIs(t, open(filepath.Join(folder, "absent.edn")), fs.ErrNotExist)
	require.ErrorContains(t, open(folder), "no history.edn")
	require.NoError(t, os.Mkdir(filepath.Join(folder, "latest"), 0o700))
	require.ErrorContains(t, open(folder), "the folder latest")
	writeFile(t, folder, "test.jepsen", "JEPSEN\x00")
	require.ErrorContains(t, open(folder), "test.jepsen is Jepsen's binary store")
}

func TestARefusalIsSafeToPrint(t *testing.T) {
	path := writeFile(t, t.TempDir(), "a\x1b[2Jb", terse.Events("0 :invoke \"\x1b]0;title\a\u202e\""))
	_, err := history.Open(t.Context(), path, history.ReadOptions{})
	require.ErrorContains(t, err, `a\u001b[2Jb: line 1: :f "\u001b]0;title\u0007\u202e"`)
}
