package form

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A row is one record for a whole operation, with the times of its call and its
// return. It is written in EDN, JSON or CSV, and becomes two events.

func (p *Parser) emitRow(r *record) *event.Error {
	call, end, returned, refusal := p.span(r)
	if refusal != nil {
		return refusal
	}
	if isNemesis(r.fields[processField]) && !p.isClientCalledNemesis(r) {
		p.emitFault(&event.Event{Line: p.Lines}, r)
		p.setTime(call, 0)
		return nil
	}
	if isNil(r.fields[fField]) {
		return &event.Error{Cause: "this row does not say what its operation is", Advice: "give every row an f such as read or write, or name its column with --columns f=NAME"}
	}
	verb, _, known := p.lookUp(syntax.Name(r.fields[fField]))
	if !known {
		return unknownVerb(r.fields[fField])
	}
	argument, result, refusal := p.rowValues(r, verb)
	if refusal != nil {
		return refusal
	}
	a, refusal := p.rowAnswer(r, verb, result)
	if refusal == nil {
		refusal = p.noteUnused(r)
	}
	if refusal != nil {
		return refusal
	}
	if !returned {
		if a.traits |= event.Unreturned; a.outcome == event.OK {
			a.outcome = event.Info
		}
		end = call
	}
	if len(r.unused) > 0 && isNil(a.result) {
		a.traits |= event.UnusedField
	}

	r.fields[timeField], r.fields[valueField] = nil, argument
	if refusal = p.emitAs(r, event.Invoke); refusal != nil {
		return refusal
	}
	p.setTime(call, 0)
	r.fields[valueField] = a.result
	if refusal = p.emitAs(r, a.outcome); refusal == nil {
		p.setTime(end, a.traits)
	}
	return refusal
}

// setTime makes the last event a row's.
func (p *Parser) setTime(t reading, traits event.Traits) {
	e := &p.Events[len(p.Events)-1]
	e.Time, e.Billionths, e.Traits = t.whole, t.billionths, e.Traits|event.Row|t.traits|traits
}

// rowValues returns the values that a row's invocation and its completion would have.
func (p *Parser) rowValues(r *record, verb event.Verb) (argument, result []byte, refusal *event.Error) {
	value, input, result := r.fields[valueField], r.fields[inputField], r.fields[resultField]
	if !verb.HasResult() {
		if argument = p.argument(r, verb); argument == nil && verb.HasArgument() {
			refusal = &event.Error{Cause: "this " + verb.String() + " has no value", Advice: "give it one, or name its column with --columns value=NAME"}
		}
		if r.nested && isZero(result) && string(result) != "false" {
			result = nil // Go writes every field of a struct.
		}
		return argument, result, refusal
	}
	if p.columns != nil && value == nil && result == nil && !r.nested {
		refusal = &event.Error{Cause: "no column has the result of this " + verb.String(), Advice: "name it with --columns result=NAME"}
	}
	// A column that is called value has the result, unless another has.
	if isNil(result) && !isNil(value) {
		if result = value; !verb.HasArgument() {
			value = nil
		}
	}
	if input != nil {
		return input, result, refusal
	}
	return value, result, refusal
}

// argument returns what an update was given.
func (p *Parser) argument(r *record, verb event.Verb) []byte {
	argument := r.fields[valueField]
	if argument == nil || isNil(argument) && r.fields[inputField] != nil {
		argument = r.fields[inputField]
	}
	old, next := r.fields[oldField], r.fields[newField]
	switch {
	case verb != event.CAS:
		if isNil(argument) && !isNil(next) {
			return next
		}
	case old == nil && next == nil, isNil(old) && isNil(next) && (isNil(argument) || argument[0] == '['):
	case old == nil && !isNil(argument):
		return p.pair(argument, next, r.json)
	case isNil(next) && argument != nil:
		return p.pair(old, argument, r.json)
	default:
		return p.pair(old, next, r.json)
	}
	return argument
}

