package report

import (
	"fmt"
	"io"
	"strconv"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// Syntax is the notation of a document that programs read.
type Syntax uint8

// The syntaxes. JSON has the shape of the EDN, with keywords as strings.
const (
	EDN Syntax = iota
	JSON
)

// A document is a tree of the types below, and of nil, bool, int, int64,
// float64, string and []int64. Both syntaxes are written from the one tree, so they
// cannot drift apart.
type (
	keyword string
	// ednText is a value of a history, already in EDN.
	ednText string
	field   struct {
		name  string
		value any
	}
	// A record and a list stay on one line. In EDN, a block and a column give
	// each member a line of its own.
	record []field
	block  []field
	list   []any
	column []any
	// readsFrom and edges are as long as the history, so they are not boxed.
	readsFrom struct {
		readers  []verdict.ReadFrom
		siblings bool
	}
	edges [][2]int64
)

type encoder struct {
	syntax    Syntax
	out       []byte
	lineStart int
	err       error
}

// encode writes a document and a newline, or nothing if it cannot be encoded.
func encode(w io.Writer, syntax Syntax, document any) error {
	e := encoder{syntax: syntax}
	e.value(document)
	if e.err != nil {
		return e.err
	}
	_, err := w.Write(append(e.out, '\n'))
	return err
}

func (e *encoder) value(value any) {
	switch v := value.(type) {
	case nil:
		e.either("nil", "null")
	case bool:
		e.out = strconv.AppendBool(e.out, v)
	case int:
		e.integer(int64(v))
	case int64:
		e.integer(v)
	case float64:
		e.out = strconv.AppendFloat(e.out, v, 'f', -1, 64)
	case string:
		e.out = appendQuoted(e.out, v)
	case keyword:
		e.keyword(string(v))
	case ednText:
		e.historyValue(string(v))
	case record:
		e.fields(v, false)
	case block:
		e.fields(v, true)
	case list:
		e.vector(len(v), false, func(i int) { e.value(v[i]) })
	case column:
		e.vector(len(v), true, func(i int) { e.value(v[i]) })
	case []int64:
		e.integers(v)
	case edges:
		e.vector(len(v), false, func(i int) { e.integers(v[i][:]) })
	case readsFrom:
		e.readsFrom(v)
	default:
		panic(fmt.Sprintf("report: no encoding for %T", value))
	}
}

func (e *encoder) either(edn, json string) {
	if e.syntax == JSON {
		edn = json
	}
	e.out = append(e.out, edn...)
}

func (e *encoder) integer(n int64) { e.out = strconv.AppendInt(e.out, n, 10) }

func (e *encoder) integers(ns []int64) {
	e.vector(len(ns), false, func(i int) { e.integer(ns[i]) })
}

func (e *encoder) keyword(name string) {
	e.either(":", `"`)
	e.out = append(e.out, name...)
	e.either("", `"`)
}

func (e *encoder) historyValue(text string) {
	if e.syntax == EDN {
		e.out = append(e.out, text...)
		return
	}
	converted, err := history.JSON(text)
	if err != nil {
		e.err = fmt.Errorf("writing %s as JSON: %w", text, err)
	}
	e.out = append(e.out, converted...)
}

func (e *encoder) fields(fields []field, stacked bool) {
	e.members("{", "}", ", ", len(fields), stacked, func(i int) {
		e.keyword(fields[i].name)
		e.either("", ":")
		// Nested blocks start on a new line, or they would march off to the right.
		if _, nested := fields[i].value.(block); nested && stacked && e.syntax == EDN {
			e.newline(len(e.out) - e.lineStart - len(fields[i].name) - 1)
		} else {
			e.either(" ", "")
		}
		e.value(fields[i].value)
	})
}

func (e *encoder) vector(n int, stacked bool, member func(int)) {
	e.members("[", "]", " ", n, stacked, member)
}

func (e *encoder) members(opening, closing, separator string, n int, stacked bool, member func(int)) {
	e.out = append(e.out, opening...)
	indent := len(e.out) - e.lineStart
	for i := range n {
		switch {
		case i == 0:
		case stacked && e.syntax == EDN:
			e.newline(indent)
		default:
			e.either(separator, ",")
		}
		member(i)
	}
	e.out = append(e.out, closing...)
}

func (e *encoder) newline(indent int) {
	e.out = append(e.out, '\n')
	e.lineStart = len(e.out)
	for range indent {
		e.out = append(e.out, ' ')
	}
}

func (e *encoder) readsFrom(r readsFrom) {
	e.members("{", "}", ", ", len(r.readers), false, func(i int) {
		e.either("", `"`)
		e.integer(r.readers[i].Reader)
		e.either(" ", `":`)
		switch sources := r.readers[i].Sources; {
		case len(sources) == 0:
			e.value(nil)
		case len(sources) == 1 && !r.siblings:
			e.integer(sources[0])
		default:
			e.integers(sources)
		}
	})
}
