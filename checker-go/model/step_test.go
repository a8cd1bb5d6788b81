package model_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/terse"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/sop"
)

// answer returns the answer for linearizability, or the error.
func answer(t *testing.T, events string, table *model.Type, semantics sop.Semantics) string {
	t.Helper()
	h, err := history.Decode(t.Context(), strings.NewReader(terse.Events(events)), history.ReadOptions{Model: semantics.Model})
	require.NoError(t, err)
	if table != nil {
		h.Definition = table
	}
	v, err := sop.Check(t.Context(), h, sop.Options{Semantics: semantics})
	if err != nil {
		return err.Error()
	}
	return v.Valid.String()
}

func TestMultiRegister(t *testing.T) {
	const (
		writeBoth = "0 :invoke :txn [[:write :x 1] [:write :y 1]] | "
		wroteBoth = writeBoth + "0 :ok :txn [[:write :x 1] [:write :y 1]] | "
		read      = "1 :invoke :txn [[:read :x nil] [:read :y nil]] | 1 :ok :txn "
		readOwn   = "0 :invoke :txn [[:write :x 1] [:read :x nil]] | 0 :ok :txn "
	)
	for _, c := range []struct {
		events, want string
		semantics    sop.Semantics
	}{
		{events: wroteBoth + read + "[[:read :x 1] [:read :y 1]]", want: "holds"},
		{events: writeBoth + read + "[[:read :x nil] [:read :y nil]]", want: "holds"},
		{events: writeBoth + read + "[[:read :x 1] [:read :y nil]]", want: "violated"},
		{events: writeBoth + read + "[[:read :x 1] [:read :y nil]]", want: "holds", semantics: sop.Semantics{IgnoreNilReads: true}},
		{events: read + "[[:read :x 0] [:read :y nil]]", want: "violated"},
		{events: read + "[[:read :x 0] [:read :y nil]]", want: "holds", semantics: sop.Semantics{Initial: "{:x 0}"}},
		{events: read + "[[:read :x 0] [:read :y nil]]", want: "is not a map", semantics: sop.Semantics{Initial: "0"}},
		{events: readOwn + "[[:write :x 1] [:read :x 1]]", want: "holds"},
		{events: readOwn + "[[:write :x 1] [:read :x nil]]", want: "violated"},
		// What a transaction without an answer read is not known.
		{events: wroteBoth + "0 :invoke :txn [[:read :x nil] [:write :x 2]] | " + read + "[[:read :x 2] [:read :y 1]]", want: "holds"},
	} {
		assert.Contains(t, answer(t, c.events, nil, c.semantics), c.want, c.events)
	}
}

func TestTable(t *testing.T) {
	// A coin lands either way, and a look tells which.
	coin, err := model.ParseTable([]byte(`{:initial 0 :transitions [
		{:f :toss :value nil    :steps [[0 1] [0 2] [1 1] [1 2] [2 1] [2 2]]}
		{:f :look :value nil    :steps [[0 0] [1 1] [2 2]]}
		{:f :look :value :heads :steps [[1 1]]}
		{:f :look :value [1 2]  :steps [[2 2]]}]}`))
	require.NoError(t, err)
	const (
		toss  = "0 :invoke :toss nil | 0 :ok :toss nil | "
		heads = "1 :invoke :look nil | 1 :ok :look :heads"
		tails = "1 :invoke :look nil | 1 :ok :look (1 2)"
	)
	for events, want := range map[string]string{
		heads:                               "violated",
		toss + heads:                        "holds",
		toss + tails:                        "holds",
		toss + heads + " | " + tails:        "violated",
		toss + heads + " | " + toss + tails: "holds",
		toss + heads + " | 2 :invoke :toss nil | " + tails: "holds",
		toss + heads + " | 2 :invoke :look nil | " + tails: "violated",
		"0 :invoke :look nil | 0 :ok :look :edge":          "has no entry for its :value, :edge",
	} {
		assert.Contains(t, answer(t, events, coin, sop.Semantics{Model: "table"}), want, events)
	}
	assert.Contains(t, answer(t, heads, nil, sop.Semantics{Model: "table"}), "give --transitions FILE")
}

func TestParseTableSaysWhatIsWrong(t *testing.T) {
	const start = "{:initial 0 :transitions "
	for text, want := range map[string]string{
		"":                                     "there is no value",
		"[]":                                   "[] is not a map",
		"{:initial 0}":                         ":transitions is missing",
		"{:initial :a :transitions []}":        ":initial must be an integer",
		start + "[] :final 1}":                 "the key :final is not one of",
		start + "[{:f :a :steps []}]}":         "transition 0: :value is missing",
		start + "[{:f :a :value 1 :steps 2}]}": ":steps must be a vector",
		start + "[{:f :a :value 1 :steps [[1]]}]}":                        "the step [1] is not two integers",
		start + "[{:f :a :value 1 :steps []} {:f a :value 1 :steps []}]}": "transition 1 repeats :f :a with :value 1",
	} {
		_, err := model.ParseTable([]byte(text))
		assert.ErrorContains(t, err, want, text)
	}
}
