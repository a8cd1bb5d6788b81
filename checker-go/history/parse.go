package history

import (
	"errors"
	"fmt"
	"math"
	"strconv"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// A parser turns a chunk of text into a batch of events. It knows nothing of
// the text before the chunk, except that it ended between two events.
type parser struct {
	batch
	format format
	// generalOnly turns the fast paths off, so that tests can compare.
	generalOnly bool
	// room is the number of events after which the parser leaves the rest.
	room    int
	scratch []byte
}

// parse reads text, which is the end of the file if last is set.
func (p *parser) parse(text []byte, last bool, room int) {
	p.reset()
	p.room = room
	if p.format == dataFormat {
		p.parseData(text, last)
	} else {
		p.parseLines(text, last)
	}
	if p.err != nil {
		p.err.Line = p.lines
	}
}

func (p *parser) mark(typ eventType, index int64) {
	p.events = append(p.events, event{typ: typ, index: index, line: p.lines})
}

// A field is a part of an event that has a meaning here.
type field uint8

const (
	indexField field = iota
	timeField
	typeField
	processField
	fField
	valueField
	tagField
	observedField
	finalField
	keyField
	otherField
)

var fieldNames = [otherField]string{"index", "time", "type", "process", "f", "value", "tstag", "observed", "final?", "key"}

func fieldNamed(name []byte) field {
	for f, known := range fieldNames[:] {
		if string(name) == known {
			return field(f)
		}
	}
	return otherField
}

// A record holds the text of each field of one event, or nil. Every format is
// first cut into records.
type record struct {
	fields [otherField][]byte
	json   bool
	traits traits
}

// emit adds the event that a record stands for.
func (p *parser) emit(r *record) *Error {
	e := event{index: r.integer(indexField), time: r.integer(timeField), line: p.lines, traits: r.traits}
	if e.index < 0 {
		e.index = absent
	}
	process := r.fields[processField]
	if isNemesis(process) {
		p.emitFault(&e, r)
		return nil
	}
	switch {
	case r.fields[typeField] == nil:
		return lacks(typeField)
	case r.fields[fField] != nil:
	case p.holdsTxn(r): // Elle needs no :f.
		r.fields[fField] = []byte(":txn")
	default:
		return lacks(fField)
	}
	var known bool
	if e.typ, known = typeNamed(syntax.Name(r.fields[typeField])); !known {
		return &Error{
			Cause:  syntax.Excerpt(r.fields[typeField]) + " is not a :type of event",
			Advice: "use :invoke, :ok, :fail or :info",
		}
	}
	f := syntax.Name(r.fields[fField])
	if e.kind, known = kindNamed(f); !known && string(f) != "txn" {
		if _, numbered := syntax.Integer(process); numbered || process == nil || e.typ != infoEvent {
			return otherWorkload(r.fields[fField])
		}
		e.traits |= isPresumed
		if refusal := p.operand(&e, r, processField, &e.process); refusal != nil {
			return refusal
		}
		p.emitFault(&e, r)
		return nil
	}
	if refusal := p.operands(&e, r, !known); refusal != nil {
		return refusal
	}
	if process == nil {
		return lacks(processField)
	}
	p.events = append(p.events, e)
	return nil
}

func lacks(f field) *Error {
	return &Error{
		Cause:  "this event has no :" + fieldNames[f],
		Advice: "a history's events look like {:process 0, :type :invoke, :f :write, :value 1}",
	}
}

func isNemesis(process []byte) bool { return string(syntax.Name(process)) == "nemesis" }

func otherWorkload(f []byte) *Error {
	return &Error{
		Cause:  fmt.Sprintf(":f %s belongs to another workload", syntax.Excerpt(f)),
		Advice: "sop checks registers (:read, :write and :cas), so use that workload's own checker",
	}
}

func (p *parser) emitFault(e *event, r *record) {
	const nameLength, valueLength = 60, 400
	fault := NemesisEvent{
		F:     syntax.Shorten(syntax.Name(r.fields[fField]), nameLength),
		Value: syntax.Shorten(r.fields[valueField], valueLength),
	}
	if fault.Value == "" || r.json && fault.Value == "null" {
		fault.Value = "nil"
	}
	e.typ, e.index = faultEvent, int64(len(p.faults))
	p.events, p.faults = append(p.events, *e), append(p.faults, fault)
}

// integer returns :index or :time, which some tools write as 7N or 1.5e9.
func (r *record) integer(f field) int64 {
	if r.fields[f] == nil {
		return absent
	}
	if n, ok := syntax.Integer(r.fields[f]); ok {
		return n
	}
	text := r.fields[f]
	if last := len(text) - 1; text[last] == 'N' {
		text = text[:last]
	}
	if n, ok := syntax.Integer(text); ok {
		return n
	}
	if x, err := strconv.ParseFloat(string(text), 64); err == nil && math.Abs(x) < math.MaxInt64 {
		return int64(x)
	}
	return absent
}

// operands reads the fields that hold values of any type.
func (p *parser) operands(e *event, r *record, txn bool) *Error {
	if string(r.fields[finalField]) == "true" {
		e.traits |= isFinal
	}
	if r.fields[keyField] != nil {
		e.traits |= hasKeyField
	}
	if r.fields[observedField] != nil && e.typ == failEvent && e.kind == CAS {
		e.traits |= hasObserved
		if refusal := p.operand(e, r, observedField, &e.observed); refusal != nil {
			return refusal
		}
	}
	if refusal := p.operand(e, r, processField, &e.process); refusal != nil {
		return refusal
	}
	if canonical, refusal := p.readNest(e, r, tagField, &e.tag); refusal != nil {
		return refusal
	} else if canonical != nil {
		p.keepNest(e, canonical, &e.tag)
	}
	return p.readValue(e, r, txn)
}

func (p *parser) readValue(e *event, r *record, txn bool) *Error {
	if txn {
		canonical, refusal := p.canonical(r, valueField)
		if refusal != nil {
			return refusal
		}
		return p.readTxn(e, canonical)
	}
	canonical, refusal := p.readNest(e, r, valueField, &e.value)
	switch {
	case refusal != nil && (e.typ == infoEvent || e.typ == failEvent) && !e.has(hasObserved) && !pastLimit(refusal):
		return nil // Clients put anything here when they fail, and the invocation has the value.
	case canonical == nil:
		return refusal
	case e.kind != CAS && isTxnValue(canonical):
		return p.readTxn(e, canonical)
	}
	p.keepNest(e, canonical, &e.value)
	return nil
}

// readNest reads a plain value into n. It returns the canonical text of any other.
func (p *parser) readNest(e *event, r *record, f field, n *nest) ([]byte, *Error) {
	text := r.fields[f]
	if text == nil || !p.generalOnly && len(text) <= quickReach && p.quickNest(e, text, 0, r.json, n) == len(text) {
		return nil, nil
	}
	*n = nest{}
	return p.canonical(r, f)
}

func (p *parser) keepNest(e *event, canonical []byte, n *nest) {
	for ; n.pairs < maxPairs; n.pairs++ {
		first, second, ok := syntax.Pair(canonical)
		if !ok {
			break
		}
		n.parts[n.pairs], canonical = p.keep(e, first), second
	}
	n.parts[n.pairs] = p.keep(e, canonical)
}

func (p *parser) operand(e *event, r *record, f field, v *Value) *Error {
	if n, ok := syntax.Integer(r.fields[f]); ok && isSmall(n) {
		*v = smallInt(n)
		return nil
	}
	canonical, refusal := p.canonical(r, f)
	if refusal == nil {
		*v = p.keep(e, canonical)
	}
	return refusal
}

// canonical returns the canonical text of a field, good until the next call.
func (p *parser) canonical(r *record, f field) ([]byte, *Error) {
	if r.fields[f] == nil {
		return append(p.scratch[:0], "nil"...), nil
	}
	s := syntax.Scanner{Text: r.fields[f], JSON: r.json}
	canonical, err := s.AppendCanonical(p.scratch[:0])
	if err != nil {
		refusal := malformed(err)
		refusal.Cause = fmt.Sprintf("cannot read this event's :%s: %v", fieldNames[f], err)
		return nil, refusal
	}
	p.scratch = canonical
	return canonical, nil
}

// malformed explains an error of the scanner.
func malformed(err error) *Error {
	switch {
	case errors.Is(err, syntax.ErrCut):
		return cutOff()
	case pastLimit(err):
		return &Error{Cause: err.Error(), Advice: "shorten or flatten this event", wrapped: err}
	}
	return &Error{Cause: "cannot read this event: " + err.Error(), Advice: "mend it, or export the history again"}
}

func pastLimit(err error) bool {
	return errors.Is(err, syntax.ErrDeep) || errors.Is(err, syntax.ErrLong)
}

func cutOff() *Error {
	return &Error{
		Cause:  "the file is cut off in the middle of this event",
		Advice: "copy the file again, or remove the unfinished event to check what came before",
	}
}
