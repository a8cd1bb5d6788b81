package form

import (
	"encoding/binary"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// These are the words, numbers and values of the fast path.

// quickName reads `:name ` or `"name":`, and returns where a value begins.
func (p *Parser) quickName(text []byte, i int, json bool) (field, int) {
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
	case hasPrefix(name, "key"):
		f, n = keyField, len("key")
	case hasPrefix(name, "f"):
		f, n = fField, len("f")
	}
	if n < len(name) && isNameByte(name[n]) {
		for n < len(name) && isNameByte(name[n]) {
			n++
		}
		f = otherField
	}
	if f == otherField && string(name[:n]) != "error" {
		// Only a field's own name is sure to be the best that the event has for it.
		if c := p.column(nil, name[:n]); c.field < foundField && c.rank != exactRank {
			return f, giveUp
		} else if c.field < foundField {
			f = c.field
		}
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

func quickType(text []byte, i int) (event.Type, int) {
	switch name := text[i+1:]; {
	case hasPrefix(name, "invoke"):
		return event.Invoke, endOfWord(text, i, len("invoke"))
	case hasPrefix(name, "ok"):
		return event.OK, endOfWord(text, i, len("ok"))
	case hasPrefix(name, "fail"):
		return event.Fail, endOfWord(text, i, len("fail"))
	case hasPrefix(name, "info"):
		return event.Info, endOfWord(text, i, len("info"))
	}
	return 0, giveUp
}

func (p *Parser) quickVerb(text []byte, i int) (event.Verb, int) {
	name := text[i+1:]
	switch {
	case !p.isUsual():
	case hasPrefix(name, "read"):
		return event.Read, endOfWord(text, i, len("read"))
	case hasPrefix(name, "write"):
		return event.Write, endOfWord(text, i, len("write"))
	case hasPrefix(name, "cas"):
		return event.CAS, endOfWord(text, i, len("cas"))
	}
	n := 0
	for n < len(name) && isNameByte(name[n]) {
		n++
	}
	if verb, _, known := p.lookUp(name[:n]); known && verb != event.Step && verb != event.Txn {
		return verb, endOfWord(text, i, n)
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

// quickDigits reads a natural number that is small enough to be a Value. It takes
// eight bytes at once, so that no branch depends on the number's length.
func quickDigits(text []byte, i int) (int64, int) {
	const maxDigits = 18
	n, end := int64(0), i
	if i+8 <= len(text) {
		digits, count := digitsIn(binary.LittleEndian.Uint64(text[i:]))
		if count == 0 || count > 1 && byte(digits) == 0 {
			return 0, giveUp
		}
		if n, end = sum(digits, count), i+int(count); count < 8 {
			return n, end
		}
	}
	for ; end < len(text) && text[end]-'0' < 10; end++ {
		n = n*10 + int64(text[end]-'0')
	}
	if end == i || end-i > maxDigits || text[i] == '0' && end-i > 1 {
		return 0, giveUp
	}
	return n, end
}

// quickNest reads an atom or a list of numbers, or pairs that nest to the right and end in one.
func (p *Parser) quickNest(e *event.Event, text []byte, i int, json bool, n *event.Nest) int {
	opened := i
	for ; n.Pairs < event.MaxPairs && i < len(text) && text[i] == '['; n.Pairs++ {
		first, end := p.quickAtom(e, text, i+1, json)
		next := end
		for next != giveUp && next < len(text) && (text[next] == ' ' || text[next] == ',') {
			next++
		}
		if next == end {
			break
		}
		n.Parts[n.Pairs], opened, i = first, i, next
	}
	last, end := p.quickAtom(e, text, i, json)
	if end == giveUp {
		last, end = p.quickList(e, text, i)
	} else if n.Pairs > 0 && !follows(text, end, "]") { // The last pair goes on.
		n.Pairs--
		last, end = p.quickList(e, text, opened)
	}
	n.Parts[n.Pairs] = last
	for range n.Pairs {
		if !follows(text, end, "]") {
			return giveUp
		}
		end++
	}
	return end
}

// quickAtom reads a natural number, nil, or a keyword or a string that is its
// own canonical text. The caller checks that nothing clings to it.
func (p *Parser) quickAtom(e *event.Event, text []byte, i int, json bool) (intern.Value, int) {
	if i == len(text) {
		return intern.Nil, giveUp
	}
	end := i + 1
	switch c := text[i]; {
	case c-'0' < 10:
		n, end := quickDigits(text, i)
		return intern.Int(n), end
	case !json && hasPrefix(text[i:], "nil"):
		return intern.Nil, i + len("nil")
	case json && hasPrefix(text[i:], "null"):
		return intern.Nil, i + len("null")
	case c == ':' && !json:
		for end < len(text) && isNameByte(text[end]) {
			end++
		}
		return p.Keep(e, text[i:end]), end
	case c == '"':
		for end+8 <= len(text) && arePlain(binary.LittleEndian.Uint64(text[end:])) {
			end += 8
		}
		for end < len(text) && text[end] != '"' && text[end] != '\\' && ' ' <= text[end] && text[end] <= '~' {
			end++
		}
		if hasPrefix(text[end:], `"`) {
			return p.Keep(e, text[i:end+1]), end + 1
		}
	}
	return intern.Nil, giveUp
}

// arePlain says whether eight bytes are printable ASCII, with no quote or backslash.
// Each term sets the top bit of a byte that is not: it borrows, carries or has it.
func arePlain(word uint64) bool {
	return (word|(word+each)|(word-' '*each)|((word^'"'*each)-each)|((word^'\\'*each)-each))&(0x80*each) == 0
}
