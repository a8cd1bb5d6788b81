package read_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// A telling is some events, in the notation of terse.Events, with what they must
// be read as: the operations and then a part of each warning, or a part of the refusal.
type telling struct {
	events  string
	options history.ReadOptions
	want    string
}

func testTellings(t *testing.T, tellings []telling) {
	t.Helper()
	for _, c := range tellings {
		h, err := decodeEveryWay(t, terse.Events(c.events), c.options)
		if message, refused := strings.CutPrefix(c.want, "refused: "); refused {
			assert.ErrorContains(t, err, message, c.events)
		} else if assert.NoError(t, err, c.events) {
			parts := strings.Split(c.want, " ! ")
			assert.Equal(t, parts[0], strings.Join(terse.Effects(h), ", "), c.events)
			terse.RequireWarnings(t, h, parts[1:]...)
		}
	}
}

// op spells both events of an operation of process 0.
func op(f, invoked, completed string) string {
	return fmt.Sprintf("0 :invoke :%s %s | 0 :ok :%[1]s %[3]s", f, invoked, completed)
}

func ops(each ...string) string { return strings.Join(each, " | ") }

func TestVerbs(t *testing.T) {
	testTellings(t, []telling{
		{events: ops(op("put", "1", "1"), op("get", "nil", "1"), op("delete", "nil", "nil")), want: "write 1 ok, read 1 ok, delete nil ok"},
		{events: ops(op("broadcast", "1", "1"), op("remove", "1", "nil"), op("READ", "nil", "#{}")), want: "add 1 ok, remove 1 ok, read #{} ok"},
		{events: ops(op("acquire", "[:l nil]", "[:l nil]"), op("release", "[:l nil]", "nil")), want: "acquire :l=nil ok, release :l=1 ok"},
		{events: ops(op("enqueue", "1", "1"), "0 :invoke :dequeue | 0 :fail :dequeue :exhausted", op("drain", "nil", "[1]")),
			want: "enqueue 1 ok, dequeue nil fail, dequeue 1 ok, dequeue nil ok final"},
		{events: "0 :invoke :enqueue [:q 1] | 1 :invoke :enqueue [:q 2] | 2 :invoke :enqueue [:r 3] | 3 :invoke :drain [:q nil] | 3 :info :drain :timeout",
			want: "enqueue :q=1 info, enqueue :q=2 info, enqueue :r=3 info, dequeue :q=nil info, dequeue :q=nil info"},
		{events: op("drain", "nil", "[1], :partial? true"), want: "dequeue 1 ok"},
		{events: op("drain", "nil", ":exhausted"), want: "refused: not the elements that it took"},
		{events: op("enqueue", "nil", "nil"), want: "refused: enqueues nil"},
		{events: op("dequeue", "nil", ":empty"), want: "refused: no element that was enqueued"},
		{events: ops(op("dequeue", "nil", ":empty"), op("enqueue", ":empty", "nil")), want: "dequeue :empty ok, enqueue :empty ok"},
		{events: ops(op("read", "1", "1"), op("write", "nil", "1")), options: history.ReadOptions{Rename: "read=write, :write=:read"}, want: "write 1 ok, read 1 ok"},
		{events: op("read-init", "nil", "1"), want: "refused: --rename read-init=read"},
		{events: `"nemesis" :invoke :write 1 | "nemesis" :info :write 1 | "nemesis" :info :start`, want: "write 1 info"},
	})
}

func TestElementsAreNotMistakenForKeys(t *testing.T) {
	testTellings(t, []telling{
		{events: ops(op("read", "nil", "[1 2]"), op("add", "1", "1")), want: "read [1 2] ok, add 1 ok"},
		{events: ops(op("append", "[:k 1]", "[:k 1]"), op("read", "[:k nil]", "[:k [1 2]]")), want: "append :k=1 ok, read :k=[1 2] ok"},
		{events: ops(op("add", "[1 2]", "[1 2]"), op("read", "nil", "[[1 2] [3 4]]")), want: "add [1 2] ok, read [[1 2] [3 4]] ok"},
		{events: ops(op("add", "[1 2]", "[1 2]"), op("read", "nil", "#{[1 2]}")), want: "add [1 2] ok, read #{[1 2]} ok"},
		{events: ops(op("add", "[1 2]", "[1 2]"), op("read", "nil", "[1 #{2}]")), want: "add 1=2 ok, read 1=#{2} ok"},
		{events: ops(op("enqueue", "[1 2]", "[1 2]"), op("dequeue", "nil", "[1 2]")), want: "enqueue [1 2] ok, dequeue [1 2] ok"},
		{events: ops(op("add", "[nil 2]", "[nil 2]"), op("read", "nil", "[[nil 2]]")), want: "add [nil 2] ok, read [[nil 2]] ok"},
		{events: "0 :ok :add [1 2] | 0 :ok :read [[1 2] [3 4]]", want: "refused: --keys tuple or --keys single"},
	})
}

