package syntax

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// decodeRune takes a byte that is not UTF-8 as Latin-1. Replacing such bytes
// with U+FFFD would make different strings equal.
func decodeRune(text []byte) (rune, int) {
	r, size := utf8.DecodeRune(text)
	if r == utf8.RuneError && size == 1 {
		return rune(text[0]), 1
	}
	return r, size
}

func isPrintable(text []byte) bool {
	return utf8.Valid(text) && !bytes.ContainsFunc(text, func(r rune) bool { return !unicode.IsPrint(r) })
}

// appendVisible appends r, or an escape if a terminal would hide or obey it.
func appendVisible(dst []byte, r rune) []byte {
	switch {
	case r == '\n':
		return append(dst, `\n`...)
	case r == '\r':
		return append(dst, `\r`...)
	case r == '\t':
		return append(dst, `\t`...)
	case unicode.IsPrint(r):
		return utf8.AppendRune(dst, r)
	case r > 0xFFFF:
		high, low := utf16.EncodeRune(r)
		return fmt.Appendf(dst, `\u%04x\u%04x`, high, low)
	}
	const hex = "0123456789abcdef"
	return append(dst, '\\', 'u', hex[r>>12], hex[r>>8&15], hex[r>>4&15], hex[r&15])
}

// appendEscaped appends r as it stands in a string of either EDN or JSON.
func appendEscaped(dst []byte, r rune) []byte {
	switch {
	case r == '"' || r == '\\':
		return append(dst, '\\', byte(r))
	case ' ' <= r && r <= '~':
		return append(dst, byte(r))
	}
	return appendVisible(dst, r)
}

// AppendQuoted appends text as a canonical string, which is also valid JSON. A
// byte that is not UTF-8 becomes a lone surrogate, which no character can equal.
func AppendQuoted(dst, text []byte) []byte {
	dst = append(dst, '"')
	for len(text) > 0 {
		r, size := decodeRune(text)
		if size == 1 && r >= utf8.RuneSelf {
			r |= 0xdc00
		}
		dst, text = appendEscaped(dst, r), text[size:]
	}
	return append(dst, '"')
}

// AppendLatin1Quoted is AppendQuoted for text of a file, in which a byte that is
// not UTF-8 is taken as Latin-1.
func AppendLatin1Quoted(dst, text []byte) []byte {
	dst = append(dst, '"')
	for len(text) > 0 {
		r, size := decodeRune(text)
		dst, text = appendEscaped(dst, r), text[size:]
	}
	return append(dst, '"')
}

// Shorten makes text safe to print, and stops once it has made limit bytes.
func Shorten(text []byte, limit int) string {
	var out []byte
	for len(text) > 0 && len(out) < limit {
		r, size := decodeRune(text)
		out, text = appendVisible(out, r), text[size:]
	}
	if len(text) > 0 {
		out = append(out, "..."...)
	}
	return string(out)
}

// Excerpt returns the start of text, for a message.
func Excerpt(text []byte) string { return Shorten(text, 60) }

// appendString appends the canonical string whose source, between the quotes,
// is body.
func appendString(dst, body []byte) ([]byte, error) {
	dst = append(dst, '"')
	for len(body) > 0 && len(dst) <= MaxLength {
		r, size := nextInString(body)
		if size == 0 {
			return nil, fmt.Errorf("a string has the unknown escape %s", Shorten(body, 6))
		}
		dst, body = appendEscaped(dst, r), body[size:]
	}
	return append(dst, '"'), nil
}

// nextInString decodes one character of a string's source. Its size is 0 if it
// is a bad escape.
func nextInString(body []byte) (r rune, size int) {
	if body[0] != '\\' {
		return decodeRune(body)
	}
	if i := strings.IndexByte(`"\/ntrbf`, body[1]); i >= 0 {
		return rune("\"\\/\n\t\r\b\f"[i]), 2
	}
	if r, ok := unicodeEscape(body); ok {
		low, _ := unicodeEscape(body[6:])
		if pair := utf16.DecodeRune(r, low); pair != unicode.ReplacementChar {
			return pair, 12
		}
		return r, 6
	}
	for size = 1; size < min(4, len(body)) && body[size]-'0' < 8; size++ {
		r = r*8 + rune(body[size]-'0')
	}
	if size == 1 {
		return 0, 0
	}
	return r, size
}

func unicodeEscape(text []byte) (rune, bool) {
	if len(text) < 6 || text[0] != '\\' || text[1] != 'u' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(text[2:6]), 16, 16)
	return rune(n), err == nil
}

// unquote decodes a canonical string.
func unquote(canonical []byte) []rune {
	var runes []rune
	for body := canonical[1 : len(canonical)-1]; len(body) > 0; {
		r, size := nextInString(body)
		runes, body = append(runes, r), body[size:]
	}
	return runes
}

var namedCharacters = [...]struct {
	name string
	r    rune
}{{"newline", '\n'}, {"space", ' '}, {"tab", '\t'}, {"return", '\r'}, {"backspace", '\b'}, {"formfeed", '\f'}}

// parseCharacter decodes what follows the backslash of a character.
func parseCharacter(name []byte) (rune, bool) {
	if r, size := decodeRune(name); size == len(name) {
		return r, true
	}
	for _, named := range namedCharacters {
		if named.name == string(name) {
			return named.r, true
		}
	}
	base := 8
	if name[0] == 'u' && len(name) == 5 {
		base = 16
	} else if name[0] != 'o' {
		return 0, false
	}
	n, err := strconv.ParseUint(string(name[1:]), base, 16)
	return rune(n), err == nil
}

func appendCharacter(dst, name []byte) ([]byte, error) {
	r, ok := parseCharacter(name)
	switch {
	case !ok || r > 0xFFFF:
		return nil, fmt.Errorf(`\%s is not a character`, Excerpt(name))
	case unicode.IsLetter(r) || unicode.IsDigit(r):
		return utf8.AppendRune(append(dst, '\\'), r), nil
	}
	return fmt.Appendf(dst, `\u%04x`, r), nil
}

// appendName appends a keyword or a symbol.
func appendName(dst, name []byte) []byte {
	if !isPrintable(name) {
		return appendPrinted(dst, name)
	}
	return append(dst, name...)
}

// appendPrinted stands in for a value that printable EDN cannot spell.
func appendPrinted(dst, text []byte) []byte {
	text = text[:min(len(text), MaxLength)] // That is enough for ErrLong.
	return AppendQuoted(append(dst, "#sop/printed "...), text)
}

// Name returns the name of a keyword, a symbol or a string, given its text, so
// that :ok and "ok" are the same word.
func Name(form []byte) []byte {
	switch {
	case len(form) > 1 && form[0] == ':':
		return form[1:]
	case len(form) > 1 && form[0] == '"':
		return bytes.TrimPrefix(form[1:len(form)-1], []byte(":"))
	}
	return form
}
