package read_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// A reading is what some events, in the notation of [events], must be read as.
type reading struct {
	name, events string
	keys         history.KeyMode
	want         []string
	// warnings has a part of each warning, in order.
	warnings []string
}

func testReadings(t *testing.T, readings []reading) {
	t.Helper()
	for _, r := range readings {
		t.Run(r.name, func(t *testing.T) {
			h := mustDecode(t, terse.Events(r.events), r.keys)
			assert.Equal(t, r.want, terse.Effects(h))
			terse.RequireWarnings(t, h, r.warnings...)
		})
	}
}

func TestOutcomes(t *testing.T) {
	testReadings(t, []reading{{
		name:   "a CAS that observed a value is a read of it",
		events: "0 :invoke :cas [1 2] | 0 :fail :cas [1 2], :observed 3 | 0 :invoke :cas [1 2] | 0 :fail :cas [1 2], :observed nil",
		want:   []string{"read 3 ok missed", "read nil ok missed"},
	}, {
		name:   "only a failed CAS observes",
		events: "0 :invoke :write 1 | 0 :fail :write 1, :observed 3 | 0 :invoke :cas [1 2] | 0 :info :cas [1 2], :observed 3",
		want:   []string{"write 1 fail", "cas 1>2 info"},
	}, {
		name:   "an indeterminate update keeps its invocation's value, and its process may go on",
		events: "0 :invoke :write 1 | 0 :info :write :timed-out | 0 :invoke :cas [1 2] | 0 :info :cas 09 | 0 :invoke :write 3 | 0 :info :write 4",
		want:   []string{"write 1 info", "cas 1>2 info", "write 3 info"},
	}, {
		name:   "a read has only the value of its :ok",
		events: "0 :invoke :read 4 | 0 :ok :read 5 | 0 :invoke :read 4 | 0 :fail :read 4",
		want:   []string{"read 5 ok", "read nil fail"},
	}, {
		name:   "no value is nil",
		events: "0 :invoke :read | 0 :ok :read | 0 :invoke :write | 0 :ok :write",
		want:   []string{"read nil ok", "write nil ok"},
	}, {
		name:   "final reads",
		events: "0 :invoke :read nil, :final? true | 0 :ok :read 1 | 0 :invoke :read nil, :final? false | 1 :invoke :write 1, :final? true",
		want:   []string{"read 1 ok final", "read nil info", "write 1 info"},
	}, {
		name:     "an acknowledged update has its completion's value",
		events:   "0 :invoke :write nil | 0 :ok :write 2 | 0 :invoke :cas [1 3] | 0 :ok :cas [2 3] | 0 :invoke :cas [3 4] | 0 :ok :cas true",
		want:     []string{"write 2 ok", "cas 2>3 ok", "cas 3>4 ok"},
		warnings: []string{"another value than it was invoked with (line 2, and 1 more)"},
	}, {
		name:     "a nemesis by another name",
		events:   ":chaos :info :kill [:n1] | 0 :invoke :write 1",
		want:     []string{"write 1 info"},
		warnings: []string{"taken as the nemesis's"},
	}})
}

func TestTags(t *testing.T) {
	testReadings(t, []reading{{
		name: "on each kind",
		events: `0 :invoke :write 1, :tstag 7 | 0 :ok :write 1 | 0 :invoke :read nil, :tstag 6 | 0 :ok :read 1, :tstag 7 |
			0 :invoke :cas [1 2], :tstag [nil 8] | 0 :ok :cas [1 2], :tstag [7 8] |
			0 :invoke :cas [1 3], :tstag [nil 9] | 0 :fail :cas [1 3], :tstag [8 9], :observed 2`,
		want: []string{"write 1@7 ok", "read 1@7 ok", "cas 1@7>2@8 ok", "read 2@8 ok missed"},
	}, {
		name: "of any type, and known only at the end",
		events: `0 :invoke :write 1 | 0 :ok :write 1, :tstag [3 :n1] | 0 :invoke :cas [1 2] | 0 :ok :cas [1 2], :tstag [[3 :n1] [4 :n1]] |
			0 :invoke :write 3 | 0 :info :write 3, :tstag "t"`,
		want: []string{"write 1@[3 :n1] ok", "cas 1@[3 :n1]>2@[4 :n1] ok", `write 3@"t" info`},
	}, {
		name:     "a CAS needs two",
		events:   "0 :invoke :cas [1 2], :tstag 8",
		want:     []string{"cas 1>2 info"},
		warnings: []string{"[tag-read tag-written] (line 1)"},
	}})
}

