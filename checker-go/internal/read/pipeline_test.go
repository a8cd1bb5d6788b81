package read_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/testkit/terse"
)

// randomHistory has every kind of operation and outcome, on values that value makes.
func randomHistory(t testing.TB, seed uint64, ops int, keyed bool, value func(*rand.Rand) string) *history.History {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	b := history.NewBuilder(keyed)
	pick := func() history.Value {
		v, err := b.Values().Parse(value(random))
		require.NoError(t, err)
		return v
	}
	const clients = 10
	var open [clients]struct {
		id   int
		kind history.Kind
		busy bool
	}
	for now := int64(0); ops > 0; now += 1 + random.Int64N(1e6) {
		process := random.IntN(clients)
		c := &open[process]
		if c.busy = !c.busy; c.busy {
			var err error
			c.kind = history.Kind(random.IntN(3))
			c.id, err = b.Invoke(history.Call{
				Process: history.Int(int64(process)), Key: history.Int(random.Int64N(5)), Kind: c.kind,
				Read: pick(), Wrote: pick(), WroteTag: history.Int(now), Final: random.IntN(200) == 0, Time: now,
			})
			require.NoError(t, err)
			ops--
			continue
		}
		result := history.Result{Read: pick(), ReadTag: history.Int(random.Int64N(now)), Missed: c.kind == history.CAS && random.IntN(4) == 0, Time: now}
		if random.IntN(10) == 0 {
			result.Outcome = history.Outcome(random.IntN(3))
		}
		require.NoError(t, b.Complete(c.id, result))
		if random.IntN(500) == 0 {
			b.Nemesis("start", `[:isolated {"n1" #{"n2"}}]`, now)
		}
	}
	return b.History()
}

func smallNumber(random *rand.Rand) string { return fmt.Sprint(random.IntN(10)) }

func anyValue(random *rand.Rand) string {
	shapes := []string{"%d", "-%d", ":k%d", `"s %d"`, `"é\n%d"`, "%d.5", "[%d 1]", "[1 [%d nil]]", "[%d 2 3]", "#{%d}", "{:a %d}",
		"[%d]", "[4 [0 %d 2 3]]", "(%d, 10 2 3)", "#{12 %d 3}", "#{%d 99999999999}", `"a string of some length, %d"`}
	return fmt.Sprintf(shapes[random.IntN(len(shapes))], random.IntN(20))
}

func modeOf(h *history.History) history.KeyMode {
	if h.Keyed {
		return history.KeysTuple
	}
	return history.KeysSingle
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	for seed := range uint64(6) {
		want := randomHistory(t, seed, 1000, seed%2 == 0, anyValue)
		text := terse.EDN(t, want)
		got := mustDecode(t, text, modeOf(want))
		require.Equal(t, terse.Summary(want), terse.Summary(got))
		require.Equal(t, want.Nemesis, got.Nemesis)
		require.Equal(t, text, terse.EDN(t, got))
		terse.RequireWarnings(t, got)

		// A stream has no size to reserve room by.
		streamed, err := history.Decode(t.Context(), iotest.HalfReader(strings.NewReader(text)), history.ReadOptions{Keys: modeOf(want)})
		require.NoError(t, err)
		require.Equal(t, got, streamed)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// afterHistory is a reader that gives several chunks of events, and then calls read.
func afterHistory(read readerFunc) io.Reader {
	return io.MultiReader(strings.NewReader(strings.Repeat(terse.Events("0 :invoke :write 1 | 0 :ok :write 1"), 3000)), read)
}

func TestDecodeReturnsWhenItsContextEnds(t *testing.T) {
	cause := errors.New("time is up")
	ctx, cancel := context.WithCancelCause(t.Context())
	stalled := make(chan struct{})
	defer close(stalled)
	h, err := history.Decode(ctx, afterHistory(func([]byte) (int, error) {
		cancel(cause)
		<-stalled
		return 0, io.EOF
	}), history.ReadOptions{})
	assert.Nil(t, h)
	require.ErrorIs(t, err, cause)

	_, err = history.Decode(ctx, strings.NewReader(sampleFile(t, "clean.edn")), history.ReadOptions{})
	require.ErrorIs(t, err, cause)
}

func TestAFailureToReadIsNotTheEndOfTheHistory(t *testing.T) {
	failure := errors.New("the disk is gone")
	_, err := history.Decode(t.Context(), afterHistory(func([]byte) (int, error) { return 0, failure }), history.ReadOptions{})
	require.ErrorIs(t, err, failure)
	assert.ErrorContains(t, err, "line 6001: ")
}

func TestAPanicInAWorkerIsAnInternalError(t *testing.T) {
	explode := readerFunc(func([]byte) (int, error) { panic("boom") })
	for _, r := range []io.Reader{explode, afterHistory(explode)} {
		_, err := history.Decode(t.Context(), r, history.ReadOptions{})
		require.ErrorIs(t, err, limit.ErrInternal)
		assert.ErrorContains(t, err, "boom")
	}
}
