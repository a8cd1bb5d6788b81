package conformance

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newSpan makes a write (W), a CAS (C) of "from to", a read (R) or a final read (F).
func newSpan(values *history.Values, kind, key, value string) *random.Span {
	s := &random.Span{Call: history.Call{Key: must(values.Parse(":" + key)), Final: kind == "F"}}
	switch kind {
	case "W":
		s.Call.Kind, s.Call.Wrote = history.Write, must(values.Parse(value))
	case "C":
		from, to, _ := strings.Cut(value, " ")
		s.Call.Kind, s.Call.Read, s.Call.Wrote = history.CAS, must(values.Parse(from)), must(values.Parse(to))
	default:
		s.Result.Read = must(values.Parse(value))
	}
	return s
}

var spanPattern = regexp.MustCompile(`^\s*([WCRF]) (\w+) (.+) @(\d+)-(\d*)\s*$`)

// timeline reads one row for each client, such as "c: W x 1 @0-12; R y #{1 2} @15-20".
// A span with no end is unfinished.
func timeline(t *testing.T, rows ...string) *history.History {
	t.Helper()
	builder := history.NewBuilder(true)
	var spans []*random.Span
	for _, row := range rows {
		client, ops, _ := strings.Cut(row, ":")
		for op := range strings.SplitSeq(ops, ";") {
			match := spanPattern.FindStringSubmatch(op)
			require.NotNil(t, match, "cannot read %q", op)
			s := newSpan(builder.Values(), match[1], match[2], match[3])
			s.Call.Process = must(builder.Values().Parse(":" + client))
			s.Start, s.End = must(strconv.Atoi(match[4])), must(strconv.Atoi(cmp.Or(match[5], "0")))
			s.Unfinished = match[5] == ""
			spans = append(spans, s)
		}
	}
	return random.Record(builder, spans)
}
