package form

import (
	"slices"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// This file is the fast path. It reads in one pass the events that make up nearly
// all of any history, and gives up on whatever is unusual. The general path then
// starts the event again, so errors and rare syntax have no place here.
//
// Each function takes a position in text and returns the next, or giveUp.
const giveUp = -1

// quickReach is the most text that the fast path takes at once. It is below
// every limit, so those are left to the general path.
const quickReach = 1 << 20

// quickEvent adds the event at text[i], if it is a plain map or vector of a client.
func (p *Parser) quickEvent(text []byte, i int) int {
	text = text[:min(len(text), i+quickReach)]
	if follows(text, i, "#jepsen.history.Op{") {
		i += len("#jepsen.history.Op")
	}
	e, end := p.push(event.Absent), giveUp
	switch text[i] {
	case '{':
		end = p.quickFields(e, text, i+1)
	case '[':
		if i = p.quickColumns(e, text, i+1); follows(text, i, "]") {
			end = i + 1
		}
	}
	if end == giveUp {
		p.pop()
	}
	return end
}

// push adds an event to be filled in where it lies, and pop takes it back.
func (p *Parser) push(time int64) *event.Event {
	p.Events = slices.Grow(p.Events, 1)[:len(p.Events)+1]
	e := &p.Events[len(p.Events)-1]
	*e = event.Event{}
	e.Index, e.Time, e.Line = event.Absent, time, p.Lines
	return e
}

func (p *Parser) pop() { p.Events = p.Events[:len(p.Events)-1] }

// requiredFields has a bit for each.
const requiredFields uint = 1<<typeField | 1<<processField | 1<<fField

// follows says whether s is at text[i]. After giveUp, nothing is.
func follows(text []byte, i int, s string) bool {
	return i >= 0 && i+len(s) <= len(text) && string(text[i:i+len(s)]) == s
}

// quickFields reads fields in any order, and the closing brace.
func (p *Parser) quickFields(e *event.Event, text []byte, i int) int {
	lines, seen, json := 0, uint(0), false
	for {
		for ; i < len(text) && syntax.IsBlank(text[i]); i++ {
			if text[i] == '\n' {
				lines++
			}
		}
		if i == len(text) {
			return giveUp
		}
		if text[i] == '}' {
			break
		}
		if seen == 0 {
			json = text[i] == '"'
		}
		var f field
		if f, i = p.quickName(text, i, json); i == giveUp || f != otherField && seen&(1<<f) != 0 {
			return giveUp
		}
		seen |= 1 << f
		switch f {
		case indexField:
			e.Index, i = quickDigits(text, i)
		case timeField:
			e.Time, i = quickDigits(text, i)
		case typeField:
			e.Type, i = quickType(text, i)
		case fField:
			e.Verb, i = p.quickVerb(text, i)
		case processField:
			if hasPrefix(text[i+1:], "nemesis") || hasPrefix(text[i+1:], ":nemesis") {
				return giveUp
			}
			e.Process, i = p.quickAtom(e, text, i, json)
		case valueField:
			i = p.quickNest(e, text, i, json, &e.Value)
		case tagField:
			i = p.quickNest(e, text, i, json, &e.Tag)
		case observedField:
			e.Traits |= event.Observed
			e.Detail, i = p.quickAtom(e, text, i, json)
		case keyField:
			if e.Key, i = p.quickAtom(e, text, i, json); e.Key != intern.Nil {
				e.Traits |= event.KeyField
			}
		case otherField:
			s := syntax.Scanner{Text: text, Pos: i, JSON: json, Partial: true}
			if s.Skip() != nil {
				return giveUp
			}
			lines += countLines(text[i:s.Pos])
			i = s.Pos
		default:
			return giveUp
		}
		if i == giveUp || i == len(text) || !syntax.IsBlank(text[i]) && text[i] != '}' {
			return giveUp
		}
	}
	if e.Has(event.Observed) && e.Type == event.OK && !e.Verb.HasResult() {
		e.Traits, e.Detail = e.Traits&^event.Observed|event.Unchecked, intern.Nil
	}
	if seen&requiredFields != requiredFields || e.Has(event.Observed) && (e.Type != event.Fail || e.Verb != event.CAS) {
		return giveUp
	}
	p.Lines += lines
	return i + 1
}

// quickRow adds the event in a row of plain columns, if it has no error column.
func (p *Parser) quickRow(line []byte, time int64) bool {
	e := p.push(time)
	if len(line) > quickReach || p.quickColumns(e, line, 0) != len(line) {
		p.pop()
		return false
	}
	return true
}

// quickColumns reads a process's number, a type, an f and a value.
func (p *Parser) quickColumns(e *event.Event, text []byte, i int) int {
	process, i := quickDigits(text, i)
	if e.Process, i = intern.Int(process), nextColumn(text, i); !follows(text, i, ":") {
		return giveUp
	}
	e.Type, i = quickType(text, i)
	if i = nextColumn(text, i); !follows(text, i, ":") {
		return giveUp
	}
	e.Verb, i = p.quickVerb(text, i)
	if i = nextColumn(text, i); i == giveUp {
		return giveUp
	}
	return p.quickNest(e, text, i, false, &e.Value)
}

func nextColumn(text []byte, i int) int {
	if i == giveUp || i == len(text) || !isSpace(text[i]) {
		return giveUp
	}
	return len(text) - len(skipSpace(text[i:]))
}