func TestKeysAndValuesOfAnyType(t *testing.T) {
	h := mustDecode(t, `
		{:process "a" :type :invoke :f :write :value [{:b 2 :a 1} #{3 1}]}
		{:process [1 2] :type :invoke :f :read :value [{:a 1, :b 2} nil]}
		{:process (1 2) :type :ok :f :read :value ({:a 1 :b 2N} #{1 3})}
		{:process -1 :type :invoke :f :cas :value [nil (7 7.0)]}
		{:process 99999999999999999999 :type :invoke :f :write :value [\k "a	b"]}`, history.KeysAuto)
	assert.Equal(t, []string{
		`#0 p"a" write {:a 1, :b 2}=#{1 3} info 0-`,
		`#1 p[1 2] read {:a 1, :b 2}=#{1 3} ok 1-2`,
		`#3 p-1 cas nil=7>7.0 info 3-`,
		`#4 p99999999999999999999N write \k="a\tb" info 4-`,
	}, terse.Summary(h))
	assert.Equal(t, h.Ops[0].Wrote, h.Ops[1].Read)
	assert.Len(t, h.Keys, 3)
}

func TestTellingTuplesFromPairs(t *testing.T) {
	const pairs = "0 :invoke :write [1 2] | 0 :ok :write [1 2]"
	testReadings(t, []reading{{
		name:   "a read that names a key",
		events: pairs + " | 0 :invoke :read [1 nil] | 0 :ok :read [1 2]",
		want:   []string{"write 1=2 ok", "read 1=2 ok"},
	}, {
		name:   "a CAS of one register",
		events: "0 :invoke :cas [1 2] | 1 :invoke :cas [nil 2]",
		want:   []string{"cas 1>2 info", "cas nil>2 info"},
	}, {
		name:   "a pair among plain values",
		events: pairs + " | 0 :invoke :write 3 | 1 :invoke :write [1 [2 [3 [4 5]]]]",
		want:   []string{"write [1 2] ok", "write 3 info", "write [1 [2 [3 [4 5]]]] info"},
	}, {
		name:     "reads that name no key",
		events:   pairs + " | 0 :invoke :read nil | 0 :ok :read [1 2] | 0 :invoke :cas [[1 2] [3 4]]",
		want:     []string{"write [1 2] ok", "read [1 2] ok", "cas [1 2]>[3 4] info"},
		warnings: []string{"read as the values of one register"},
	}, {
		name:     "no reads",
		events:   pairs,
		want:     []string{"write 1=2 ok"},
		warnings: []string{"read as [key value] tuples"},
	}, {
		name:     "a CAS with a key, and reads that get theirs late or never",
		events:   "1 :invoke :read | 0 :invoke :cas [:x [1 2]] | 2 :invoke :read nil | 2 :ok :read [:y 2]",
		want:     []string{"read :x=nil info", "cas :x=1>2 info", "read :y=2 ok"},
		warnings: []string{"read as [key value] tuples"},
	}, {
		name: "told that they are tuples", keys: history.KeysTuple,
		events: pairs + " | 0 :invoke :read nil | 0 :ok :read [1 [2 3]]",
		want:   []string{"write 1=2 ok", "read 1=[2 3] ok"},
	}, {
		name: "told that they are pairs", keys: history.KeysSingle,
		events: pairs + " | 0 :invoke :read [1 nil] | 0 :ok :read [1 2]",
		want:   []string{"write [1 2] ok", "read [1 2] ok"},
	}, {
		name:     "a read of a key that returns a bare nil",
		events:   "0 :invoke :read [1 nil] | 0 :ok :read nil",
		want:     []string{"read 1=nil ok"},
		warnings: []string{"taken as a read of nil"},
	}, {
		name:   "a key in a field of its own",
		events: "0 :invoke :write 1, :key :x",
		want:   []string{"write :x=1 info"},
	}})
}

