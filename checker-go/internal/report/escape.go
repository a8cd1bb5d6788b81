package report

import (
	"fmt"
	"strings"
	"unicode"
)

// active reports whether a terminal or a browser would obey r instead of
// showing it. All such runes fit the four digits of a \u escape.
func active(r rune) bool {
	if r < '\u00a0' {
		return unicode.IsControl(r)
	}
	return r == '\u2028' || r == '\u2029' || unicode.Is(unicode.Bidi_Control, r)
}

// Inert spells out the control characters of s, newlines included, so that
// showing it can do nothing but show it.
func Inert(s string) string {
	var out strings.Builder
	for _, r := range s {
		if active(r) {
			fmt.Fprintf(&out, `\u%04x`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String()
}

// appendQuoted appends a string literal that is both EDN and JSON.
func appendQuoted(out []byte, s string) []byte {
	out = append(out, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r == '\n':
			out = append(out, `\n`...)
		case active(r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = append(out, string(r)...)
		}
	}
	return append(out, '"')
}
