package history

import (
	"bytes"
	"errors"
	"time"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// parseLines reads a table or a log.
func (p *parser) parseLines(text []byte, last bool) {
	for len(text) > 0 && len(p.events) < p.room {
		if text[0] == '\n' {
			text = text[1:]
			p.lines++
			continue
		}
		line, rest, ended := bytes.Cut(text, []byte("\n"))
		if len(line) >= maxEventSize {
			p.err = eventTooLarge()
			return
		}
		if !ended && !last {
			break
		}
		if line = trimLine(line); p.format == tableFormat {
			p.err = p.tableLine(line, ended)
		} else {
			p.err = p.logLine(line, ended)
		}
		if p.err != nil {
			return
		}
		if text = rest; ended {
			p.lines++
		}
	}
	p.rest = text
}

func trimLine(line []byte) []byte {
	return bytes.TrimSpace(bytes.TrimPrefix(line, []byte(byteOrderMark)))
}

func (p *parser) tableLine(line []byte, ended bool) *Error {
	if len(line) == 0 || line[0] == ';' {
		return nil
	}
	if isRow, refusal := p.row(line, absent, ended); isRow {
		return refusal
	}
	if line[0] == '#' {
		return nil
	}
	if n := len(p.events); n == 0 || p.events[n-1].typ != strayMark {
		p.mark(strayMark, 0)
	}
	p.markLookalike(line)
	return nil
}

func (p *parser) logLine(line []byte, ended bool) *Error {
	if prefix, message, ok := splitLogLine(line); ok {
		if isRow, refusal := p.row(message, logTime(prefix), ended); isRow {
			return refusal
		}
	}
	if bytes.Contains(line, []byte("jepsen.core")) && bytes.Contains(line, []byte(" Running test")) {
		p.mark(runMark, 0)
	}
	p.markLookalike(line)
	return nil
}

// splitLogLine cuts a line at the logger that Jepsen logs operations with. It
// has been jepsen.util and jepsen.print, with a dash, a colon or nothing after it.
func splitLogLine(line []byte) (prefix, message []byte, ok bool) {
	for rest := line; ; {
		i := bytes.Index(rest, []byte("jepsen."))
		if i < 0 {
			return nil, nil, false
		}
		rest = rest[i+len("jepsen."):]
		switch {
		case hasPrefix(rest, "util"):
			message = rest[len("util"):]
		case hasPrefix(rest, "print"):
			message = rest[len("print"):]
		default:
			continue
		}
		if len(message) > 0 && (message[0] == ':' || message[0] == ']') {
			message = message[1:]
		}
		if len(message) == 0 || !isSpace(message[0]) {
			continue
		}
		if message = skipSpace(message); len(message) > 1 && (message[0] == '-' || message[0] == ':') && isSpace(message[1]) {
			message = skipSpace(message[1:])
		}
		return line[:len(line)-len(rest)], message, true
	}
}

// logTime finds 2021-02-26 23:39:01,300 in the prefix of a log line.
func logTime(prefix []byte) int64 {
	const pattern = "0000-00-00 00:00:00,000"
	start := bytes.IndexByte(prefix, '-') - len("0000")
	if start < 0 || len(prefix)-start < len(pattern) {
		return absent
	}
	var numbers [7]int
	n := 0
	for i, c := range prefix[start : start+len(pattern)] {
		switch digit := c-'0' < 10; {
		case digit != (pattern[i] == '0'):
			return absent
		case digit:
			numbers[n] = numbers[n]*10 + int(c-'0')
		default:
			n++
		}
	}
	return time.Date(numbers[0], time.Month(numbers[1]), numbers[2], numbers[3], numbers[4], numbers[5],
		numbers[6]*int(time.Millisecond), time.UTC).UnixNano()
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
	_, known := typeNamed(syntax.Name(typ))
	return known && len(rest) > 0 && (typ[0] == ':') == (rest[0] == ':')
}

// row adds the event in the columns process, type, f, value and error. It is a
// row too if it only begins like one, for a damaged event must not be passed over.
func (p *parser) row(line []byte, time int64, ended bool) (isRow bool, refusal *Error) {
	if !p.generalOnly && ended && p.quickRow(line, time) {
		return true, nil
	}
	process, rest, ok := splitRow(line)
	if !ok {
		if process, rest, ok = splitDamagedRow(line, ended); !ok {
			return false, nil
		}
	}
	var r record
	r.fields[processField] = process
	r.fields[typeField], rest = nextWord(rest)
	r.fields[fField], rest = nextWord(rest)
	if len(r.fields[fField]) == 0 || len(rest) == 0 && (!ended || r.needsValue()) {
		return true, cutOff()
	}
	errorColumn, refusal := r.splitValue(rest, ended)
	if refusal == nil {
		refusal = p.emit(&r)
	}
	if refusal == nil {
		p.events[len(p.events)-1].time = time
		p.markLookalike(errorColumn)
	}
	return true, refusal
}

// needsValue finds the rows that say nothing without one. Jepsen always prints
// it, even if it is nil.
func (r *record) needsValue() bool {
	typ, f := string(syntax.Name(r.fields[typeField])), string(syntax.Name(r.fields[fField]))
	return typ == "ok" && f == "read" || typ == "invoke" && f == "write"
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
func (r *record) splitValue(columns []byte, ended bool) (errorColumn []byte, refusal *Error) {
	if len(columns) == 0 {
		return nil, nil
	}
	s := syntax.Scanner{Text: columns}
	value, err := s.Form()
	typ, _ := typeNamed(syntax.Name(r.fields[typeField]))
	switch {
	case isNemesis(r.fields[processField]) && (err == nil || ended):
		if r.fields[valueField], r.traits = value, hasErrorColumn; err != nil {
			r.fields[valueField] = columns
		}
		return nil, nil
	case errors.Is(err, syntax.ErrCut) && ended && columns[0] == '#' && (typ == infoEvent || typ == failEvent):
		r.traits = hasErrorColumn // Clojure prints #error {...} over many lines.
		return nil, nil
	case err != nil:
		return nil, malformed(err)
	}
	r.fields[valueField], errorColumn = value, columns[s.Pos:]
	switch {
	case len(errorColumn) > 0 && !isSpace(errorColumn[0]):
		return nil, malformed(errors.New("its value runs into `" + syntax.Excerpt(errorColumn) + "`"))
	case len(errorColumn) > 0:
		r.traits = hasErrorColumn
	case !ended && (string(value) == "n" || string(value) == "ni"):
		return nil, cutOff()
	case !ended && !syntax.IsCloser(value[len(value)-1]) && value[0] != '"' && string(value) != "nil":
		r.traits = isUnended
	}
	return errorColumn, nil
}

// markLookalike notes text such as `:ok :read` outside an event.
func (p *parser) markLookalike(text []byte) {
	for {
		i := bytes.IndexByte(text, ':')
		if i < 0 {
			return
		}
		text = text[i:]
		if _, end := quickType(text, 0); end != giveUp && end < len(text) && isSpace(text[end]) {
			if f := skipSpace(text[end:]); len(f) > 0 {
				if _, end := quickKind(f, 0); end != giveUp || hasPrefix(f, ":txn") {
					p.mark(lookalikeMark, 0)
					return
				}
			}
		}
		text = text[1:]
	}
}