func TestTheLayoutMayShowLate(t *testing.T) {
	h := mustDecode(t, terse.Events(strings.Repeat("0 :invoke :write [1 2] | 0 :ok :write [1 2] | :nemesis :info :start |", 200)+"0 :invoke :write 3"), history.KeysAuto)
	assert.False(t, h.Keyed)
	assert.Equal(t, "#597 p0 write [1 2] ok 597-598", terse.Summary(h)[199])
	assert.Len(t, h.Nemesis, 200)
	terse.RequireWarnings(t, h)
}

func TestVersions(t *testing.T) {
	testReadings(t, []reading{{
		name: "that the store chooses",
		events: `0 :invoke :read [:k [nil nil]] | 0 :ok :read [:k [nil nil]] | 0 :invoke :write [:k [nil 5]] | 0 :ok :write [:k [1 5]] |
			0 :invoke :cas [:k [nil [5 6]]] | 0 :ok :cas [:k [2 [5 6]]] | 0 :invoke :read [:k nil] | 0 :ok :read [:k [2 6]]`,
		want:     []string{"read :k=nil ok", "write :k=5 ok", "cas :k=5>6 ok", "read :k=6 ok"},
		warnings: []string{"read as [version value]"},
	}, {
		name:     "in the history of one key",
		events:   "0 :invoke :write [nil 5] | 0 :ok :write [1 5] | 0 :invoke :read [nil nil] | 0 :ok :read [1 5]",
		want:     []string{"write 5 ok", "read 5 ok"},
		warnings: []string{"read as [version value]"},
	}, {
		name:     "that the client chooses are part of the value",
		events:   "0 :invoke :write [:k [1 5]] | 0 :ok :write [:k [1 5]] | 0 :invoke :read [:k nil] | 0 :ok :read [:k [1 5]]",
		want:     []string{"write :k=[1 5] ok", "read :k=[1 5] ok"},
		warnings: []string{"looks like a CAS (line 1, and 2 more)"},
	}})
}

func TestTransactionsOfOneOperation(t *testing.T) {
	testReadings(t, []reading{{
		name:   "short and long names",
		events: "0 :invoke :txn [[:w :x [1 2]]] | 0 :ok :txn [[:w :x [1 2]]] | 0 :invoke :txn [[:read :x nil]] | 0 :ok :txn ([:read :x [1 2]])",
		want:   []string{"write :x=[1 2] ok", "read :x=[1 2] ok"},
	}, {
		name:   "that end without their value",
		events: "0 :invoke :txn [[:write 1 2]] | 0 :info :txn :timed-out | 0 :invoke :txn [[:w 1 3]] | 0 :ok :txn",
		want:   []string{"write 1=2 info", "write 1=3 ok"},
	}, {
		name: "have keys whatever the option says", keys: history.KeysSingle,
		events: "0 :invoke :write [[:w 1 2]] | 1 :invoke :read [[:r 3 nil]] | 1 :ok :read [[:r 3 4]]",
		want:   []string{"write 1=2 info", "read 3=4 ok"},
	}, {
		name:   "in independent groups",
		events: "0 :invoke :txn [7 [[:w :x 1]]] | 1 :invoke :txn [8 [[:w :x 1]]]",
		want:   []string{"write [7 :x]=1 info", "write [8 :x]=1 info"},
	}})
	h := mustDecode(t, `[{"type":"invoke","value":[["r","x",null]],"process":0},{"type":"ok","f":"txn","value":[["r","x",2]],"process":0}]`, history.KeysAuto)
	assert.Equal(t, []string{`read "x"=2 ok`}, terse.Effects(h))
}

func TestCompletionsOnly(t *testing.T) {
	h := mustDecode(t, terse.Events(`0 :ok :write 1 | :nemesis :info :start | 1 :ok :read 1, :final? true | 0 :fail :cas [2 3], :observed 1 |
		0 :info :write 4 | 1 :fail :cas :timed-out`), history.KeysAuto)
	assert.Equal(t, []string{
		"#0 p0 write 1 ok 0-1", "#2 p1 read 1 ok final 3-4", "#3 p0 read 1 ok missed 5-6", "#4 p0 write 4 info 7-8", "#5 p1 cas nil>nil fail 9-10",
	}, terse.Summary(h))
	terse.RequireWarnings(t, h, "instantaneous")

	h = mustDecode(t, terse.Events("0 :ok :write [:x 1] | 1 :ok :read [:y nil] | 1 :info :read :timed-out"), history.KeysAuto)
	assert.Equal(t, []string{"write :x=1 ok", "read :y=nil ok", "read :x=nil info"}, terse.Effects(h))
	terse.RequireWarnings(t, h, "instantaneous", "read as [key value] tuples")
}

