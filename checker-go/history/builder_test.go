package history_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

func TestBuilderRefusesWhatNoClientCanDo(t *testing.T) {
	b := history.NewBuilder(false)
	id, err := b.Invoke(history.Call{Process: history.Int(1), Kind: history.Write, Wrote: history.Int(5)})
	require.NoError(t, err)
	before := b.History()

	_, err = b.Invoke(history.Call{Process: history.Int(1)})
	require.ErrorContains(t, err, "has not completed")
	_, err = b.Invoke(history.Call{Process: history.Int(2), Kind: history.Step + 1})
	require.ErrorContains(t, err, "not a kind")
	require.ErrorContains(t, b.Complete(id+1, history.Result{}), "never invoked")
	require.ErrorContains(t, b.Complete(id, history.Result{Missed: true}), "only a CAS")
	require.ErrorContains(t, b.Complete(id, history.Result{Outcome: history.Indeterminate + 1}), "not an outcome")
	require.NoError(t, b.Complete(id, history.Result{}))
	require.ErrorContains(t, b.Complete(id, history.Result{}), "already complete")

	assert.Equal(t, []string{"#0 p1 write 5 info 0-"}, terse.Summary(before))
	assert.Equal(t, []string{"#0 p1 write 5 ok 0-1"}, terse.Summary(b.History()))
}

func TestADrainIsItsDequeues(t *testing.T) {
	b := history.NewBuilder(false)
	run := func(call history.Call, result history.Result) {
		id, err := b.Invoke(call)
		require.NoError(t, err)
		require.NoError(t, b.Complete(id, result))
	}
	taken, err := b.Values().Parse("[7 8]")
	require.NoError(t, err)
	run(history.Call{Kind: history.Enqueue, Wrote: history.Int(7)}, history.Result{})
	run(history.Call{Kind: history.Enqueue, Wrote: history.Int(8)}, history.Result{Outcome: history.Indeterminate})
	run(history.Call{Kind: history.Enqueue, Wrote: history.Int(9)}, history.Result{Outcome: history.Failed})
	run(history.Call{Kind: history.Dequeue, Drain: true}, history.Result{Read: taken})
	run(history.Call{Kind: history.Dequeue, Drain: true}, history.Result{Outcome: history.Indeterminate})
	h := b.History()

	dequeue := func(index int64, read history.Value, start int32, outcome history.Outcome) history.Op {
		return history.Op{Index: index, Read: read, Start: start, End: start + 1, Kind: history.Dequeue, Outcome: outcome, Drained: true, Final: index == 6}
	}
	assert.Equal(t, []history.Op{
		dequeue(10, history.Int(7), 6, history.OK), dequeue(11, history.Int(8), 6, history.OK), dequeue(6, history.Nil, 6, history.OK),
		dequeue(12, history.Nil, 8, history.Indeterminate), dequeue(8, history.Nil, 8, history.Indeterminate),
	}, h.Ops[3:])
	assert.Contains(t, terse.EDN(t, h), ":f :drain, :value [7 8]}\n")
	assert.Equal(t, "{:index 11, :time 0, :type :invoke, :process nil, :f :drain, :value nil}\n"+
		"{:time 0, :type :ok, :process nil, :f :drain, :value [7 8], :partial? true}\n",
		strings.Replace(terse.EDN(t, h.Subset([]int64{10, 11})), ":index 1, ", "", 1))
}
