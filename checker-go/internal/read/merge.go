package read

import (
	"errors"
	"fmt"
	"io"
	"slices"

	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/form"
	"sop.example/sop/checker-go/internal/read/intern"
)

// maxGap is the limit for the text between one operation's event and the next.
const maxGap = 128 << 20

func gapTooLarge() *event.Error {
	return &event.Error{
		Cause:  fmt.Sprintf("there is no operation in %d MiB of text, which is the limit", maxGap>>20),
		Advice: "check that this is a history, and take out what is not",
	}
}

// A merger hands the events of each chunk, in order, to the assembler.
//
// A chunk is parsed on the guess that it begins between two events. When the
// one before ends inside an event, the guess was wrong, and the merger parses
// the two again as one.
type merger struct {
	*assemble.Assembler
	sink   assemble.Sink
	values *intern.Table
	parser form.Parser
	// carried is text that begins with an unfinished event. It is parsed again
	// when it has doubled, so that a long event takes linear time.
	carried []byte
	retryAt int
	// lines counts those before the text that is not yet merged.
	lines int
	// size is the length of the whole text, or 0. Of that, seen is merged or
	// carried, and the last event of an operation was near lastOp.
	size, seen, lastOp int64
	mapped             uint32
	reserved           int
}

// merge returns io.EOF when c was the last chunk, and nothing was wrong.
func (m *merger) merge(c *chunk) error {
	m.seen += int64(len(c.text))
	var refusal *event.Error
	if len(m.carried) == 0 {
		refusal = m.accept(&c.Batch)
	} else {
		refusal = m.reparse(c)
	}
	switch {
	case refusal != nil:
		return refusal
	case errors.Is(c.ended, io.EOF):
		return io.EOF
	case c.ended != nil:
		refusal = readFailure(c.ended)
	case m.seen-m.lastOp > maxGap:
		refusal = gapTooLarge()
	default:
		return nil
	}
	refusal.Line = m.lines + 1
	return refusal
}

func (m *merger) finish() error {
	if refusal := m.parser.CheckMapped(m.mapped); refusal != nil && m.Count() > 0 {
		return refusal
	}
	return m.Finish()
}

func (m *merger) reparse(c *chunk) *event.Error {
	if len(m.carried)+len(c.text) > cap(m.carried) {
		m.carried = slices.Grow(m.carried, max(len(c.text), m.retryAt+len(c.text)-len(m.carried)))
	}
	if m.carried = append(m.carried, c.text...); len(m.carried) < m.retryAt && c.ended == nil {
		return nil
	}
	// What follows a long event may be as long, so take its events in batches.
	const room = 4096
	for text := m.carried; ; text = m.parser.Rest {
		m.parser.Parse(text, errors.Is(c.ended, io.EOF), room)
		if m.parser.Err != nil || len(m.parser.Events) < room {
			return m.accept(&m.parser.Batch)
		}
		if refusal := m.addEvents(&m.parser.Batch); refusal != nil {
			return refusal
		}
	}
}

// accept takes a batch's events, and carries its rest.
func (m *merger) accept(b *event.Batch) *event.Error {
	refusal := m.addEvents(b)
	m.carried = append(m.carried[:0], b.Rest...)
	m.retryAt = min(2*len(m.carried), form.MaxEventSize)
	return refusal
}

func (m *merger) addEvents(b *event.Batch) *event.Error {
	m.reserve(len(b.Events) / 2)
	for i := range b.Events {
		e := &b.Events[i]
		e.Line += m.lines + 1
		if e.Type <= event.Invoke {
			m.lastOp = m.seen
		}
		b.Intern(e, m.values)
		if refusal := m.Add(e, b.Faults); refusal != nil {
			return refusal
		}
	}
	if b.Err != nil {
		b.Err.Line += m.lines + 1
		return b.Err
	}
	m.lines, m.mapped = m.lines+b.Lines, m.mapped|b.Mapped
	return nil
}

// reserve makes room for all the operations that the size of the file promises,
// so that they are written once and never moved. It trusts the promise only in
// proportion to what has come so far.
func (m *merger) reserve(coming int) {
	const trust, margin = 128, 1.03
	count := m.Count()
	if m.seen > m.size || count+coming <= m.reserved {
		return
	}
	soFar := float64(count + coming)
	growth := float64(m.size) / float64(m.seen)
	// The odd step comes first, so that the last move is of few operations.
	for growth > trust {
		growth /= trust
	}
	m.reserved = max(int(soFar*growth*margin), count+count/4) + coming
	m.sink.Reserve(m.reserved)
}
