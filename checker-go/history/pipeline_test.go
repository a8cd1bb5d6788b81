package history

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

	"sop.example/sop/checker-go/internal/limit"
)

// randomHistory has every kind of operation and outcome, on values that value makes.
func randomHistory(t testing.TB, seed uint64, ops int, keyed bool, value func(*rand.Rand) string) *History {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	b := NewBuilder(keyed)
	pick := func() Value {
		v, err := b.Values().Parse(value(random))
		require.NoError(t, err)
		return v
	}
	const clients = 10
	var open [clients]struct {
		id   int
		kind Kind
		busy bool
	}
	for now := int64(0); ops > 0; now += 1 + random.Int64N(1e6) {
		process := random.IntN(clients)
		c := &open[process]
		if c.busy = !c.busy; c.busy {
			var err error
			c.kind = Kind(random.IntN(3))
			c.id, err = b.Invoke(Call{
				Process: Int(int64(process)), Key: Int(random.Int64N(5)), Kind: c.kind,
				Read: pick(), Wrote: pick(), WroteTag: Int(now), Final: random.IntN(200) == 0, Time: now,
			})
			require.NoError(t, err)
			ops--
			continue
		}
		result := Result{Read: pick(), ReadTag: Int(random.Int64N(now)), Missed: c.kind == CAS && random.IntN(4) == 0, Time: now}
		if random.IntN(10) == 0 {
			result.Outcome = Outcome(random.IntN(3))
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
	shapes := []string{"%d", "-%d", ":k%d", `"s %d"`, `"é\n%d"`, "%d.5", "[%d 1]", "[1 [%d nil]]", "[%d 2 3]", "#{%d}", "{:a %d}"}
	return fmt.Sprintf(shapes[random.IntN(len(shapes))], random.IntN(20))
}

func asEDN(t testing.TB, h *History) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, h.WriteEDN(&text))
	return text.String()
}

func modeOf(h *History) KeyMode {
	if h.Keyed {
		return KeysTuple
	}
	return KeysSingle
}

func TestWhatIsWrittenIsReadBack(t *testing.T) {
	for seed := range uint64(6) {
		want := randomHistory(t, seed, 1000, seed%2 == 0, anyValue)
		text := asEDN(t, want)
		got := mustDecode(t, text, modeOf(want))
		require.Equal(t, summary(want), summary(got))
		require.Equal(t, want.Nemesis, got.Nemesis)
		require.Equal(t, text, asEDN(t, got))
		requireWarnings(t, got)

		// A stream has no size to reserve room by.
		streamed, err := Decode(t.Context(), iotest.HalfReader(strings.NewReader(text)), ReadOptions{Keys: modeOf(want)})
		require.NoError(t, err)
		require.Equal(t, got, streamed)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// afterHistory is a reader that gives several chunks of events, and then calls read.
func afterHistory(read readerFunc) io.Reader {
	return io.MultiReader(strings.NewReader(strings.Repeat(events("0 :invoke :write 1 | 0 :ok :write 1"), 3000)), read)
}

func TestDecodeReturnsWhenItsContextEnds(t *testing.T) {
	cause := errors.New("time is up")
	ctx, cancel := context.WithCancelCause(t.Context())
	stalled := make(chan struct{})
	defer close(stalled)
	h, err := Decode(ctx, afterHistory(func([]byte) (int, error) {
		cancel(cause)
		<-stalled
		return 0, io.EOF
	}), ReadOptions{})
	assert.Nil(t, h)
	require.ErrorIs(t, err, cause)

	_, err = Decode(ctx, strings.NewReader(sampleFile(t, "clean.edn")), ReadOptions{})
	require.ErrorIs(t, err, cause)
}

func TestAFailureToReadIsNotTheEndOfTheHistory(t *testing.T) {
	failure := errors.New("the disk is gone")
	_, err := Decode(t.Context(), afterHistory(func([]byte) (int, error) { return 0, failure }), ReadOptions{})
	require.ErrorIs(t, err, failure)
	assert.ErrorContains(t, err, "line 6001: ")
}

func TestAPanicInAWorkerIsAnInternalError(t *testing.T) {
	explode := readerFunc(func([]byte) (int, error) { panic("boom") })
	for _, r := range []io.Reader{explode, afterHistory(explode)} {
		_, err := Decode(t.Context(), r, ReadOptions{})
		require.ErrorIs(t, err, limit.ErrInternal)
		assert.ErrorContains(t, err, "boom")
	}
}

func TestTheFastPathTakesOrdinaryEvents(t *testing.T) {
	for _, text := range []string{
		"{:index 3, :time 10, :type :ok, :process 0, :f :cas, :value [:x [1 2]], :tstag [nil 7], :node \"n1\"}",
		"#jepsen.history.Op{:type :fail\n :process 0\n :f :cas\n :value [1 2]\n :observed nil}",
		`{"process": 0, "type": "invoke", "f": "read", "value": ["x", null]}`,
		"[3  :ok :write 1234567890123]",
	} {
		var p parser
		p.reset()
		assert.Len(t, text, p.quickEvent([]byte(text), 0))
	}
	assert.True(t, new(parser).quickRow([]byte("12\t:ok\t:cas\t[0 [1 2]]"), absent))
}
