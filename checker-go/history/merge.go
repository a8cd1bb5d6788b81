package history

import (
	"errors"
	"io"
	"slices"
)

// A merger hands the events of each chunk, in order, to the assembler.
//
// A chunk is parsed on the guess that it begins between two events. When the
// one before ends inside an event, the guess was wrong, and the merger parses
// the two again as one.
type merger struct {
	*assembler
	parser parser
	// carried is text that begins with an unfinished event. It is parsed again
	// when it has doubled, so that a long event takes linear time.
	carried []byte
	retryAt int
	// lines counts those before the text that is not yet merged.
	lines int
	// size is the length of the whole text, or 0. Of that, seen is merged or
	// carried, and the last event of an operation was near lastOp.
	size, seen, lastOp int64
}

// merge returns io.EOF when c was the last chunk, and nothing was wrong.
func (m *merger) merge(c *chunk) error {
	m.seen += int64(len(c.text))
	var refusal *Error
	if len(m.carried) == 0 {
		refusal = m.accept(&c.batch)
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

func (m *merger) reparse(c *chunk) *Error {
	if len(m.carried)+len(c.text) > cap(m.carried) {
		m.carried = slices.Grow(m.carried, max(len(c.text), m.retryAt+len(c.text)-len(m.carried)))
	}
	if m.carried = append(m.carried, c.text...); len(m.carried) < m.retryAt && c.ended == nil {
		return nil
	}
	// What follows a long event may be as long, so take its events in batches.
	const room = 4096
	for text := m.carried; ; text = m.parser.rest {
		m.parser.parse(text, errors.Is(c.ended, io.EOF), room)
		if m.parser.err != nil || len(m.parser.events) < room {
			return m.accept(&m.parser.batch)
		}
		if refusal := m.assemble(&m.parser.batch); refusal != nil {
			return refusal
		}
	}
}

// accept takes a batch's events, and carries its rest.
func (m *merger) accept(b *batch) *Error {
	refusal := m.assemble(b)
	m.carried = append(m.carried[:0], b.rest...)
	m.retryAt = min(2*len(m.carried), maxEventSize)
	return refusal
}

func (m *merger) assemble(b *batch) *Error {
	m.reserve(len(b.events) / 2)
	for i := range b.events {
		e := &b.events[i]
		e.line += m.lines + 1
		if e.typ <= invokeEvent {
			m.lastOp = m.seen
		}
		if e.has(hasText) {
			b.intern(e, m.values)
		}
		if refusal := m.add(e, b.faults); refusal != nil {
			return refusal
		}
	}
	if b.err != nil {
		b.err.Line += m.lines + 1
		return b.err
	}
	m.lines += b.lines
	return nil
}

// reserve makes room for all the operations that the size of the file promises,
// so that they are written once and never moved. It trusts the promise only in
// proportion to what has come so far.
func (m *merger) reserve(coming int) {
	const trust, margin = 128, 1.03
	ops := &m.builder.ops
	if m.seen > m.size || ops.spare() >= coming {
		return
	}
	soFar := float64(ops.count + len(m.sample)/2 + coming)
	growth := float64(m.size) / float64(m.seen)
	// The odd step comes first, so that the last move is of few operations.
	for growth > trust {
		growth /= trust
	}
	ops.reserve(max(int(soFar*growth*margin), ops.count+ops.count/4) + coming)
}
