// Package sessions spells register histories in one line, and makes them the
// input of a strategy.
package sessions

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/certify"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Parse reads "w x 1, cas x 1 2 | r x 2, final x 1, w x 3 ?". A bar begins a new
// process, and a question mark makes an update indeterminate. Each operation ends
// before the next begins, so its ID is its place in the line.
func Parse(t testing.TB, line string) *history.History {
	t.Helper()
	builder := history.NewBuilder(true)
	value := func(text string) history.Value {
		v, err := builder.Values().Parse(text)
		require.NoError(t, err)
		return v
	}
	var spans []*random.Span
	for process, session := range strings.Split(line, "|") {
		for op := range strings.SplitSeq(session, ",") {
			op, timedOut := strings.CutSuffix(strings.TrimSpace(op), " ?")
			words := strings.SplitN(op, " ", 3)
			require.Len(t, words, 3, op)
			s := &random.Span{Start: 2*len(spans) + 1, End: 2*len(spans) + 2}
			s.Call = history.Call{Process: history.Int(int64(process)), Key: value(":" + words[1]), Final: words[0] == "final"}
			switch from, to, _ := strings.Cut(words[2], " "); words[0] {
			case "w":
				s.Call.Kind, s.Call.Wrote = history.Write, value(words[2])
			case "cas":
				s.Call.Kind, s.Call.Read, s.Call.Wrote = history.CAS, value(from), value(to)
			default:
				s.Result.Read = value(words[2])
			}
			if spans = append(spans, s); timedOut {
				s.Result.Outcome = history.Indeterminate
			}
		}
	}
	return random.Record(builder, spans)
}

// Input returns the first round's input, with a budget of one share.
func Input(t testing.TB, h *history.History, levelName string, resolve verdict.Resolution) *strategy.Input {
	t.Helper()
	p, err := problem.Compile(h, verdict.Semantics{Resolve: resolve})
	require.NoError(t, err)
	effort := limit.Effort{Context: t.Context(), Memory: limit.Memory(0)}
	return &strategy.Input{Problem: p, Level: level.MustParse(levelName), Effort: effort, Budget: effort.Budget(len(p.Ops))}
}

// A Case is a history, and what a strategy should make of it.
type Case struct {
	Name, Level, Line string
	Resolve           verdict.Resolution
	Want              verdict.Validity
	// Suspects, if any, are all that the outcome should have.
	Suspects []problem.ID
}

// Check runs a strategy on each case, and certifies the orderings that it finds.
func Check(t *testing.T, run func(*strategy.Input) problem.Outcome, cases []Case) {
	t.Helper()
	for _, c := range cases {
		t.Run(c.Name, func(t *testing.T) {
			in := Input(t, Parse(t, c.Line), c.Level, c.Resolve)
			outcome := run(in)
			RequireAnswer(t, in, c.Want, outcome)
			if c.Suspects != nil {
				require.ElementsMatch(t, c.Suspects, outcome.Suspects)
			}
		})
	}
}

// RequireAnswer requires an answer, and certifies it if it is an ordering.
func RequireAnswer(t testing.TB, in *strategy.Input, want verdict.Validity, outcome problem.Outcome) {
	t.Helper()
	require.Equal(t, want.String(), outcome.Valid.String())
	if want == verdict.Holds {
		require.NoError(t, certify.Check(t.Context(), in.Problem, in.Level, outcome.Ordering))
	}
}
