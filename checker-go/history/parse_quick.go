package history

import "sop.example/sop/checker-go/internal/syntax"

// This file is the fast path. It reads in one pass the maps that make up nearly
// all of any history, and gives up on whatever is unusual. The general path then
// starts the event again, so errors and rare syntax have no place here.
//
// Each function takes a position in text and returns the next, or giveUp.
const giveUp = -1

// quickReach is the most text that the fast path takes at once. It is below
// every limit, so those are left to the general path.
const quickReach = 1 << 20

// quickMap adds the event at text[i], if it is a plain map of a client.
func (p *parser) quickMap(text []byte, i int) (end int, ok bool) {
	text = text[:min(len(text), i+quickReach)]
	if text[i] == '#' && hasPrefix(text[i:], "#jepsen.history.Op{") {
		i += len("#jepsen.history.Op")
	}
	if text[i] != '{' {
		return 0, false
	}
	p.events = append(p.events, event{index: absent, time: absent, line: p.lines})
	texts, ends := len(p.texts), len(p.ends)
	if end = p.quickFields(&p.events[len(p.events)-1], text, i+1); end == giveUp {
		p.events, p.texts, p.ends = p.events[:len(p.events)-1], p.texts[:texts], p.ends[:ends]
		return 0, false
	}
	return end, true
}

func (p *parser) quickFields(e *event, text []byte, i int) int {
	const required = 1<<typeField | 1<<processField | 1<<fField
	seen, lines, json := uint(0), 0, false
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
		if f, i = quickName(text, i, json); i == giveUp || f != otherField && seen&(1<<f) != 0 {
			return giveUp
		}
		seen |= 1 << f
		switch f {
		case indexField:
			e.index, i = quickDigits(text, i)
		case timeField:
			e.time, i = quickDigits(text, i)
		case typeField:
			e.typ, i = quickType(text, i)
		case fField:
			e.kind, i = quickKind(text, i)
		case processField:
			if hasPrefix(text[i+1:], "nemesis") || hasPrefix(text[i+1:], ":nemesis") {
				return giveUp
			}
			e.process, i = p.quickAtom(e, text, i, json)
		case valueField:
			i = p.quickNest(e, text, i, json, &e.value)
		case tagField:
			i = p.quickNest(e, text, i, json, &e.tag)
		case observedField:
			e.traits |= hasObserved
			e.observed, i = p.quickAtom(e, text, i, json)
		case finalField, keyField:
			return giveUp
		case otherField:
			s := syntax.Scanner{Text: text, Pos: i, JSON: json, Partial: true}
			if s.Skip() != nil {
				return giveUp
			}
			lines += countLines(text[i:s.Pos])
			i = s.Pos
		}
		if i == giveUp || i == len(text) || !syntax.IsBlank(text[i]) && text[i] != '}' {
			return giveUp
		}
	}
	if seen&required != required || e.has(hasObserved) && (e.typ != failEvent || e.kind != CAS) {
		return giveUp
	}
	p.lines += lines
	return i + 1
}

// quickName reads `:name ` or `"name":`, and returns where a value begins.
func quickName(text []byte, i int, json bool) (field, int) {
	name := text[i+1:]
	f, n := otherField, 0
	switch {
	case hasPrefix(name, "index"):
		f, n = indexField, len("index")
	case hasPrefix(name, "time"):
		f, n = timeField, len("time")
	case hasPrefix(name, "type"):
		f, n = typeField, len("type")
	case hasPrefix(name, "process"):
		f, n = processField, len("process")
	case hasPrefix(name, "value"):
		f, n = valueField, len("value")
	case hasPrefix(name, "tstag"):
		f, n = tagField, len("tstag")
	case hasPrefix(name, "f"):
		f, n = fField, len("f")
	}
	if n < len(name) && isNameByte(name[n]) {
		for n < len(name) && isNameByte(name[n]) {
			n++
		}
		f = fieldNamed(name[:n])
	}
	switch {
	case !json && text[i] == ':' && hasPrefix(name[n:], " "):
		i += n + len(": ")
	case json && text[i] == '"' && hasPrefix(name[n:], `":`):
		i += n + len(`"":`)
	default:
		return f, giveUp
	}
	for i < len(text) && text[i] == ' ' {
		i++
	}
	if i == len(text) {
		return f, giveUp
	}
	return f, i
}

func isNameByte(c byte) bool {
	return c|0x20-'a' < 26 || c-'0' < 10 || c == '-' || c == '_' || c == '?' || c == '.' || c == '/'
}