func TestKeysOutsideATuple(t *testing.T) {
	testTellings(t, []telling{
		{events: ops(op("write", "[1 2], :key :x", "[1 2]"), op("read", "nil", "[1 2], :key :y")), want: "write :x=[1 2] ok, read :y=[1 2] ok"},
		{events: op("read", "[:x nil], :key :x", "[:x 1], :key :x"), want: "read :x=1 ok"},
		{events: op("write", "1, :register 5", "1, :register 5"), options: history.ReadOptions{Keys: history.KeysSingle}, want: "write 5=1 ok"},
		{events: op("write", "1, :key :x", "1, :key :y"), options: history.ReadOptions{Columns: "key="}, want: "write 1 ok"},
		{events: op("write", "1, :key :x", "1, :key :y"), want: "refused: completes on key :y"},
		{events: op("read", "[:x nil], :key :y", "[:x 1]"), want: "refused: has the :key :y, and the key :x"},
		{events: ops(op("write", "1, :key :x", "1"), op("write", "2", "2")), want: "refused: line 3: this write has no key"},
		{events: strings.Repeat(op("write", "1", "1")+" | ", 20) + op("write", "1, :key :x", "1"), want: "refused: line 41: this event has a :key"},
		{events: ops(op("cas", "[:x 1 2]", "[:x 1 2]"), op("cas", "[:x 2 [3 4]]", "false")), want: "cas :x=1>2 ok, cas :x=2>[3 4] fail"},
		{events: op("cas", "[:x 1 2]", "nil"), options: history.ReadOptions{Keys: history.KeysSingle}, want: "refused: three parts"},
		{events: ops(op("read", ":x", "1"), op("read", ":y", "2")), want: "refused: write :value [key nil]"},
		{events: ops(op("read", ":?", "1"), op("read", ":?", "2"), op("read", "3", "3")), want: "read 1 ok, read 2 ok, read 3 ok"},
		{events: ops(op("acquire", ":a", ":a"), op("acquire", ":b", ":b")), want: "refused: takes no value"},
		{events: ops(op("delete", "1", "1"), op("delete", "2", "2")), want: "refused: --rename delete=remove"},
	})
}

func TestWhatAnOKSays(t *testing.T) {
	testTellings(t, []telling{
		{events: ops(op("cas", "[1 2]", "false"), op("cas", "[1 2]", "true"), op("cas", "[1 2]", `"OK"`)), want: "cas 1>2 fail, cas 1>2 ok, cas 1>2 ok"},
		{events: ops(op("read", "[0 nil]", "[0 1]"), op("cas", "[0 [1 2]]", "[0 false]"), op("cas", "[0 [1 2]]", "false")), want: "read 0=1 ok, cas 0=1>2 fail, cas 0=1>2 fail"},
		{events: ops(op("cas", "[true false]", "[true false]"), op("cas", "[true false]", "false"), op("write", "false", "false")),
			want: "cas true>false ok, cas true>false fail, write false ok"},
		{events: ops(op("cas", "[1 2]", "[1 2], :swapped? false"), op("cas", "[1 2]", "[1 2], :result false"), op("cas", "[1 2]", "[1 2], :success true")),
			want: "cas 1>2 fail, cas 1>2 fail, cas 1>2 ok"},
		{events: op("cas", "[1 2]", "1"), want: "refused: completes :ok with 1"},
		{events: op("cas", "[1 2]", "[[1 2] false]"), want: "refused: does not say what it did"},
		{events: op("cas", "[1 2]", "[false 7]"), want: "refused: does not say what it did"},
		{events: ops(op("write", "1", "true"), op("write", "2", ":ok"), op("add", "3", "true")), want: "write 1 ok, write 2 ok, add 3 ok"},
		{events: op("write", "nil", "true"), want: "write true ok ! another value"},
		{events: `0 :invoke :write nil, :to "n1" | 0 :ok :write nil, :request 7`, want: "write nil ok"},
		{events: ":chaos :info :pause nil, :duration 5 | 0 :invoke :write 1", want: "write 1 info ! the nemesis's"},
		{events: op("write", "1", "false"), want: "refused: completes :ok with false"},
		{events: op("write", "1", ":timed-out"), want: "refused: completes :ok with :timed-out"},
		{events: op("write", "1", "1, :success? false"), want: "refused: such as :success?"},
		{events: ops(op("acquire", "nil", "false"), op("acquire", "nil", "17")), want: "acquire nil fail, acquire nil ok ! not checked"},
		{events: op("enqueue", "1", "false"), want: "enqueue 1 fail"},
		{events: op("add", "2", "7"), want: "refused: completes :ok with 7"},
		{events: op("add", "2", "2, :observed 7"), want: "add 2 ok ! not checked"},
		{events: op("read", "nil", "nil, :result 3"), want: "refused: --columns result=result"},
		{events: op("read", "[0 nil]", "[0 nil], :result 3"), options: history.ReadOptions{Columns: "result=result"}, want: "read 0=3 ok"},
		{events: op("read", "nil", "1, :final? true"), want: "read 1 ok final"},
		{events: op("cas", "nil, :from 1, :to 2", "nil"), want: "cas 1>2 ok"},
	})
}

