package random

import (
	"cmp"
	"slices"
	"time"

	"sop.example/sop/checker-go/history"
)

// A Span is an operation on a timeline, in milliseconds.
type Span struct {
	Call       history.Call
	Result     history.Result
	Start, End int
	Unfinished bool
}

// Record gives the spans' events to a builder in order of time.
func Record(builder *history.Builder, spans []*Span) *history.History {
	type event struct{ at, span int }
	var events []event
	for i, s := range spans {
		if events = append(events, event{s.Start, i}); !s.Unfinished {
			events = append(events, event{s.End, i})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.at, b.at) })
	ids := map[int]int{}
	for _, e := range events {
		s, at := spans[e.span], int64(e.at)*int64(time.Millisecond)
		if id, begun := ids[e.span]; begun {
			s.Result.Time = at
			must(0, builder.Complete(id, s.Result))
		} else {
			s.Call.Time = at
			ids[e.span] = must(builder.Invoke(s.Call))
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

// Disturb may put gaps in :index, and set :time against the order of the lines.
func (d Dice) Disturb(h *history.History) {
	stride := Pick[int64](d, 1, 1, 3)
	for i := range h.Ops {
		h.Ops[i].Index *= stride
	}
	d.Jitter(h, Pick(d, 0, 0, 0, 15))
}

// Jitter delays each event's :time by up to so many milliseconds.
func (d Dice) Jitter(h *history.History, milliseconds int) {
	for i := range h.Ops {
		op := &h.Ops[i]
		op.StartTime += int64(d.IntN(milliseconds+1)) * int64(time.Millisecond)
		if op.End != history.Never {
			op.EndTime += int64(d.IntN(milliseconds+1)) * int64(time.Millisecond)
		}
	}
}