// pair returns the text [first second], good until the next call.
func (p *Parser) pair(first, second []byte, json bool) []byte {
	p.joined = append(p.joined[:0], '[')
	for _, part := range [...][]byte{first, second} {
		if part == nil && json {
			part = []byte("null")
		} else if part == nil {
			part = []byte("nil")
		}
		p.joined = append(append(p.joined, part...), ' ')
	}
	p.joined[len(p.joined)-1] = ']'
	return p.joined
}

// openNested takes the fields of a row's input and output as its own, as in a
// dump of Porcupine's operations. An input that is a value stays one.
func (p *Parser) openNested(r *record) error {
	if r.fields[fField] == nil && r.fields[typeField] != nil {
		if _, _, known := p.lookUp(syntax.Name(r.fields[typeField])); known { // As in "type": "put".
			r.fields[fField], r.fields[typeField] = r.fields[typeField], nil
		}
	}
	input := r.fields[inputField]
	if !hasPrefix(input, "{") || p.opaque {
		return nil
	}
	hasKey := false
	err := eachMember(input, r.json, func(name, _ []byte) error {
		hasKey = hasKey || p.column(r.names[inputField], syntax.Name(name)).field == keyField
		return nil
	})
	if r.nested = r.fields[fField] == nil || hasKey && r.fields[keyField] == nil; err != nil || !r.nested {
		return err
	}
	for _, outer := range [...]field{inputField, resultField} {
		parent, text := r.names[outer], r.fields[outer]
		if !hasPrefix(text, "{") {
			continue
		}
		r.fields[outer], r.ranks[outer] = nil, 0
		if err := eachMember(text, r.json, func(name, value []byte) error {
			name = syntax.Name(name)
			return r.set(p.innerColumn(outer, parent, name), parent, name, value)
		}); err != nil {
			return err
		}
	}
	return nil
}

// innerColumn says what a name means inside a row's input or output.
func (s *schema) innerColumn(outer field, parent, name []byte) column {
	c := s.column(parent, name)
	switch {
	case c.rank == mappedRank && c.field == valueField && outer == inputField:
		c.field = inputField
	case c.rank == mappedRank, c.field == otherField:
	case s.isMapped[c.field] && (c.field != valueField || outer == inputField):
		c.field = otherField
	case c.field == valueField, outer == resultField && c.field == resultField:
		c.field = outer
	case outer == inputField && c.field == typeField:
		c.field = fField
	case outer == inputField && c.field == unknownField:
		c.field = ignoredField // A timeout here is how long to wait.
	case c.field.isTime(), c.field == indexField:
		c.field = otherField
	}
	return c
}

func eachMember(object []byte, json bool, visit func(name, value []byte) error) error {
	return members(&syntax.Scanner{Text: object, Pos: 1, JSON: json}, visit)
}

// noteUnused reports the fields of a row that have a value, and no known meaning.
func (p *Parser) noteUnused(r *record) *event.Error {
	for _, u := range r.unused {
		outcome, isOutcome := outcomeNamed(u.text)
		if u.parent != nil || isOutcome && outcome != event.OK && u.text[0] != 'f' {
			name := joinNames(u.parent, u.name)
			return &event.Error{
				Cause: fmt.Sprintf("this row's %s is %s, which may change what the operation means", name, syntax.Excerpt(u.text)),
				Advice: fmt.Sprintf("say which of key, value, result, old, new or outcome it is, as in --columns %s, or pass --columns %s",
					syntax.ShellWord("key="+name), syntax.ShellWord("ignore="+name)),
			}
		}
		if len(p.reported) < event.MaxUnused && !slices.Contains(p.reported, string(u.name)) {
			p.reported = append(p.reported, string(u.name))
			p.Events = append(p.Events, event.Event{Type: event.UnusedMark, Index: int64(len(p.Faults)), Line: p.Lines})
			p.Faults = append(p.Faults, event.Nemesis{F: syntax.Excerpt(u.name)})
		}
	}
	return nil
}
