package conformance

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
)

// A span is an operation on a timeline, in milliseconds.
type span struct {
	call       history.Call
	result     history.Result
	start, end int
	unfinished bool
}

// record gives the spans' events to a builder in order of time.
func record(builder *history.Builder, spans []*span) *history.History {
	type event struct{ at, span int }
	var events []event
	for i, s := range spans {
		if events = append(events, event{s.start, i}); !s.unfinished {
			events = append(events, event{s.end, i})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	ids := map[int]int{}
	for _, e := range events {
		s, at := spans[e.span], int64(e.at)*int64(time.Millisecond)
		if id, begun := ids[e.span]; begun {
			s.result.Time = at
			must(0, builder.Complete(id, s.result))
		} else {
			s.call.Time = at
			ids[e.span] = must(builder.Invoke(s.call))
		}
	}
	return builder.History()
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// newSpan makes a write (W), a CAS (C) of "from to", a read (R) or a final read (F).
func newSpan(values *history.Values, kind, key, value string) *span {
	s := &span{call: history.Call{Key: must(values.Parse(":" + key)), Final: kind == "F"}}
	switch kind {
	case "W":
		s.call.Kind, s.call.Wrote = history.Write, must(values.Parse(value))
	case "C":
		from, to, _ := strings.Cut(value, " ")
		s.call.Kind, s.call.Read, s.call.Wrote = history.CAS, must(values.Parse(from)), must(values.Parse(to))
	default:
		s.result.Read = must(values.Parse(value))
	}
	return s
}

var spanPattern = regexp.MustCompile(`^\s*([WCRF]) (\w+) (.+) @(\d+)-(\d*)\s*$`)

// timeline reads one row for each client, such as "c: W x 1 @0-12; R y #{1 2} @15-20".
// A span with no end is unfinished.
func timeline(t *testing.T, rows ...string) *history.History {
	t.Helper()
	builder := history.NewBuilder(true)
	var spans []*span
	for _, row := range rows {
		client, ops, _ := strings.Cut(row, ":")
		for op := range strings.SplitSeq(ops, ";") {
			match := spanPattern.FindStringSubmatch(op)
			require.NotNil(t, match, "cannot read %q", op)
			s := newSpan(builder.Values(), match[1], match[2], match[3])
			s.call.Process = must(builder.Values().Parse(":" + client))
			s.start, s.end = must(strconv.Atoi(match[4])), must(strconv.Atoi(cmp.Or(match[5], "0")))
			s.unfinished = match[5] == ""
			spans = append(spans, s)
		}
	}
	return record(builder, spans)
}
