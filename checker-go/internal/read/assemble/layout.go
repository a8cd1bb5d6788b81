package assemble

import (
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A layout says where each event has its key and its value proper.
type layout struct {
	// tuples is for [key value], and versioned for [version value]. With both,
	// it is [key [version value]].
	tuples, versioned bool
	// keyField says that the key is in a field of its own.
	keyField bool
	// transactions says that each is one Step, on the map that its group has.
	transactions bool
}

func (l layout) keyed() bool { return l.tuples || l.keyField }

// depth counts the pairs around the value proper.
func (l layout) depth() (n uint8) {
	if l.tuples {
		n++
	}
	if l.versioned {
		n++
	}
	return n
}

// fitLayout checks an event that has its key in some other way than a tuple.
func (a *Assembler) fitLayout(e *event.Event) *event.Error {
	if e.Has(event.Unended) && (e.Type == event.Invoke || e.Type == event.OK) {
		a.doubts.note(unendedRow, e.Line)
	}
	if a.layout.transactions {
		if refusal := a.asStep(e); refusal != nil {
			return refusal
		}
	}
	matters := e.Type == event.Invoke || e.Type == event.OK || a.instantaneous()
	switch {
	case e.Has(event.InTxn) && e.Verb == event.Step && !a.layout.transactions:
		return &event.Error{Line: e.Line, Cause: "this transaction has several operations, and those before it have one", Advice: "pass --model multi-register"}
	case e.Has(event.InTxn) && e.Verb != event.Step && !a.layout.tuples:
		return &event.Error{
			Line: e.Line, Cause: "this transaction has a key, and the operations before it have none",
			Advice: "give every operation a key, and pass --keys tuple",
		}
	case e.Has(event.FlatCAS) && matters && (!a.layout.tuples || a.layout.versioned):
		return &event.Error{
			Line: e.Line, Cause: "the :value of this cas has three parts, and the other operations are not [key value]",
			Advice: "write it as " + a.layout.shape(event.CAS),
		}
	case !e.Has(event.KeyField):
	case !a.layout.keyed():
		return &event.Error{
			Line: e.Line, Cause: "this event has a :key, and the operations before it have none",
			Advice: adviceKeyField,
		}
	case a.layout.tuples && matters && e.Value.Pairs > 0 && e.Value.Parts[0] != e.Key:
		return &event.Error{
			Line:   e.Line,
			Cause:  fmt.Sprintf("this event has the :key %s, and the key %s in its :value", a.values.Excerpt(e.Key), a.values.Excerpt(e.Value.Parts[0])),
			Advice: "pass --keys single if the values are not [key value] tuples, or --columns key= if that field is no key",
		}
	}
	return nil
}

// asStep gives any transaction the shape of a long one.
func (a *Assembler) asStep(e *event.Event) *event.Error {
	switch {
	case e.Verb == event.Txn:
		return nil
	case !e.Has(event.InTxn) && e.Verb <= event.Write && e.Type != event.Invoke && (e.Type != event.OK || e.Value.IsNil()):
		e.Verb = event.Txn // It ended without repeating itself.
		return nil
	case !e.Has(event.InTxn) || e.Verb == event.Append:
		return &event.Error{
			Line: e.Line, Cause: fmt.Sprintf("this %s is not a transaction of reads and writes, as those of multi-register are", e.Verb),
			Advice: "write it as [[:read key value]] or [[:write key value]], or check the history with Elle",
		}
	case e.Has(event.Grouped) != a.layout.tuples:
		return &event.Error{Line: e.Line, Cause: "some transactions are [key transaction], and others are not", Advice: "give every transaction a key, or none"}
	case e.Verb != event.Step:
		key, value := []byte(a.values.Text(e.Value.Parts[0])), a.values.Text(e.Value.Parts[1])
		if e.Value = (event.Nest{}); e.Has(event.Grouped) {
			var group []byte
			group, key, _ = syntax.Pair(key)
			e.Value.Pairs, e.Value.Parts[0] = 1, a.values.Value(group)
		}
		e.Value.Parts[e.Value.Pairs] = a.values.Value(fmt.Appendf(nil, "[[:%s %s %s]]", e.Verb, key, value))
	}
	e.Verb, e.Detail = event.Step, a.txnFunction()
	return nil
}

func (a *Assembler) txnFunction() intern.Value { return a.values.Value([]byte(`"txn"`)) }

// shape spells the :value that an operation must have.
func (l layout) shape(verb event.Verb) string {
	want := "value"
	if verb == event.CAS {
		want = "[old new]"
	}
	if l.versioned {
		want = "[version " + want + "]"
	}
	if l.tuples {
		want = "[key " + want + "]"
	}
	return want
}

// operands are what an event's :value holds. Most operations have the one value,
// and a CAS expects it and stores next.
type operands struct{ value, next intern.Value }

// unpack takes a :value apart. It fails if that lacks the shape of the layout.
func (a *Assembler) unpack(e *event.Event, verb event.Verb) (o operands, ok bool) {
	value, depth := &e.Value, a.layout.depth()
	switch {
	case e.Has(event.InTxn):
		o.value = value.Parts[value.Pairs]
	case a.layout.versioned && !verb.HasArgument() && value.Pairs == depth-1 && value.Parts[value.Pairs] == intern.Nil:
		// What was never written has no version.
	case value.Pairs < depth, verb == event.CAS && value.Pairs == depth:
		return o, false
	case verb == event.CAS:
		o.value, o.next = value.Parts[depth], value.From(depth+1, a.values)
	default:
		o.value = value.From(depth, a.values)
		if value.Pairs > depth && a.layout.tuples && a.Keys == KeysAuto && verb <= event.Write {
			a.doubts.note(pairValue, e.Line)
		}
	}
	return o, true
}

// keyOf returns the key that an event names.
func (a *Assembler) keyOf(e *event.Event) (key intern.Value, named bool) {
	if a.layout.tuples && e.Value.Pairs > 0 {
		return e.Value.Parts[0], true
	}
	return e.Key, e.Has(event.KeyField) || !a.layout.keyed()
}