func TestIndexes(t *testing.T) {
	indexes := func(events string, warnings ...string) (found []int64) {
		h := mustDecode(t, terse.Events(events), history.KeysAuto)
		terse.RequireWarnings(t, h, warnings...)
		for _, op := range h.Ops {
			found = append(found, op.Index)
		}
		return found
	}
	assert.Equal(t, []int64{10, 400, 7}, indexes("0 :invoke :read nil, :index 10 | 1 :invoke :read nil, :index 400 | 2 :invoke :read nil, :index 7"))
	assert.Equal(t, []int64{0, 1}, indexes("0 :invoke :read nil, :index -1 | 1 :invoke :read nil, :index -1"))
	assert.Equal(t, []int64{0, 2}, indexes("0 :invoke :read nil, :index 5 | 0 :ok :read nil | 1 :invoke :read nil, :index 5", "same :index"))
	assert.Equal(t, []int64{0, 2}, indexes("0 :ok :read 1, :index 5 | :nemesis :info :stop | 1 :ok :read 1, :index 5", "instantaneous", "same :index"))
}

func TestTheOrderOfLinesOverrulesTime(t *testing.T) {
	h := mustDecode(t, terse.Events("0 :invoke :write 1, :time 50 | 0 :ok :write 1, :time 60 | 1 :invoke :read nil, :time 10 | 1 :ok :read nil, :time 20"), history.KeysAuto)
	assert.Equal(t, []string{"#0 p0 write 1 ok 0-1", "#2 p1 read nil ok 2-3"}, terse.Summary(h))
	terse.RequireWarnings(t, h, "already completed (line 3)")

	// Here the disorder changes nothing.
	terse.RequireWarnings(t, mustDecode(t, terse.Events("0 :invoke :write 1, :time 50 | 1 :invoke :read nil, :time 40"), history.KeysAuto))
}

func TestTextThatMayHideAnOperationIsReported(t *testing.T) {
	const logged = "INFO  jepsen.util - 0\t:invoke\t:write\t12\n"
	for text, warning := range map[string]string{
		logged + "Linearizable prefix was:\n0\t:invoke\t:write\t12\n": "looks like an operation (line 3)",
		logged + "INFO  other.logger - 0\t:ok\t:write\t12\n":          "looks like an operation (line 2)",
		"0\t:invoke\t:write\t12\t0\t:ok\t:write\t12\n":                "looks like an operation (line 1)",
		strings.TrimSpace(logged):                                     "no line end (line 1)",
	} {
		h := mustDecode(t, text, history.KeysAuto)
		assert.Equal(t, []string{"write 12 info"}, terse.Effects(h))
		terse.RequireWarnings(t, h, warning)
	}
}

func TestASubsetKeepsNamesAndOrder(t *testing.T) {
	subset := mustDecode(t, sampleFile(t, "clean.edn"), history.KeysAuto).Subset([]int64{13, 9, 10})
	want := []string{"#9 p2 cas 2=20>21 ok 0-2", "#10 p0 read 2=21 ok 1-3", "#13 p2 write 1=12 info 4-"}
	assert.Equal(t, want, terse.Summary(subset))
	assert.Equal(t, want, terse.Summary(mustDecode(t, terse.EDN(t, subset), history.KeysAuto)))
}

func TestASubsetWritesAMissAsTheCASThatItWas(t *testing.T) {
	h := mustDecode(t, terse.Events("0 :invoke :write 3 | 1 :invoke :cas [1 2] | 1 :fail :cas [1 2], :observed 3"), history.KeysAuto)
	assert.Equal(t, "{:index 1, :type :invoke, :process 1, :f :cas, :value [1 2]}\n"+
		"{:type :fail, :process 1, :f :cas, :value [1 2], :observed 3}\n", terse.EDN(t, h.Subset([]int64{1})))
}
