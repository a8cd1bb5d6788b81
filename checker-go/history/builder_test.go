package history

import (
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
	_, err = b.Invoke(Call{Process: Int(2), Kind: CAS + 1})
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