func TestPrintedObjects(t *testing.T) {
	testTellings(t, []telling{
		{events: op("write", `#object[java.util.Date 0x1f "May 1"]`, `#object [java.util.Date 0x2e "May 1"]`), want: `write #object [java.util.Date "May 1"] ok`},
		{events: op("write", `#object[a.Mail 0x1f "ann@cafe.example"]`, "nil"), want: `write #object [a.Mail "ann@cafe.example"] ok`},
		{events: op("write", `#object["[B" 0x1f "[B@1f"]`, "nil"), want: "refused: not what it holds"},
		{events: op("write", `#object[[B 0x1f "[B@1f"]`, "nil"), want: "refused: not what it holds"},
		{events: op("write", `#<byte[] [B@1f>`, "nil"), want: "refused: not what it holds"},
		{events: op("read", "nil", `[{:a #object[a.Thing 0x1f "a.Thing@2e"]}]`), want: "refused: not what it holds"},
		{events: op("write", `#object[a.Bytes 0x1f "<Bytes@6d06d69c size=3>"]`, "nil"), want: "refused: not what it holds"},
		{events: op("write", `#object[java.nio.HeapByteBuffer 0x1f "java.nio.HeapByteBuffer[pos=0 lim=8 cap=8]"]`, "nil"), want: "refused: not what it holds"},
		{events: `#object[C,0x1f,"C@1f"] :invoke :write 1 | #object[C,0x2e,"C@1f"] :invoke :write 2`, want: "write 1 info, write 2 info"},
	})
}

func TestSteps(t *testing.T) {
	multi, table := history.ReadOptions{Model: "multi-register"}, history.ReadOptions{Model: "table"}
	testTellings(t, []telling{
		{events: ops(op("txn", "[[:w :x 1]]", "nil"), op("txn", "[[:r :x nil] [:w :y 2]]", "[[:r :x 1] [:w :y 2]]")),
			want: "txn [[:write :x 1]]>[[:write :x 1]] ok, txn [[:read :x nil] [:write :y 2]]>[[:read :x 1] [:write :y 2]] ok"},
		{events: "0 :invoke :read [7 [[:r 1 nil]]] | 1 :invoke :write [8 [[:w 1 2] [:w 2 2]]] | 1 :info :write :timed-out",
			want: "txn 7=[[:read 1 nil]]>nil info, txn 8=[[:write 1 2] [:write 2 2]]>nil info"},
		{events: "0 :invoke :txn [[:w :x 1]]", options: multi, want: "txn [[:write :x 1]]>nil info"},
		{events: op("txn", "[[:r :x nil]]", "nil"), options: multi, want: "refused: does not say what it read"},
		{events: op("write", "1", "1"), options: multi, want: "refused: not a transaction"},
		{events: ops(op("txn", "[[:append :x 1]]", "[[:append :x 1]]"), op("txn", "[[:r :x nil]]", "[[:r :x [1]]]")), want: "append :x=1 ok, read :x=[1] ok"},
		{events: ops(op("flip", "[1 nil]", "false"), op("txn", "[[:r 1 2]]", "nil")), options: table, want: "flip [1 nil]>false ok, txn [[:r 1 2]]>nil ok"},
		{events: `0 :invoke "a\u0062\n" 1`, options: table, want: `ab\n 1>nil info`},
		{events: "0 :invoke :flip | 0 :ok :flop", options: table, want: "refused: :f :flop, but its invocation on line 1 has :f :flip"},
	})
}

func TestListsOfNumbers(t *testing.T) {
	for written, canonical := range map[string]string{
		"[]": "[]", "[ ]": "[]", "(7)": "[7]", "[4,3, 2 1 ]": "[4 3 2 1]", "(1 2)": "[1 2]", "[1 2 3 010]": "[1 2 3 8]", "[1 2 3 -4]": "[1 2 3 -4]",
		"#{}": "#{}", "#{10 9 64 0 9}": "#{0 9 10 64}", "#{1 1}": "#{1}", "#{123456789012 5}": "#{5 123456789012}", "[1 2 3 4.5]": "[1 2 3 4.5]",
		"[1 2 3 9223372036854775807]": "[1 2 3 9223372036854775807]", "[1 [2 3 4 5] 6]": "[1 [2 3 4 5] 6]", "[1 2 3 :a]": "[1 2 3 :a]",
	} {
		h := mustDecode(t, terse.Events(op("read", "[0 nil]", "[0 "+written+"]")), history.KeysTuple)
		assert.Equal(t, canonical, h.Values.EDN(h.Ops[0].Read))
		elements, ok := h.Values.Elements(h.Ops[0].Read)
		require.True(t, ok)
		var texts []string
		for _, element := range elements {
			texts = append(texts, h.Values.EDN(element))
		}
		assert.Equal(t, strings.TrimPrefix(canonical[1:len(canonical)-1], "{"), strings.Join(texts, " "))
	}
}
