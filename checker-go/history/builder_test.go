package history

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestBuilderRefusesWhatNoClientCanDo(t *testing.T) {
	b := NewBuilder(false)
	id, err := b.Invoke(Call{Process: Int(1), Kind: Write, Wrote: Int(5)})
	require.NoError(t, err)
	before := b.History()

	_, err = b.Invoke(Call{Process: Int(1)})
	require.ErrorContains(t, err, "has not completed")
	_, err = b.Invoke(Call{Process: Int(2), Kind: Step + 1})
	require.ErrorContains(t, err, "not a kind")
	require.ErrorContains(t, b.Complete(id+1, Result{}), "never invoked")
	require.ErrorContains(t, b.Complete(id, Result{Missed: true}), "only a CAS")
	require.ErrorContains(t, b.Complete(id, Result{Outcome: Indeterminate + 1}), "not an outcome")
	require.NoError(t, b.Complete(id, Result{}))
	require.ErrorContains(t, b.Complete(id, Result{}), "already complete")

	assert.Equal(t, []string{"#0 p1 write 5 info 0-"}, summary(before))
	assert.Equal(t, []string{"#0 p1 write 5 ok 0-1"}, summary(b.History()))
}

func TestASubsetKeepsNamesAndOrder(t *testing.T) {
	subset := mustDecode(t, sampleFile(t, "clean.edn"), KeysAuto).Subset([]int64{13, 9, 10})
	want := []string{"#9 p2 cas 2=20>21 ok 0-2", "#10 p0 read 2=21 ok 1-3", "#13 p2 write 1=12 info 4-"}
	assert.Equal(t, want, summary(subset))
	assert.Equal(t, want, summary(mustDecode(t, asEDN(t, subset), KeysAuto)))
}

func TestASubsetWritesAMissAsTheCASThatItWas(t *testing.T) {
	h := mustDecode(t, events("0 :invoke :write 3 | 1 :invoke :cas [1 2] | 1 :fail :cas [1 2], :observed 3"), KeysAuto)
	assert.Equal(t, "{:index 1, :type :invoke, :process 1, :f :cas, :value [1 2]}\n"+
		"{:type :fail, :process 1, :f :cas, :value [1 2], :observed 3}\n", asEDN(t, h.Subset([]int64{1})))
}

func TestADrainIsItsDequeues(t *testing.T) {
	b := NewBuilder(false)
	run := func(call Call, result Result) {
		id, err := b.Invoke(call)
		require.NoError(t, err)
		require.NoError(t, b.Complete(id, result))
	}
	taken, err := b.Values().Parse("[7 8]")
	require.NoError(t, err)
	run(Call{Kind: Enqueue, Wrote: Int(7)}, Result{})
	run(Call{Kind: Enqueue, Wrote: Int(8)}, Result{Outcome: Indeterminate})
	run(Call{Kind: Enqueue, Wrote: Int(9)}, Result{Outcome: Failed})
	run(Call{Kind: Dequeue, Drain: true}, Result{Read: taken})
	run(Call{Kind: Dequeue, Drain: true}, Result{Outcome: Indeterminate})
	h := b.History()

	dequeue := func(index int64, read Value, start int32, outcome Outcome) Op {
		return Op{Index: index, Read: read, Start: start, End: start + 1, Kind: Dequeue, Outcome: outcome, Drained: true, Final: index == 6}
	}
	assert.Equal(t, []Op{
		dequeue(10, Int(7), 6, OK), dequeue(11, Int(8), 6, OK), dequeue(6, Nil, 6, OK),
		dequeue(12, Nil, 8, Indeterminate), dequeue(8, Nil, 8, Indeterminate),
	}, h.Ops[3:])
	assert.Contains(t, asEDN(t, h), ":f :drain, :value [7 8]}\n")
	assert.Equal(t, "{:index 11, :time 0, :type :invoke, :process nil, :f :drain, :value nil}\n"+
		"{:time 0, :type :ok, :process nil, :f :drain, :value [7 8], :partial? true}\n",
		strings.Replace(asEDN(t, h.Subset([]int64{10, 11})), ":index 1, ", "", 1))
}
