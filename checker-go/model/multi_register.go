package model

import (
	"errors"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// MultiRegister is a map of registers, each of which starts as nil. A step is
// [[:read k v] [:write k v] …], all done at once.
var MultiRegister = &Type{
	Name:       "multi-register",
	Kinds:      []history.Kind{history.Step},
	SerialOnly: true,
	Decode: func(h *history.History, op *history.Op) (Op, error) {
		decode := decodeTransaction
		if op.Kind == history.Read {
			decode = decodeRegisters
		}
		t, err := decode(h, op)
		return Op{Step: t, ReadOnly: len(t.writes) == 0}, err
	},
	DropNilReads: func(op *Op) {
		t := op.Step.(*transaction)
		t.reads = slices.DeleteFunc(t.reads, func(read binding) bool { return read.value == history.Nil })
		t.missed = slices.DeleteFunc(t.missed, func(read binding) bool { return read.value == history.Nil })
	},
	New: func(initial *Op) State {
		t := initial.Step.(*transaction)
		r := &registers{values: t.values, held: map[history.Value]history.Value{}}
		r.Apply(initial)
		return r
	},
}

type binding struct{ key, value history.Value }

// A transaction needs its reads of the state before it.
type transaction struct {
	reads, writes []binding
	// missed has the reads that missed a write of their own transaction.
	missed []binding
	// leftOut marks one that only reads, and got no answer.
	leftOut bool
	values  *history.Values
}

func decodeRegisters(h *history.History, op *history.Op) (*transaction, error) {
	t, text := &transaction{values: h.Values}, h.Values.EDN(op.Read)
	if op.Read == history.Nil {
		return t, nil
	}
	if text[0] != '{' {
		return t, isNot(h, op.Read, "a map, such as {:x 0 :y 0}")
	}
	for pair := range slices.Chunk(syntax.Elements(nil, []byte(text), -1), 2) {
		key, keyErr := h.Values.Parse(string(pair[0]))
		value, err := h.Values.Parse(string(pair[1]))
		if err := errors.Join(keyErr, err); err != nil {
			return t, err
		}
		t.writes = append(t.writes, binding{key, value})
	}
	return t, nil
}

func decodeTransaction(h *history.History, op *history.Op) (*transaction, error) {
	t, value, answered := &transaction{}, op.Read, op.Outcome == history.OK
	if !answered {
		value = op.Wrote
	}
	parts, ok := h.Values.Elements(value)
	if !ok || h.Values.EDN(value)[0] != '[' {
		return t, isNot(h, value, "a vector such as [[:read :x 1] [:write :y 2]]")
	}
	written := map[history.Value]history.Value{}
	for _, part := range parts {
		fields, _ := h.Values.Elements(part)
		if len(fields) != 3 || h.Values.EDN(part)[0] != '[' {
			return t, isNot(h, part, "[:read key value] or [:write key value]")
		}
		b := binding{fields[1], fields[2]}
		switch string(syntax.Name([]byte(h.Values.EDN(fields[0])))) {
		case "w", "write":
			t.writes, written[b.key] = append(t.writes, b), b.value
		case "r", "read":
			if own, isOwn := written[b.key]; answered && !isOwn {
				t.reads = append(t.reads, b)
			} else if answered && own != b.value {
				t.missed = append(t.missed, b)
			}
		default:
			return t, isNot(h, part, "a read or a write")
		}
	}
	t.leftOut = !answered && len(t.writes) == 0
	return t, nil
}

type registers struct {
	values *history.Values
	// held lacks the registers that are nil.
	held map[history.Value]history.Value
	sum  Fingerprint
	undo [][]binding
}

func (r *registers) Fits(op *Op) bool {
	t := op.Step.(*transaction)
	return !t.leftOut && len(t.missed) == 0 && !slices.ContainsFunc(t.reads, func(read binding) bool { return r.held[read.key] != read.value })
}

func (r *registers) Apply(op *Op) {
	var overwritten []binding
	for _, write := range op.Step.(*transaction).writes {
		overwritten = append(overwritten, r.set(write))
	}
	r.undo = append(r.undo, overwritten)
}

func (r *registers) Undo() {
	for _, old := range slices.Backward(pop(&r.undo)) {
		r.set(old)
	}
}

func (r *registers) Fingerprint(Fingerprint) Fingerprint { return r.sum }

func (r *registers) set(b binding) (old binding) {
	old = binding{b.key, r.held[b.key]}
	if r.held[b.key] = b.value; b.value == history.Nil {
		delete(r.held, b.key)
	}
	r.sum = r.sum.Plus(b.fingerprint()).Minus(old.fingerprint())
	return old
}

func (b binding) fingerprint() Fingerprint { return fingerprintOf(b.key).Then(uint64(b.value)) }

// Describe returns the map as EDN.
func (r *registers) Describe() string {
	var entries []string
	for key, value := range r.held {
		entries = append(entries, r.values.EDN(key)+" "+r.values.EDN(value))
	}
	slices.Sort(entries)
	return "{" + strings.Join(entries, ", ") + "}"
}
