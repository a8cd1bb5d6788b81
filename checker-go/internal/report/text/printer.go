package text

import (
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/width"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// Style describes the terminal.
type Style struct {
	// Width is in columns. The default is 80.
	Width int
	Color bool
}

const (
	defaultWidth = 80
	// Below minWidth no layout helps, so the terminal is left to wrap lines.
	minWidth = 30
	// minRoom is the least width worth wrapping prose into.
	minRoom = 18
)

// An ink is the parameter of an ANSI colour sequence.
type ink string

const (
	plain  ink = ""
	bold   ink = "1"
	faint  ink = "2"
	red    ink = "31"
	green  ink = "32"
	yellow ink = "33"
)

// marks tell the answers apart by shape, and by colour where there is any.
var marks = [...]struct {
	shape string
	ink   ink
}{
	verdict.Holds:    {"✓", green},
	verdict.Violated: {"✗", red},
	verdict.Unknown:  {"?", yellow},
}

type printer struct {
	Style
	out strings.Builder
}

func newPrinter(style Style) *printer {
	if style.Width <= 0 {
		style.Width = defaultWidth
	}
	style.Width = max(style.Width, minWidth)
	return &printer{Style: style}
}

func (p *printer) flush(w io.Writer) error {
	_, err := io.WriteString(w, p.out.String())
	return err
}

func (p *printer) paint(color ink, s string) string {
	if !p.Color || color == plain || s == "" {
		return s
	}
	return "\x1b[" + string(color) + "m" + s + "\x1b[0m"
}

func (p *printer) line(s string) {
	p.out.WriteString(strings.TrimRight(s, " "))
	p.out.WriteByte('\n')
}

// paragraph wraps text to the terminal, hanging it from lead. All prose goes
// through here, and so is made inert.
func (p *printer) paragraph(lead string, leadInk ink, text string, textInk ink) {
	margin := columns(lead)
	if p.Width-margin < minRoom {
		p.paragraph("", plain, strings.TrimRight(lead, " "), leadInk)
		lead, margin = "    ", 4
	}
	lead = p.paint(leadInk, lead)
	for _, line := range wrap(report.Inert(text), p.Width-margin) {
		p.line(lead + p.paint(textInk, line))
		lead = strings.Repeat(" ", margin)
	}
}

// warning gives the flags that it ends with a line of their own, never wrapped, so
// that they can be pasted.
func (p *printer) warning(text string) {
	const lead, offer = "Warning: ", "check with:"
	prose, flags, offered := strings.Cut(text, offer+" --")
	if !offered {
		p.paragraph(lead, yellow, text, plain)
		return
	}
	p.paragraph(lead, yellow, prose+offer, plain)
	p.line(strings.Repeat(" ", len(lead)) + p.paint(bold, report.Inert("--"+flags)))
}

// wrap breaks text at spaces, and inside a word only if no line can hold it.
func wrap(text string, limit int) []string {
	var lines []string
	for {
		line := fit(text, limit)
		if len(line) == len(text) {
			return append(lines, line)
		}
		if space := strings.LastIndexByte(text[:len(line)+1], ' '); space > 0 {
			line = text[:space]
		}
		lines = append(lines, line)
		text = strings.TrimLeft(text[len(line):], " ")
	}
}

// fit returns the longest start of s that takes at most limit columns.
func fit(s string, limit int) string {
	for i, r := range s {
		if limit -= runeColumns(r); limit < 0 {
			return s[:i]
		}
	}
	return s
}

func clip(s string, limit int) string {
	if fit(s, limit) == s {
		return s
	}
	return fit(s, limit-1) + "…"
}

func pad(s string, to int) string { return s + strings.Repeat(" ", max(0, to-columns(s))) }

func columns(s string) int {
	total := 0
	for _, r := range s {
		total += runeColumns(r)
	}
	return total
}

func runeColumns(r rune) int {
	if r < unicode.MaxLatin1 {
		return 1
	}
	if unicode.In(r, unicode.Mn, unicode.Me, unicode.Cf) {
		return 0
	}
	if kind := width.LookupRune(r).Kind(); kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}
