package history_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

const noReturn = -1

// timeline makes a history of writes, each given as its process, call and return.
func timeline(t *testing.T, spans ...[3]int64) (*history.History, error) {
	t.Helper()
	line := history.NewTimeline(false)
	for i, span := range spans {
		result := &history.Result{Time: span[2]}
		if span[2] == noReturn {
			result = nil
		}
		require.NoError(t, line.Add(history.Call{Process: history.Int(span[0]), Kind: history.Write, Wrote: history.Int(int64(i)), Time: span[1]}, result))
	}
	return line.History()
}

func TestEqualTimesOverlap(t *testing.T) {
	h, err := timeline(t, [3]int64{1, 21, 30}, [3]int64{2, 20, noReturn}, [3]int64{0, 10, 20}, [3]int64{2, 25, 25})
	require.NoError(t, err)
	assert.Equal(t, []string{"#2 p0 write 2 ok 0-2", "#1 p2 write 1 info 1-", "#0 p1 write 0 ok 3-6", "#3 p2 write 3 ok 4-5"}, terse.Summary(h))
	assert.Empty(t, h.Warnings)
}

func TestTimesThatCannotBeTrue(t *testing.T) {
	_, err := timeline(t, [3]int64{0, 10, 20}, [3]int64{1, 30, 29})
	require.EqualError(t, err, "operation 1 returns before it is called")
	_, err = timeline(t, [3]int64{0, 19, 25}, [3]int64{1, 0, 1}, [3]int64{0, 10, 20})
	require.EqualError(t, err, "process 0 calls operation 0 before its operation 2 has returned")
}

func TestOneProcessThatOverlapsItselfNamesNoClient(t *testing.T) {
	h, err := timeline(t, [3]int64{0, 19, 25}, [3]int64{0, 10, 20})
	require.NoError(t, err)
	assert.Equal(t, []string{"#1 p1 write 1 ok 0-2", "#0 p0 write 0 ok 1-3"}, terse.Summary(h))
	terse.RequireWarnings(t, h, "a process of its own")
}

func TestEqualTimesOverlapWithinAProcess(t *testing.T) {
	h, err := timeline(t, [3]int64{0, 20, 30}, [3]int64{0, 20, 20}, [3]int64{0, 10, 20}, [3]int64{1, 21, 22})
	require.NoError(t, err)
	assert.Equal(t, []string{"#2 p0 write 2 ok 0-3", "#1 p0 write 1 ok 1-4", "#0 p0 write 0 ok 2-7", "#3 p1 write 3 ok 5-6"}, terse.Summary(h))
	terse.RequireWarnings(t, h, "at the same time (operation 1, and 1 more)")
}
