package form

import (
	"fmt"
	"math"
	"strconv"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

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
	partialField
	otherField
)

var fieldNames = [otherField]string{"index", "time", "type", "process", "f", "value", "tstag", "observed", "final?", "key", "partial?"}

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
	traits event.Traits
}

// emit adds the event that a record stands for.
func (p *Parser) emit(r *record) *event.Error {
	e := event.Event{Index: r.integer(indexField), Time: r.integer(timeField), Line: p.Lines, Traits: r.traits}
	if e.Index < 0 {
		e.Index = event.Absent
	}
	process := r.fields[processField]
	if isNemesis(process) && !p.isClientCalledNemesis(r) {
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
	if e.Type, known = event.TypeNamed(syntax.Name(r.fields[typeField])); !known {
		return &event.Error{
			Cause:  syntax.Excerpt(r.fields[typeField]) + " is not a :type of event",
			Advice: "use :invoke, :ok, :fail or :info",
		}
	}
	var name []byte
	if e.Verb, name, known = p.lookUp(syntax.Name(r.fields[fField])); !known {
		if _, numbered := syntax.Integer(process); numbered || process == nil || e.Type != event.Info {
			return unknownVerb(r.fields[fField])
		}
		e.Traits |= event.Presumed
		if refusal := p.operand(&e, r, processField, &e.Process); refusal != nil {
			return refusal
		}
		p.emitFault(&e, r)
		return nil
	}
	if e.Verb == event.Step {
		e.Detail = p.Keep(&e, syntax.AppendQuoted(p.scratch[:0], name))
	}
	if refusal := p.operands(&e, r); refusal != nil {
		return refusal
	}
	if process == nil {
		return lacks(processField)
	}
	p.Events = append(p.Events, e)
	return nil
}

func lacks(f field) *event.Error {
	return &event.Error{
		Cause:  "this event has no :" + fieldNames[f],
		Advice: "a history's events look like {:process 0, :type :invoke, :f :write, :value 1}",
	}
}

func isNemesis(process []byte) bool { return string(syntax.Name(process)) == "nemesis" }

// isClientCalledNemesis finds operations of a process that is named by a string.
// JSON names the real one so too, and gives its events the type info.
func (p *Parser) isClientCalledNemesis(r *record) bool {
	_, _, known := p.lookUp(syntax.Name(r.fields[fField]))
	return known && r.fields[processField][0] == '"' && (!r.json || string(syntax.Name(r.fields[typeField])) != "info")
}

func (p *Parser) emitFault(e *event.Event, r *record) {
	const nameLength, valueLength = 60, 400
	fault := event.Nemesis{
		F:     syntax.Shorten(syntax.Name(r.fields[fField]), nameLength),
		Value: syntax.Shorten(r.fields[valueField], valueLength),
	}
	if fault.Value == "" || r.json && fault.Value == "null" {
		fault.Value = "nil"
	}
	e.Type, e.Index = event.Fault, int64(len(p.Faults))
	p.Events, p.Faults = append(p.Events, *e), append(p.Faults, fault)
}

// integer returns :index or :time, which some tools write as 7N or 1.5e9.
func (r *record) integer(f field) int64 {
	if r.fields[f] == nil {
		return event.Absent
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
	return event.Absent
}

// operands reads the fields that hold values of any type.
func (p *Parser) operands(e *event.Event, r *record) *event.Error {
	if string(r.fields[finalField]) == "true" {
		e.Traits |= event.Final
	}
	if string(r.fields[partialField]) == "true" {
		e.Traits |= event.Partial
	}
	if refusal := p.operand(e, r, keyField, &e.Key); refusal != nil {
		return refusal
	} else if e.Key != intern.Nil {
		e.Traits |= event.KeyField
	}
	if r.fields[observedField] != nil && e.Type == event.OK && !e.Verb.HasResult() {
		e.Traits |= event.Unchecked
	}
	if r.fields[observedField] != nil && e.Type == event.Fail && e.Verb == event.CAS {
		e.Traits |= event.Observed
		if refusal := p.operand(e, r, observedField, &e.Detail); refusal != nil {
			return refusal
		}
	}
	if refusal := p.operand(e, r, processField, &e.Process); refusal != nil {
		return refusal
	}
	if canonical, refusal := p.readNest(e, r, tagField, &e.Tag); refusal != nil {
		return refusal
	} else if canonical != nil {
		p.keepNest(e, canonical, &e.Tag)
	}
	return p.readValue(e, r)
}

func (p *Parser) readValue(e *event.Event, r *record) *event.Error {
	if e.Verb == event.Txn {
		canonical, refusal := p.canonical(r, valueField)
		if refusal != nil {
			return refusal
		}
		return p.readTxn(e, canonical)
	}
	canonical, refusal := p.readNest(e, r, valueField, &e.Value)
	switch {
	case refusal != nil && (e.Type == event.Info || e.Type == event.Fail) && !e.Has(event.Observed) && !pastLimit(refusal):
		return nil // Clients put anything here when they fail, and the invocation has the value.
	case canonical == nil:
		return refusal
	case (e.Verb == event.Read || e.Verb == event.Write) && isTxnValue(canonical):
		return p.readTxn(e, canonical)
	case e.Verb == event.CAS && canonical[0] == '[':
		var room [4][]byte
		if flat := syntax.Elements(room[:0], canonical, len(room)); len(flat) == 3 {
			e.Traits |= event.FlatCAS
			canonical = fmt.Appendf(nil, "[%s [%s %s]]", flat[0], flat[1], flat[2])
		}
	}
	p.keepNest(e, canonical, &e.Value)
	return nil
}

// readNest reads a plain value into n. It returns the canonical text of any other.
func (p *Parser) readNest(e *event.Event, r *record, f field, n *event.Nest) ([]byte, *event.Error) {
	text := r.fields[f]
	if text == nil || !p.generalOnly && len(text) <= quickReach && p.quickNest(e, text, 0, r.json, n) == len(text) {
		return nil, nil
	}
	*n = event.Nest{}
	return p.canonical(r, f)
}

func (p *Parser) keepNest(e *event.Event, canonical []byte, n *event.Nest) {
	for ; n.Pairs < event.MaxPairs; n.Pairs++ {
		first, second, ok := syntax.Pair(canonical)
		if !ok {
			break
		}
		n.Parts[n.Pairs], canonical = p.Keep(e, first), second
	}
	n.Parts[n.Pairs] = p.Keep(e, canonical)
}

func (p *Parser) operand(e *event.Event, r *record, f field, v *intern.Value) *event.Error {
	if n, ok := syntax.Integer(r.fields[f]); ok && intern.IsSmall(n) {
		*v = intern.Int(n)
		return nil
	}
	canonical, refusal := p.canonical(r, f)
	if refusal == nil {
		*v = p.Keep(e, canonical)
	}
	return refusal
}

// canonical returns the canonical text of a field, good until the next call.
func (p *Parser) canonical(r *record, f field) ([]byte, *event.Error) {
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
