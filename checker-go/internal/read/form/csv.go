package form

import (
	"bytes"
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// CSV is a header and then a row, or an event, on each line. Its cells are parted
// by commas, semicolons, tabs or bars. A title may stand above the header.

// A header is the line that names the columns.
type header struct {
	delimiter byte
	names     [][]byte
	columns   []column
	// padded says that spaces around a cell are only for the eye.
	padded bool
	// needed counts the cells up to the last that has a meaning.
	needed int
}

func recognizeCSV(f *Format, head []byte, partial bool) recognition {
	const maxTitleLines = 50
	for rest, lines := head, 0; len(rest) > 0 && lines < maxTitleLines; lines++ {
		line, after, ended := bytes.Cut(rest, []byte("\n"))
		if _, _, isLogged := splitLogLine(line); isLogged || hasPrefix(line, "{") || hasPrefix(line, "[{") || isRow(line) {
			break
		}
		if len(bytes.TrimSpace(line)) == 0 {
			lines--
		}
		for _, delimiter := range []byte(",;\t|") {
			if !f.takeHeader(line, delimiter) {
				continue
			}
			if f.Preamble = len(head) - len(after); !ended && partial {
				return likely
			}
			return yes
		}
		rest = after
	}
	return no
}

// takeHeader says whether a line is mostly names of fields.
func (f *Format) takeHeader(line []byte, delimiter byte) bool {
	if bytes.Count(line, []byte{delimiter}) < 2 || line[0] == '#' || line[0] == ';' && delimiter != ';' {
		return false
	}
	cells, _, err := splitCells(nil, line, delimiter, true)
	h, named, rows := header{delimiter: delimiter}, 0, false
	var known [otherField + 1]bool
	for i, cell := range cells {
		name := bytes.Clone(bytes.TrimSpace(cell.text))
		c := f.column(nil, name)
		if parent, inner, nested := bytes.Cut(name, []byte(".")); nested && c.field == otherField {
			if outer := f.column(nil, parent).field; outer == inputField || outer == resultField {
				c = f.innerColumn(outer, parent, inner)
			}
		}
		if len(name) > 0 {
			named++
		} else if i == 0 { // A data frame numbers its rows here.
			c.field = ignoredField
		} else if name = fmt.Appendf(nil, "column %d", i+1); c.field == otherField {
			c = f.column(nil, name)
		}
		if c.field < errorField {
			h.needed = i + 1
		}
		h.names, h.columns, h.padded = append(h.names, name), append(h.columns, c), h.padded || len(cell.text) > len(bytes.TrimSpace(cell.text))
		known[c.field], rows = true, rows || c.field.isTime() && c.field != timeField
	}
	count := 0
	for _, is := range known[:ignoredField] {
		if is {
			count++
		}
	}
	if err != nil || count < 2 || count < 4 && 2*count < named {
		return false
	}
	f.header, f.rows = h, rows
	return true
}

type cell struct {
	// text has its quotes doubled, if it was quoted.
	text   []byte
	quoted bool
}

var errAfterQuote = errors.New("text follows the closing quote of a cell")

// splitCells cuts the line that text begins with, and returns what follows it.
// It fails with syntax.ErrCut if the line may go on in text that is yet to come.
func splitCells(cells []cell, text []byte, delimiter byte, last bool) (_ []cell, rest []byte, err error) {
	for i := 0; ; i++ {
		start := i
		for i < len(text) && text[i] == ' ' {
			i++
		}
		c := cell{quoted: i < len(text) && text[i] == '"'}
		if c.quoted {
			start = i + 1
			for closed := false; !closed; closed = i+1 == len(text) || text[i+1] != '"' {
				if i+1 > start {
					i++ // The second of two quotes.
				}
				n := bytes.IndexByte(text[i+1:], '"')
				if n < 0 {
					return cells, nil, syntax.ErrCut
				}
				i += 1 + n
			}
			c.text, start = text[start:i], i+1
		}
		for i < len(text) && text[i] != delimiter && text[i] != '\n' {
			i++
		}
		ends := i == len(text) || text[i] == '\n'
		switch {
		case i == len(text) && !last:
			return cells, nil, syntax.ErrCut
		case c.quoted && len(bytes.TrimSpace(text[start:i])) > 0:
			return cells, nil, errAfterQuote
		case !c.quoted && ends:
			c.text = bytes.TrimSuffix(text[start:i], []byte("\r"))
		case !c.quoted:
			c.text = text[start:i]
		}
		if cells = append(cells, c); ends {
			return cells, text[min(i+1, len(text)):], nil
		}
	}
}

func (p *Parser) parseCSV(text []byte, last bool) {
	for len(text) > 0 && len(p.Events) < p.room {
		line := text[:min(len(text), MaxEventSize)]
		cells, rest, err := splitCells(p.cells[:0], line, p.delimiter, last && len(line) == len(text))
		switch p.cells = cells; {
		case errors.Is(err, syntax.ErrCut) && len(line) == MaxEventSize:
			p.Err = eventTooLarge()
		case errors.Is(err, syntax.ErrCut) && !last:
		case err != nil:
			p.Err = malformed(err)
		default:
			line = line[:len(line)-len(rest)]
			p.Err = p.csvLine(cells, line[len(line)-1] == '\n')
		}
		if err != nil || p.Err != nil {
			break
		}
		p.Lines, text = p.Lines+countLines(line), text[len(line):]
	}
	p.Rest = text
}

// hasMeaning is false for a line that is empty but for notes.
func (p *Parser) hasMeaning(cells []cell) bool {
	for i, c := range cells {
		if (p.columns[i].field < ignoredField || len(cells) == 1) && len(bytes.TrimSpace(c.text)) > 0 {
			return true
		}
	}
	return false
}

func (p *Parser) csvLine(cells []cell, ended bool) *event.Error {
	filled := len(cells)
	for filled > 0 && len(bytes.TrimSpace(cells[filled-1].text)) == 0 {
		filled--
	}
	switch {
	case filled <= len(p.columns) && !p.hasMeaning(cells[:filled]), filled == 1 && hasPrefix(cells[0].text, "#"):
		return nil
	case len(cells) < p.needed && !ended:
		return cutOff()
	case len(cells) < p.needed, filled > len(p.columns):
		return &event.Error{
			Cause:  fmt.Sprintf("this line has %d cells, and the header has %d", len(cells), len(p.columns)),
			Advice: "give it a cell for each column, and put quotes around one that holds the delimiter",
		}
	}
	r := p.newRecord(false)
	p.cellTexts = p.cellTexts[:0]
	for i, c := range cells[:min(len(cells), len(p.columns))] {
		start, f := len(p.cellTexts), p.columns[i].field
		if f == ignoredField {
			continue
		}
		p.cellTexts = p.appendCell(p.cellTexts, c, f)
		if err := r.set(p.columns[i], nil, p.names[i], p.cellTexts[start:]); err != nil {
			return malformed(err)
		}
		if !ended && i == len(cells)-1 && !c.quoted && (f == valueField || f == resultField || f == keyField) {
			r.traits |= event.Unended
		}
	}
	if err := p.emitRecord(r); err != nil {
		if refusal, ok := errors.AsType[*event.Error](err); ok {
			return refusal
		}
		return malformed(err)
	}
	return nil
}
