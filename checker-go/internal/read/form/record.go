package form

import (
	"bytes"
	"fmt"
	"time"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A record holds the text of each field of one event or row, or nil. Every form
// first cuts its text into records.
type record struct {
	fields [ignoredField][]byte
	// The rest is set only where fields have names.
	names, parents [ignoredField][]byte
	ranks          [ignoredField]uint8
	units          [ignoredField]time.Duration
	// unused has the fields of a row that have a value and no meaning.
	unused []member
	// isRow says that it is a whole operation, and nested that its input and output were opened.
	json, isRow, nested bool
	traits              event.Traits
	mapped              uint32
}

type member struct{ parent, name, text []byte }

// newRecord returns the parser's one record, empty.
func (p *Parser) newRecord(json bool) *record {
	r := &p.record
	clear(r.fields[:])
	clear(r.ranks[:])
	clear(r.units[:])
	r.mapped = 0
	r.unused, r.json, r.isRow, r.nested, r.traits = r.unused[:0], json, p.rows, false, 0
	return r
}

// set gives a field its text, unless it has one under a better name.
func (r *record) set(c column, parent, name, text []byte) error {
	f, loser := c.field, member{parent, name, text}
	switch r.mapped |= c.mapping; {
	case f == ignoredField, f >= foundField && !r.isRow:
		return nil
	case f == otherField:
	case c.rank == r.ranks[f] && (c.rank <= exactRank || r.isRow && bytes.Equal(name, r.names[f]) && parent == nil):
		return fmt.Errorf("it has :%s twice", f)
	case r.fields[f] == nil || c.rank < r.ranks[f]:
		loser = member{r.parents[f], r.names[f], r.fields[f]}
		r.parents[f], r.names[f], r.fields[f], r.ranks[f], r.units[f] = parent, name, text, c.rank, c.unit
	}
	if r.isRow && !isNil(loser.text) && (loser.parent == nil || !isZero(loser.text)) && (f == otherField || !bytes.Equal(loser.text, r.fields[f])) {
		r.unused = append(r.unused, loser)
	}
	return nil
}

func joinNames(parent, name []byte) string {
	if parent == nil {
		return syntax.Excerpt(name)
	}
	return syntax.Excerpt(parent) + "." + syntax.Excerpt(name)
}

// name returns what the text calls a field that it has.
func (r *record) name(f field) string { return joinNames(r.parents[f], r.names[f]) }

// mapping returns the argument of --columns that gives one of the record's fields a meaning.
func (r *record) mapping(meaning, f field) string {
	role := meaning.String()
	if meaning == typeField {
		role = "outcome"
	}
	return syntax.ShellWord(role + "=" + r.name(f))
}

func (r *record) hasSpan() bool {
	return r.fields[startField] != nil || r.fields[endField] != nil || r.fields[durationField] != nil
}

// emitRecord adds the events of a record whose fields have names.
func (p *Parser) emitRecord(r *record) error {
	var refusal *event.Error
	if !r.isRow {
		refusal = p.emit(r)
	} else if err := p.openNested(r); err != nil {
		return err
	} else {
		refusal = p.emitRow(r)
	}
	if p.Mapped |= r.mapped; refusal != nil {
		return refusal
	}
	return nil
}
