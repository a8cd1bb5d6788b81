package wording_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/wording"
)

func words(model string, keyed bool) wording.Words {
	h := &history.History{Values: new(history.Values), Keyed: keyed, Keys: []history.Value{history.Int(1)}, Functions: []string{"take"}}
	return wording.Words{History: h, Model: model, Shorten: func(edn string) string { return edn }}
}

func parse(t *testing.T, w wording.Words, edn string) history.Value {
	t.Helper()
	v, err := w.History.Values.Parse(edn)
	require.NoError(t, err)
	return v
}

func TestEachTypeHasItsOwnWords(t *testing.T) {
	one, two := history.Int(1), history.Int(2)
	for _, c := range []struct {
		model        string
		op           history.Op
		plain, keyed string
	}{
		{"register", history.Op{Kind: history.CAS, Read: one, Wrote: two}, "cas 1→2", "cas k1=1→2"},
		{"register", history.Op{Kind: history.Delete}, "delete", "delete k1"},
		{"register", history.Op{Kind: history.Read, Outcome: history.Indeterminate}, "read ?", "read k1=?"},
		{"mutex", history.Op{Kind: history.Acquire, Wrote: history.Held}, "acquire", "acquire k1"},
		{"set", history.Op{Kind: history.Remove, Wrote: two}, "remove 2", "remove 2 from k1"},
		{"string", history.Op{Kind: history.Read}, "get nil", "get k1=nil"},
		{"queue", history.Op{Kind: history.Enqueue, Wrote: two}, "enqueue 2", "enqueue 2 to k1"},
		{"queue", history.Op{Kind: history.Dequeue}, "dequeue: empty", "dequeue k1: empty"},
		{"queue", history.Op{Kind: history.Dequeue, Outcome: history.Indeterminate}, "dequeue ?", "dequeue ? from k1"},
		{"queue", history.Op{Kind: history.Dequeue, Drained: true, Read: two}, "drain 2", "drain 2 from k1"},
		{"table", history.Op{Kind: history.Step, Wrote: one, Read: two}, "take 1 → 2", "take k1 1 → 2"},
	} {
		assert.Equal(t, c.plain, words(c.model, false).Action(&c.op))
		assert.Equal(t, c.keyed, words(c.model, true).Action(&c.op))
	}
}

func TestAnExcerptKeepsWhatIsWanted(t *testing.T) {
	w := words("list", false)
	for _, c := range []struct {
		result string
		wanted []string
		want   wording.Excerpt
	}{
		{"[5 6 7 8 9]", []string{"9", "7", "3"}, wording.Excerpt{EDN: "[7 9]", Omitted: 3, Text: "[… 7 … 9] without 3"}},
		{"#{1 2}", []string{"3"}, wording.Excerpt{EDN: "#{}", Omitted: 2, Text: "#{…} without 3"}},
		{`"ααα-ββ-γγγ"`, []string{`"ββ"`, `"δ"`}, wording.Excerpt{EDN: `"ββ"`, Omitted: 8, Text: `"…ββ…" without "δ"`}},
	} {
		assert.Equal(t, c.want, w.Excerpt(parse(t, w, c.result), c.wanted))
	}
}

func TestADifferenceNamesWhatChanged(t *testing.T) {
	w := words("list", false)
	for _, c := range [][3]string{
		{"[1 2 3]", "[1 3 4 4]", "gained 4 and 4; lost 2"},
		{"nil", "[1 2 3 4 5 6]", "gained 1, 2, 3 and 3 more"},
		{"[1 2]", "[2 1]", "the same elements in another order"},
		{`"aα"`, `"aβc"`, `gained "βc"; lost "α"`},
	} {
		assert.Equal(t, c[2], w.Difference(parse(t, w, c[0]), parse(t, w, c[1])))
	}
}
