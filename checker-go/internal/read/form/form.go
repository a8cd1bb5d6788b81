// Package form turns text into events. Each way to lay out a history in text is
// a file here, and a row of forms.
package form

import (
	"bytes"

	"sop.example/sop/checker-go/internal/read/event"
)

// A form is one way to lay out events in text.
type form struct {
	// recognize looks at the start of the text, which is partial if more follows.
	// It may note in the Format what the parser will need.
	recognize func(f *Format, head []byte, partial bool) recognition
	// parse adds the events of text, which is the end of the file if last is set.
	parse func(p *Parser, text []byte, last bool)
	// lastBoundary guesses where the last event of text begins, or returns 0.
	// A wrong guess costs only time.
	lastBoundary func(text []byte) int
	// isLog says that times are those of a logger, and that any text may stand between events.
	isLog bool
}

type recognition uint8

const (
	no recognition = iota
	// likely is for a head that is too short to be sure by.
	likely
	yes
)

// forms are tried in this order. The last takes any text.
var forms = [...]form{
	{recognize: recognizeCSV, parse: (*Parser).parseCSV, lastBoundary: lastLine},
	{recognize: recognizeRows, parse: (*Parser).parseData, lastBoundary: lastForm},
	{recognize: recognizeData, parse: (*Parser).parseData, lastBoundary: lastForm},
	{recognize: recognizeTable, parse: (*Parser).parseTable, lastBoundary: lastLine},
	{recognize: recognizeLog, parse: (*Parser).parseLog, lastBoundary: lastLine, isLog: true},
}

// Options say what the words of a history mean.
type Options struct {
	// Each is the argument of the flag of that name.
	Rename, Columns string
	// Textual says that values are strings, in a form that has no types.
	Textual bool
	// Opaque makes a Step of every operation.
	Opaque bool
	// GeneralOnly turns the fast paths off, so that tests can compare.
	GeneralOnly bool
}

// A Format is all that a parser must know of a file. It does not change once
// Recognize is sure.
type Format struct {
	*form
	vocabulary
	schema
	header
	// Preamble counts the bytes before the first event, which are not to be parsed.
	Preamble int
	// rows says that each record is a whole operation.
	rows, textual, generalOnly bool
}

// NewFormat checks the options.
func NewFormat(options Options) (*Format, error) {
	words, err := newVocabulary(options.Rename, options.Opaque)
	if err != nil {
		return nil, err
	}
	names, err := newSchema(options.Columns)
	return &Format{vocabulary: words, schema: names, textual: options.Textual, generalOnly: options.GeneralOnly}, err
}

// Recognize takes the likeliest form for a text that begins with head.
func (f *Format) Recognize(head []byte, partial bool) (sure bool) {
	f.header, f.Preamble, f.rows = header{}, 0, false
	for i := range forms {
		if found := forms[i].recognize(f, head, partial); found != no {
			f.form = &forms[i]
			return found == yes || !partial
		}
	}
	panic("no form takes the text")
}

// IsLog says whether the text is a log.
func (f *Format) IsLog() bool { return f.isLog }

// LastBoundary guesses where the last event of text begins.
func (f *Format) LastBoundary(text []byte) int { return f.lastBoundary(text) }

func lastLine(text []byte) int {
	return bytes.LastIndexByte(text, '\n') + 1
}

// A Parser turns a chunk of text into a batch of events. It knows nothing of
// the text before the chunk, except that it ended between two events.
type Parser struct {
	event.Batch
	*Format
	// room is the number of events after which the parser leaves the rest.
	room int
	// reported has the unused fields that the batch has a mark for.
	reported []string
	// The rest is memory that is used again and again.
	record                               record
	cells                                []cell
	numbers                              []int64
	present                              []uint64
	scratch, joined, cellTexts, listText []byte
}

// Parse reads text, which is the end of the file if last is set.
func (p *Parser) Parse(text []byte, last bool, room int) {
	p.Reset()
	p.room, p.reported = room, p.reported[:0]
	if p.parse(p, text, last); p.Err != nil {
		p.Err.Line = p.Lines
	}
}

func (p *Parser) mark(typ event.Type, index int64) {
	p.Events = append(p.Events, event.Event{Type: typ, Index: index, Line: p.Lines})
}

func hasPrefix(text []byte, prefix string) bool {
	return len(text) >= len(prefix) && string(text[:len(prefix)]) == prefix
}