func quickType(text []byte, i int) (eventType, int) {
	switch name := text[i+1:]; {
	case hasPrefix(name, "invoke"):
		return invokeEvent, endOfWord(text, i, len("invoke"))
	case hasPrefix(name, "ok"):
		return okEvent, endOfWord(text, i, len("ok"))
	case hasPrefix(name, "fail"):
		return failEvent, endOfWord(text, i, len("fail"))
	case hasPrefix(name, "info"):
		return infoEvent, endOfWord(text, i, len("info"))
	}
	return 0, giveUp
}

func quickKind(text []byte, i int) (Kind, int) {
	switch name := text[i+1:]; {
	case hasPrefix(name, "read"):
		return Read, endOfWord(text, i, len("read"))
	case hasPrefix(name, "write"):
		return Write, endOfWord(text, i, len("write"))
	case hasPrefix(name, "cas"):
		return CAS, endOfWord(text, i, len("cas"))
	}
	return 0, giveUp
}

// endOfWord passes :word or "word", given the number of its letters.
func endOfWord(text []byte, i, letters int) int {
	switch end := i + 1 + letters; {
	case text[i] == ':':
		return end
	case text[i] == '"' && hasPrefix(text[end:], `"`):
		return end + 1
	}
	return giveUp
}

// quickDigits reads a natural number that is small enough to be a Value.
func quickDigits(text []byte, i int) (int64, int) {
	const maxDigits = 18
	n, end := int64(0), i
	for ; end < len(text) && text[end]-'0' < 10; end++ {
		n = n*10 + int64(text[end]-'0')
	}
	if end == i || end-i > maxDigits || text[i] == '0' && end-i > 1 {
		return 0, giveUp
	}
	return n, end
}

// quickNest reads an atom, or pairs of atoms that nest to the right.
func (p *parser) quickNest(e *event, text []byte, i int, json bool, n *nest) int {
	for ; n.pairs < maxPairs && i < len(text) && text[i] == '['; n.pairs++ {
		if n.parts[n.pairs], i = p.quickAtom(e, text, i+1, json); i == giveUp {
			return giveUp
		}
		first := i
		for i < len(text) && (text[i] == ' ' || text[i] == ',') {
			i++
		}
		if i == first {
			return giveUp
		}
	}
	if n.parts[n.pairs], i = p.quickAtom(e, text, i, json); i == giveUp {
		return giveUp
	}
	for range n.pairs {
		if i == len(text) || text[i] != ']' {
			return giveUp
		}
		i++
	}
	return i
}

// quickAtom reads a natural number, nil, or a keyword or a string that is its
// own canonical text. The caller checks that nothing clings to it.
func (p *parser) quickAtom(e *event, text []byte, i int, json bool) (Value, int) {
	if i == len(text) {
		return Nil, giveUp
	}
	end := i + 1
	switch c := text[i]; {
	case c-'0' < 10:
		n, end := quickDigits(text, i)
		return smallInt(n), end
	case !json && hasPrefix(text[i:], "nil"):
		return Nil, i + len("nil")
	case json && hasPrefix(text[i:], "null"):
		return Nil, i + len("null")
	case c == ':' && !json:
		for end < len(text) && isNameByte(text[end]) {
			end++
		}
		return p.keep(e, text[i:end]), end
	case c == '"':
		for end < len(text) && text[end] != '"' && text[end] != '\\' && ' ' <= text[end] && text[end] <= '~' {
			end++
		}
		if hasPrefix(text[end:], `"`) {
			return p.keep(e, text[i:end+1]), end + 1
		}
	}
	return Nil, giveUp
}

// quickRow adds the event in a row of plain columns, if it has no error column.
func (p *parser) quickRow(line []byte, time int64) bool {
	e := event{index: absent, time: time, line: p.lines}
	process, i := quickDigits(line, 0)
	if i = nextColumn(line, i); i == giveUp || line[i] != ':' || len(line) > quickReach {
		return false
	}
	e.typ, i = quickType(line, i)
	if i = nextColumn(line, i); i == giveUp || line[i] != ':' {
		return false
	}
	e.kind, i = quickKind(line, i)
	if i = nextColumn(line, i); i == giveUp || p.quickNest(&e, line, i, false, &e.value) != len(line) {
		return false
	}
	e.process = smallInt(process)
	p.events = append(p.events, e)
	return true
}

func nextColumn(line []byte, i int) int {
	if i == giveUp || i == len(line) || !isSpace(line[i]) {
		return giveUp
	}
	if rest := skipSpace(line[i:]); len(rest) > 0 {
		return len(line) - len(rest)
	}
	return giveUp
}
