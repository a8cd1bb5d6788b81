package form

import (
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// operands reads the fields that hold values of any type.
func (p *Parser) operands(e *event.Event, r *record) *event.Error {
	if isTrue(r.fields[finalField]) {
		e.Traits |= event.Final
	}
	if isTrue(r.fields[partialField]) {
		e.Traits |= event.Partial
	}
	if refusal := p.operand(e, r, keyField, &e.Key); refusal != nil {
		return refusal
	} else if e.Key != intern.Nil {
		e.Traits |= event.KeyField
	}
	observed := r.fields[observedField] != nil && (p.columns == nil || !isNil(r.fields[observedField])) // An empty cell says nothing.
	if observed && e.Type == event.OK && !e.Verb.HasResult() {
		e.Traits |= event.Unchecked
	}
	if observed && e.Type == event.Fail && e.Verb == event.CAS {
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
	s := syntax.Scanner{Text: r.fields[f], JSON: r.json, Identities: f == processField}
	canonical, err := s.AppendCanonical(p.scratch[:0])
	if err != nil {
		refusal := malformed(err)
		refusal.Cause = fmt.Sprintf("cannot read this event's :%s: %v", f, err)
		return nil, refusal
	}
	p.scratch = canonical
	return canonical, nil
}
