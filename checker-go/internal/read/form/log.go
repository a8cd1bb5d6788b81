package form

import (
	"bytes"
	"time"

	"sop.example/sop/checker-go/internal/read/event"
)

// A log has the rows of a table behind a logger's prefix, among any other lines.

func recognizeLog(_ *Format, head []byte, _ bool) recognition {
	if bytes.Contains(bytes.TrimSpace(head), []byte("\n")) {
		return yes
	}
	return likely
}

func (p *Parser) parseLog(text []byte, last bool) { p.parseLines(text, last, p.logLine) }

func (p *Parser) logLine(line []byte, ended bool) *event.Error {
	if prefix, message, ok := splitLogLine(line); ok {
		if isRow, refusal := p.row(message, logTime(prefix), ended); isRow {
			return refusal
		}
	}
	if bytes.Contains(line, []byte("jepsen.core")) && bytes.Contains(line, []byte(" Running test")) {
		p.mark(event.RunMark, 0)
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
		return event.Absent
	}
	var numbers [7]int
	n := 0
	for i, c := range prefix[start : start+len(pattern)] {
		switch digit := c-'0' < 10; {
		case digit != (pattern[i] == '0'):
			return event.Absent
		case digit:
			numbers[n] = numbers[n]*10 + int(c-'0')
		default:
			n++
		}
	}
	return time.Date(numbers[0], time.Month(numbers[1]), numbers[2], numbers[3], numbers[4], numbers[5],
		numbers[6]*int(time.Millisecond), time.UTC).UnixNano()
}
