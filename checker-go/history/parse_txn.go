package history

import (
	"bytes"
	"fmt"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// microOps returns the first two micro-operations of a transaction, which is
// [[f key value] ...] or, under jepsen.independent, [group [[f key value] ...]].
func microOps(canonical []byte) (group, first, second []byte) {
	if outer, inner, ok := syntax.Pair(canonical); ok && !isMicroOp(outer) {
		group, canonical = outer, inner
	}
	if canonical[0] != '[' {
		return nil, nil, nil
	}
	var ops [2][]byte
	if syntax.Elements(ops[:0], canonical, len(ops)); !isMicroOp(ops[0]) {
		return nil, nil, nil
	}
	return group, ops[0], ops[1]
}

func isMicroOp(canonical []byte) bool {
	var room [4][]byte
	return (hasPrefix(canonical, "[:") || hasPrefix(canonical, `["`)) &&
		len(syntax.Elements(room[:0], canonical, len(room))) == 3
}

func microKind(f []byte) (Kind, bool) {
	switch string(syntax.Name(f)) {
	case "r", "read":
		return Read, true
	case "w", "write":
		return Write, true
	}
	return 0, false
}

// isTxnValue finds a transaction under :f :read or :f :write, which is how some
// workloads label those that only read or only write.
func isTxnValue(canonical []byte) bool {
	if !bytes.Contains(canonical, []byte("[[")) {
		return false
	}
	_, first, _ := microOps(canonical)
	if first == nil {
		return false
	}
	_, ok := microKind(syntax.Elements(nil, first, 1)[0])
	return ok
}

func (p *parser) holdsTxn(r *record) bool {
	canonical, refusal := p.canonical(r, valueField)
	if refusal != nil {
		return false
	}
	_, first, _ := microOps(canonical)
	return first != nil
}

const adviceElle = "sop checks one read or write at a time, so check transactions with Elle"

// readTxn reads a transaction of one micro-operation as that operation.
func (p *parser) readTxn(e *event, canonical []byte) *Error {
	group, first, second := microOps(canonical)
	switch {
	case first == nil && e.typ != invokeEvent && (e.typ != okEvent || string(canonical) == "nil"):
		e.kind = anyKind
		return nil
	case first == nil:
		return &Error{
			Cause:  fmt.Sprintf("the transaction %s is not like [[:r key value]] or [[:w key value]]", syntax.Excerpt(canonical)),
			Advice: adviceElle,
		}
	case second != nil:
		return &Error{
			Cause:  fmt.Sprintf("the transaction %s has several operations", syntax.Excerpt(canonical)),
			Advice: adviceElle,
		}
	}
	var parts [3][]byte
	syntax.Elements(parts[:0], first, len(parts))
	f, key, value := parts[0], parts[1], parts[2]
	var ok bool
	if e.kind, ok = microKind(f); !ok {
		return &Error{
			Cause:  fmt.Sprintf("the transaction's %s belongs to another workload", syntax.Excerpt(f)),
			Advice: adviceElle,
		}
	}
	if group != nil {
		key = fmt.Appendf(nil, "[%s %s]", group, key)
	}
	e.value = nest{pairs: 1}
	e.value.parts[0], e.value.parts[1] = p.keep(e, key), p.keep(e, value)
	e.traits |= isTxn
	return nil
}
