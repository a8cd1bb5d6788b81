package form

import (
	"bytes"
	"errors"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// recognizeRows finds EDN or JSON whose first operation has its own call or
// return time, and is no invocation.
func recognizeRows(f *Format, head []byte, partial bool) recognition {
	if recognizeData(f, head, partial) != yes {
		return no
	}
	p, s := Parser{Format: f}, syntax.Scanner{Text: head, Partial: partial}
	for {
		c, err := s.Peek()
		switch {
		case err != nil:
		case c == '[' || c == '(':
			if s.Pos++; s.At("[") {
				return no
			}
		case c == '#':
			_, err = s.Token()
		case c != '{':
			return no
		default:
			var r *record
			inner := s
			r, err = p.mapRecord(&inner)
			if s.Pos = inner.Pos; err != nil || p.mayBeFault(r) {
				break
			}
			if f.rows = r.hasSpan() && !bytes.EqualFold(syntax.Name(r.fields[typeField]), []byte("invoke")); f.rows {
				return yes
			}
			return no
		}
		if errors.Is(err, syntax.ErrCut) && partial {
			return likely
		} else if err != nil {
			return no
		}
	}
}

func (p *Parser) mayBeFault(r *record) bool {
	_, _, known := p.lookUp(syntax.Name(r.fields[fField]))
	return isNemesis(r.fields[processField]) || !known && r.fields[fField] != nil && string(syntax.Name(r.fields[typeField])) == "info"
}

func recognizeData(_ *Format, head []byte, partial bool) recognition {
	s := syntax.Scanner{Text: head, Partial: partial}
	c, err := s.Peek()
	if errors.Is(err, syntax.ErrCut) {
		return likely
	}
	if first, _, _ := bytes.Cut(head[s.Pos:], []byte("\n")); err != nil || !isRow(first) && startsData(s, c) {
		return yes
	}
	return no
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
		_, isType := event.TypeNamed(syntax.Name(second))
		return errors.Is(err, syntax.ErrCut) || isType || hasPrefix(second, ":")
	}
	return false
}

func opensEvent(c byte) bool { return c == '{' || c == '[' || c == '(' || c == '#' }

func lastForm(text []byte) int {
	const reach = 16 << 10
	if line := lastLine(text); line > 1 && follows(text, line, "{") && bytes.HasSuffix(bytes.TrimRight(text[:line], ",\r\n"), []byte("}")) {
		return line
	}
	for i := len(text) - 1; i > max(0, len(text)-reach); i-- {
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
	return 0
}
