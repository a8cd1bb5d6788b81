package history

import (
	"bytes"
	"errors"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// A format is one way to lay out events in text.
type format uint8

const (
	// dataFormat is EDN or JSON: maps or vectors, alone or in one collection.
	dataFormat format = iota
	// tableFormat is history.txt: an event a line, in columns.
	tableFormat
	// logFormat is those lines behind a logger's prefix, among any others.
	logFormat
)

// detectFormat looks as far into the text as it needs to.
func (s *source) detectFormat() format {
	for {
		found, sure := formatOf(s.head, s.ended == nil)
		if sure || len(s.head) >= maxEventSize/4 {
			return found
		}
		s.lookAhead(3*len(s.head) + 1)
	}
}

func formatOf(head []byte, partial bool) (found format, sure bool) {
	s := syntax.Scanner{Text: head, Partial: partial}
	c, err := s.Peek()
	if err != nil {
		return dataFormat, !partial || !errors.Is(err, syntax.ErrCut)
	}
	first, _, whole := bytes.Cut(head[s.Pos:], []byte("\n"))
	if _, _, ok := splitRow(first); ok {
		return tableFormat, true
	}
	if startsData(s, c) {
		return dataFormat, true
	}
	for line := range bytes.Lines(head) {
		if _, _, ok := splitLogLine(line); ok {
			return logFormat, true
		}
		if _, _, ok := splitRow(line); ok {
			return tableFormat, true
		}
	}
	return logFormat, whole || !partial
}

// startsData tells `[{`, `[0 :invoke` and `#tag{` from a log's `[main] INFO` and
// a table's `# comment`. The scanner is at the first byte, c.
func startsData(s syntax.Scanner, c byte) bool {
	switch c {
	case '{':
		return true
	case '#':
		tag, _ := s.Token()
		next, err := s.Peek()
		return len(tag) > 1 && (err != nil || next == '{')
	case '[', '(':
		s.Pos++
		if c, err := s.Peek(); err != nil || syntax.IsCloser(c) || opensEvent(c) {
			return true
		}
		_ = s.Skip()
		second, err := s.Form()
		_, isType := typeNamed(syntax.Name(second))
		return errors.Is(err, syntax.ErrCut) || isType || hasPrefix(second, ":")
	}
	return false
}

func opensEvent(c byte) bool { return c == '{' || c == '[' || c == '(' || c == '#' }

// lastBoundary guesses where the last event of text begins, or returns the
// length of text. A wrong guess costs only time.
func (f format) lastBoundary(text []byte) int {
	const reach = 16 << 10
	from := max(0, len(text)-reach)
	if f != dataFormat {
		if i := bytes.LastIndexByte(text, '\n'); i >= 0 {
			return i + 1
		}
		return len(text)
	}
	for i := len(text) - 1; i > from; i-- {
		if !opensEvent(text[i]) {
			continue
		}
		before := bytes.TrimRight(text[:i], " ,\t\r\n")
		if len(before) == 0 {
			break
		}
		last, newLine := before[len(before)-1], bytes.IndexByte(text[len(before):i], '\n') >= 0
		if last == '}' || newLine && syntax.IsCloser(last) {
			return i
		}
	}
	return len(text)
}
