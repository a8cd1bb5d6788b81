package form

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// emit adds the event that a record stands for.
func (p *Parser) emit(r *record) *event.Error {
	process := r.fields[processField]
	if isNemesis(process) && !p.isClientCalledNemesis(r) {
		e := p.newEvent(r, event.Fault)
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
	name := syntax.Name(r.fields[typeField])
	typ, known := event.TypeNamed(name)
	if !known {
		typ, known = event.TypeNamed(appendPlain(nil, name))
	}
	if !known {
		return &event.Error{
			Cause:  syntax.Excerpt(r.fields[typeField]) + " is not a :type of event",
			Advice: "use :invoke, :ok, :fail or :info",
		}
	}
	if r.hasSpan() {
		r.traits |= event.Span
	}
	if refusal := p.emitAs(r, typ); refusal != nil || process != nil {
		return refusal
	}
	p.pop()
	return lacks(processField)
}

func (p *Parser) newEvent(r *record, typ event.Type) event.Event {
	e := event.Event{Type: typ, Index: max(r.integer(indexField), event.Absent), Time: r.integer(timeField), Line: p.Lines, Traits: r.traits}
	if unit := cmp.Or(r.units[timeField], p.unit); unit != 0 && r.fields[timeField] != nil {
		e.Time = event.Absent
		if t, ok := parseTime(r.fields[timeField], unit); ok {
			e.Time = t.whole
		}
	}
	return e
}

// emitAs adds an event of a client.
func (p *Parser) emitAs(r *record, typ event.Type) *event.Error {
	e := p.newEvent(r, typ)
	verb, name, known := p.lookUp(syntax.Name(r.fields[fField]))
	if !known {
		process := r.fields[processField]
		if _, numbered := syntax.Integer(process); numbered || process == nil || typ != event.Info {
			return unknownVerb(r.fields[fField])
		}
		e.Traits |= event.Presumed
		if refusal := p.operand(&e, r, processField, &e.Process); refusal != nil {
			return refusal
		}
		p.emitFault(&e, r)
		return nil
	}
	if e.Verb = verb; verb == event.Step {
		e.Detail = p.Keep(&e, p.functionText(name))
	}
	// An event's :value is its argument, unless it has none, and other fields have.
	lacksValue := r.fields[valueField] == nil || isNil(r.fields[valueField]) && (verb == event.CAS || p.columns != nil)
	if !r.isRow && lacksValue && verb.HasArgument() && !verb.HasResult() && (typ == event.Invoke || r.fields[oldField] != nil) {
		r.fields[valueField] = p.argument(r, verb)
	}
	refusal := p.operands(&e, r)
	if refusal == nil && !r.isRow && typ == event.OK {
		refusal = p.otherAnswers(&e, r)
	}
	if refusal == nil {
		p.Events = append(p.Events, e)
	}
	return refusal
}

// functionText returns the canonical string of a Step's name, in which escapes stand as in the text.
func (p *Parser) functionText(name []byte) []byte {
	p.joined = append(append(append(p.joined[:0], '"'), name...), '"')
	s := syntax.Scanner{Text: p.joined}
	if canonical, err := s.AppendCanonical(p.scratch[:0]); err == nil && s.Pos == len(s.Text) {
		return canonical
	}
	return syntax.AppendQuoted(p.scratch[:0], name)
}

// otherAnswers reads the fields beside :value in which an :ok may say what happened.
func (p *Parser) otherAnswers(e *event.Event, r *record) *event.Error {
	result, value := r.fields[resultField], &e.Value.Parts[e.Value.Pairs]
	if isFalse(r.fields[okField]) || isFalse(r.fields[swappedField]) && !e.Verb.HasResult() || string(result) == "false" && !e.Verb.HasResult() {
		e.Traits |= event.Denied
	}
	if !e.Verb.HasResult() || *value != intern.Nil || isNil(result) {
		return nil
	}
	if r.ranks[resultField] == mappedRank {
		return p.operand(e, r, resultField, value)
	}
	if result[0] == '{' || result[0] == '#' && !hasPrefix(result, "#{") { // The client's whole reply.
		return nil
	}
	return &event.Error{
		Cause:  fmt.Sprintf("this %s returns nil in its :value, and %s in its :%s", e.Verb, syntax.Excerpt(result), r.name(resultField)),
		Advice: "pass --columns " + r.mapping(resultField, resultField) + " if that is what it read, or else --columns " + r.mapping(ignoredField, resultField),
	}
}

func lacks(f field) *event.Error {
	return &event.Error{
		Cause:  "this event has no :" + f.String(),
		Advice: "a history's events look like {:process 0, :type :invoke, :f :write, :value 1}, and a row of a whole operation has a start and an end; --columns maps other names",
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
