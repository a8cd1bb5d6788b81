package form

import (
	"bytes"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// appendCell appends the EDN of a cell. CSV has no types, so a cell is what it
// looks like: nil, a number, a truth value, a collection in JSON or EDN, or else text.
func (p *Parser) appendCell(dst []byte, c cell, f field) []byte {
	text := c.text
	if c.quoted && bytes.IndexByte(text, '"') >= 0 {
		text = bytes.ReplaceAll(text, []byte(`""`), []byte(`"`))
	}
	trimmed := bytes.TrimSpace(text)
	isValue := f == valueField || inputField <= f && f <= newField
	// Spaces may belong to a value, for a string is appended to as it stands.
	if !isValue || p.padded && !c.quoted {
		text = trimmed
	}
	switch {
	case len(text) == 0:
		return append(dst, "nil"...)
	case isValue && p.textual && !hasPrefix(text, "{"):
	case f.isTime() && p.hasDecimalComma(text):
		text = bytes.Replace(text, []byte(","), []byte("."), 1)
	case len(trimmed) > 0:
		if typed := appendTyped(dst, trimmed, f.isTime()); typed != nil {
			return typed
		}
	}
	return syntax.AppendLatin1Quoted(dst, text)
}

// hasDecimalComma takes 1,234 for a decimal only where cells are parted by semicolons.
func (p *Parser) hasDecimalComma(text []byte) bool {
	whole, fraction, found := bytes.Cut(text, []byte(","))
	mayBeThousands := len(fraction) == 3 && len(bytes.TrimPrefix(whole, []byte("-"))) <= 3 && string(whole) != "0"
	return found && (p.delimiter == ';' || !mayBeThousands)
}

// appendTyped returns nil if the text is only text.
func appendTyped(dst, text []byte, isTime bool) []byte {
	switch c := text[0]; {
	case c-'0' < 10 || c == '-':
		// A column of integers with gaps comes back from a data frame as 1.0.
		if whole, zeros, pointed := bytes.Cut(text, []byte(".")); pointed && !isTime && len(bytes.Trim(zeros, "0")) == 0 && len(zeros) > 0 {
			if _, ok := syntax.Integer(whole); ok {
				text = whole
			}
		}
		if _, ok := syntax.Integer(text); ok {
			return append(dst, text...)
		}
		// 007 and 1.10 stay text, so that no two spellings become one value.
		if isTime {
			return nil
		} else if canonical, err := syntax.Canonical(text); err == nil && bytes.Equal(canonical, text) {
			return append(dst, text...)
		}
	case c == '[', c == '{', c == '(', c == '#', c == '"', c == ':':
		s := syntax.Scanner{Text: text, JSON: true}
		if canonical, err := s.AppendCanonical(dst); err == nil && s.Pos == len(text) && c != ':' {
			return canonical
		}
		s = syntax.Scanner{Text: text}
		if canonical, err := s.AppendCanonical(dst); err == nil && s.Pos == len(text) {
			return canonical
		}
	case len(text) <= len("false"):
		switch string(text) {
		case "nil", "null", "NULL", "<nil>":
			return append(dst, "nil"...)
		case "true", "True", "TRUE":
			return append(dst, "true"...)
		case "false", "False", "FALSE":
			return append(dst, "false"...)
		}
	}
	return nil
}
