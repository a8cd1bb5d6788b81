package form

import (
	"bytes"
	"errors"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A table is history.txt: an event a line, in columns.

func recognizeTable(_ *Format, head []byte, _ bool) recognition {
	for line := range bytes.Lines(head) {
		if isRow(line) {
			return yes
		}
		if _, _, isLogged := splitLogLine(line); isLogged {
			break
		}
	}
	return no
}

func isRow(line []byte) bool {
	_, _, ok := splitRow(line)
	return ok
}

func (p *Parser) parseTable(text []byte, last bool) { p.parseLines(text, last, p.tableLine) }

func (p *Parser) parseLines(text []byte, last bool, parseLine func(line []byte, ended bool) *event.Error) {
	for len(text) > 0 && len(p.Events) < p.room {
		if text[0] == '\n' {
			text = text[1:]
			p.Lines++
			continue
		}
		line, rest, ended := bytes.Cut(text, []byte("\n"))
		if len(line) >= MaxEventSize {
			p.Err = eventTooLarge()
			return
		}
		if !ended && !last {
			break
		}
		if p.Err = parseLine(trimLine(line), ended); p.Err != nil {
			return
		}
		if text = rest; ended {
			p.Lines++
		}
	}
	p.Rest = text
}

func trimLine(line []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte(syntax.ByteOrderMark)))
}

func (p *Parser) tableLine(line []byte, ended bool) *event.Error {
	if len(line) == 0 || line[0] == ';' {
		return nil
	}
	if isRow, refusal := p.row(line, event.Absent, ended); isRow {
		return refusal
	}
	if line[0] == '#' {
		return nil
	}
	if n := len(p.Events); n == 0 || p.Events[n-1].Type != event.StrayMark {
		p.mark(event.StrayMark, 0)
	}
	p.markLookalike(line)
	return nil
}

func isSpace(c byte) bool { return c == ' ' || c == '\t' }

func skipSpace(text []byte) []byte {
	for len(text) > 0 && isSpace(text[0]) {
		text = text[1:]
	}
	return text
}

// nextWord returns the text up to the next space, and what follows that space.
func nextWord(text []byte) (word, rest []byte) {
	i := 0
	for i < len(text) && !isSpace(text[i]) {
		i++
	}
	return text[:i], skipSpace(text[i:])
}

// splitRow returns the process of a line that begins `process :type :f`, and
// the columns after it.
func splitRow(line []byte) (process, rest []byte, ok bool) {
	line = skipSpace(line)
	if process, rest = nextWord(line); len(process) == 0 {
		return nil, nil, false
	}
	if _, numbered := syntax.Integer(process); numbered {
		return process, rest, startsWithType(rest)
	}
	s := syntax.Scanner{Text: line}
	if s.Skip() == nil && s.Pos < len(line) && isSpace(line[s.Pos]) && startsWithType(skipSpace(line[s.Pos:])) {
		return line[:s.Pos], skipSpace(line[s.Pos:]), true
	}
	return nil, nil, false
}

func startsWithType(columns []byte) bool {
	typ, rest := nextWord(columns)
	_, known := event.TypeNamed(syntax.Name(typ))
	return known && len(rest) > 0 && (typ[0] == ':') == (rest[0] == ':')
}

// row adds the event in the columns process, type, f, value and error. It is a
// row too if it only begins like one, for a damaged event must not be passed over.
func (p *Parser) row(line []byte, time int64, ended bool) (isRow bool, refusal *event.Error) {
	if !p.generalOnly && ended && p.quickRow(line, time) {
		return true, nil
	}
	process, rest, ok := splitRow(line)
	if !ok {
		if process, rest, ok = splitDamagedRow(line, ended); !ok {
			return false, nil
		}
	}
	r := p.newRecord(false)
	r.fields[processField] = process
	r.fields[typeField], rest = nextWord(rest)
	r.fields[fField], rest = nextWord(rest)
	if len(r.fields[fField]) == 0 || len(rest) == 0 && (!ended || p.needsValue(r)) {
		return true, cutOff()
	}
	errorColumn, refusal := r.splitValue(rest, ended)
	if refusal == nil {
		refusal = p.emit(r)
	}
	if refusal == nil {
		p.Events[len(p.Events)-1].Time = time
		p.markLookalike(errorColumn)
	}
	return true, refusal
}

// needsValue finds the rows that say nothing without one. Jepsen always prints
// it, even if it is nil.
func (p *Parser) needsValue(r *record) bool {
	typ := string(syntax.Name(r.fields[typeField]))
	verb, _, known := p.lookUp(syntax.Name(r.fields[fField]))
	return known && verb.HasArgument() != verb.HasResult() && (typ == "ok" && verb.HasResult() || typ == "invoke" && verb.HasArgument())
}

func splitDamagedRow(line []byte, ended bool) (process, rest []byte, ok bool) {
	// A log has a process that is named by a string without its quotes.
	if name, columns, ok := bytes.Cut(line, []byte("\t")); ok && startsWithType(columns) && columns[0] == ':' && !hasLogLevel(name) {
		return syntax.AppendQuoted(nil, name), columns, true
	}
	process, rest = nextWord(line)
	_, numbered := syntax.Integer(process)
	return process, rest, numbered && (hasPrefix(rest, ":") || len(rest) == 0 && !ended)
}

func hasLogLevel(text []byte) bool { return bytes.Contains(text, []byte("INFO")) }

// splitValue takes the value from the last columns of a row. The error after it
// is printed for people: its quotes and brackets need not match, and it may run
// over several lines.
func (r *record) splitValue(columns []byte, ended bool) (errorColumn []byte, refusal *event.Error) {
	if len(columns) == 0 {
		return nil, nil
	}
	s := syntax.Scanner{Text: columns}
	value, err := s.Form()
	typ, _ := event.TypeNamed(syntax.Name(r.fields[typeField]))
	switch {
	case isNemesis(r.fields[processField]) && (err == nil || ended):
		if r.fields[valueField], r.traits = value, event.ErrorColumn; err != nil {
			r.fields[valueField] = columns
		}
		return nil, nil
	case errors.Is(err, syntax.ErrCut) && ended && columns[0] == '#' && (typ == event.Info || typ == event.Fail):
		r.traits = event.ErrorColumn // Clojure prints #error {...} over many lines.
		return nil, nil
	case err != nil:
		return nil, malformed(err)
	}
	r.fields[valueField], errorColumn = value, columns[s.Pos:]
	switch {
	case len(errorColumn) > 0 && !isSpace(errorColumn[0]):
		return nil, malformed(errors.New("its value runs into `" + syntax.Excerpt(errorColumn) + "`"))
	case len(errorColumn) > 0:
		r.traits = event.ErrorColumn
	case !ended && (string(value) == "n" || string(value) == "ni"):
		return nil, cutOff()
	case !ended && !syntax.IsCloser(value[len(value)-1]) && value[0] != '"' && string(value) != "nil":
		r.traits = event.Unended
	}
	return errorColumn, nil
}

// markLookalike notes text such as `:ok :read` outside an event.
func (p *Parser) markLookalike(text []byte) {
	for {
		i := bytes.IndexByte(text, ':')
		if i < 0 {
			return
		}
		text = text[i:]
		if _, end := quickType(text, 0); end != giveUp && end < len(text) && isSpace(text[end]) {
			if f := skipSpace(text[end:]); len(f) > 0 {
				if _, end := p.quickVerb(f, 0); end != giveUp || hasPrefix(f, ":txn") {
					p.mark(event.LookalikeMark, 0)
					return
				}
			}
		}
		text = text[1:]
	}
}
