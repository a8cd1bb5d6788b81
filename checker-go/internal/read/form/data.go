package form

import (
	"bytes"
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// parseData reads EDN or JSON.
func (p *Parser) parseData(text []byte, last bool) {
	quick := !p.generalOnly && !p.rows && p.mapped == nil && p.unit == 0
	for i := 0; ; {
		for ; i < len(text) && syntax.IsBlank(text[i]); i++ {
			if text[i] == '\n' {
				p.Lines++
			}
		}
		if quick && p.isUsual() && follows(text, i, "{:index ") {
			if end := p.jepsenLines(text, i); end > i {
				i = end
				continue
			}
		}
		if i == len(text) || len(p.Events) >= p.room {
			p.Rest = text[i:]
			return
		}
		if quick {
			if end := p.quickEvent(text, i); end != giveUp {
				i = end
				continue
			}
		}
		// An event must end within the limit, however much text is at hand.
		form := text[i:min(len(text), i+MaxEventSize)]
		s := syntax.Scanner{Text: form, Partial: !last || i+len(form) < len(text)}
		switch err := p.topForm(&s); {
		case err == nil:
			p.Lines += countLines(form[:s.Pos])
			i += s.Pos
			continue
		case errors.As(err, &p.Err):
		case !errors.Is(err, syntax.ErrCut) || !s.Partial:
			p.Err = malformed(err)
		case len(form) == MaxEventSize:
			p.Err = eventTooLarge()
		default:
			p.Rest = form
		}
		return
	}
}

// topForm reads an event, or one of the things that may stand between two.
func (p *Parser) topForm(s *syntax.Scanner) error {
	if skipped, err := s.SkipIgnored(); skipped || err != nil {
		return err
	}
	if s.At(syntax.ByteOrderMark) { // Files that were joined keep theirs.
		s.Pos += len(syntax.ByteOrderMark)
		return nil
	}
	c := s.Text[s.Pos]
	if c == '#' && !s.At("#{") {
		// A record's tag, as in #jepsen.history.Op{...}.
		if _, err := s.Token(); err != nil {
			return err
		}
		if next, err := s.Peek(); err != nil {
			return err
		} else if next == '{' {
			return p.mapEvent(s)
		}
		s.Pos = 0
	}
	switch c {
	case '{':
		return p.mapEvent(s)
	case '[', '(':
		if isEvent, err := isVectorEvent(*s); err != nil {
			return err
		} else if isEvent {
			return p.vectorEvent(s)
		}
		if len(p.Events) > 0 {
			// Only the first thing in a history may open it. The mark will be
			// refused, and to go on into [[[[ would scan the same text again and again.
			p.room = 0
		}
		fallthrough
	case ']', ')', '}':
		p.mark(event.BracketMark, int64(c))
		s.Pos++
		return nil
	}
	form, err := s.Form()
	if err != nil {
		return err
	}
	return &event.Error{
		Cause:  fmt.Sprintf("`%s` is not an event", syntax.Excerpt(form)),
		Advice: "remove it, or put ; before it to make it a comment",
	}
}

// isVectorEvent tells [process type f value] from a vector of events. A process
// may be named by a collection, so that takes the second element.
func isVectorEvent(s syntax.Scanner) (bool, error) {
	s.Pos++
	c, err := s.Peek()
	if err != nil || !opensEvent(c) {
		return !syntax.IsCloser(c), err
	}
	if err = s.Skip(); err == nil {
		c, err = s.Peek()
	}
	if s.Partial && errors.Is(err, syntax.ErrCut) || errors.Is(err, syntax.ErrDeep) {
		return false, err
	}
	// Any other error is the first event's own, and is reported at its line.
	return err == nil && (c == ':' || c == '"'), nil
}

func (p *Parser) vectorEvent(s *syntax.Scanner) error {
	r := p.newRecord(false)
	r.isRow = false
	columns := []field{processField, typeField, fField, valueField}
	closer := syntax.Closer(s.Text[s.Pos])
	s.Pos++
	for i := 0; ; i++ {
		if more, err := s.More(closer); err != nil {
			return err
		} else if !more {
			break
		}
		// An error may follow the columns, so look in its place and the next.
		if extra := i - len(columns); (extra == 0 || extra == 1) && beginsVectorEvent(*s) {
			return notClosed(closer)
		}
		form, err := s.Form()
		if err != nil {
			return err
		}
		if i < len(columns) {
			r.fields[columns[i]] = form
		}
	}
	r.json = hasPrefix(r.fields[typeField], `"`)
	return p.emitRecord(r)
}

// beginsVectorEvent finds the next event where an error was expected. Without
// this, one missing bracket would swallow the rest of the history.
func beginsVectorEvent(s syntax.Scanner) bool {
	if !s.At("[") && !s.At("(") {
		return false
	}
	s.Pos++
	_ = s.Skip()
	typ, _ := s.Form()
	f, _ := s.Form()
	_, isType := event.TypeNamed(syntax.Name(typ))
	_, isKind := event.VerbNamed(syntax.Name(f))
	return isType && isKind
}

func notClosed(closer byte) *event.Error {
	return &event.Error{
		Cause:  fmt.Sprintf("this event is cut off: the next one begins before its %c", closer),
		Advice: "mend it, or export the history again",
	}
}

func (p *Parser) mapEvent(s *syntax.Scanner) error {
	r, err := p.mapRecord(s)
	if err != nil {
		return err
	}
	return p.emitRecord(r)
}

func (p *Parser) mapRecord(s *syntax.Scanner) (*record, error) {
	s.Pos++
	r := p.newRecord(startsJSONMember(*s))
	s.JSON = r.json
	return r, members(s, func(name, value []byte) error {
		c := p.column(nil, syntax.Name(name))
		if c.rank == exactRank && name[0] != ':' && !r.json {
			c.rank = quotedRank
		}
		return r.set(c, nil, syntax.Name(name), value)
	})
}

// members visits the rest of a map.
func members(s *syntax.Scanner, visit func(name, value []byte) error) error {
	for {
		if more, err := s.More('}'); !more {
			return err
		}
		name, err := s.Form()
		if err != nil {
			return err
		}
		if name[0] == '{' {
			return notClosed('}')
		}
		value, err := s.Form()
		if err == nil {
			err = visit(name, value)
		}
		if err != nil {
			return err
		}
	}
}

// startsJSONMember tells JSON's "type":"ok" from EDN's "type" :ok.
func startsJSONMember(s syntax.Scanner) bool {
	if s.SkipBlanks(); !s.At(`"`) || s.Skip() != nil {
		return false
	}
	if s.At(":") {
		return true
	}
	s.SkipBlanks()
	token, _ := s.Token()
	if len(token) > 1 && token[0] == ':' {
		c := token[1]
		return c == '-' || '0' <= c && c <= '9' || string(token) == ":null" || string(token) == ":true" || string(token) == ":false"
	}
	return string(token) == ":"
}

func countLines(text []byte) int { return bytes.Count(text, []byte("\n")) }
