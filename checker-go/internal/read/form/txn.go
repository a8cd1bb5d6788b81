package form

import (
	"bytes"
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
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

func microKind(f []byte) (event.Verb, bool) {
	switch string(syntax.Name(f)) {
	case "r", "read":
		return event.Read, true
	case "w", "write":
		return event.Write, true
	case "append":
		return event.Append, true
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
	verb, ok := microKind(syntax.Elements(nil, first, 1)[0])
	return ok && verb != event.Append
}

func (p *Parser) holdsTxn(r *record) bool {
	canonical, refusal := p.canonical(r, valueField)
	if refusal != nil {
		return false
	}
	_, first, _ := microOps(canonical)
	return first != nil
}

const adviceElle = "sop checks transactions of reads and writes, or of one append, so check others with Elle"

// readTxn reads a transaction of one micro-operation as that operation, and a
// longer one as a Step.
func (p *Parser) readTxn(e *event.Event, canonical []byte) *event.Error {
	group, first, second := microOps(canonical)
	switch {
	case first == nil && e.Type != event.Invoke && (e.Type != event.OK || string(canonical) == "nil"):
		e.Verb = event.Txn
		return nil
	case first == nil:
		return &event.Error{
			Cause:  fmt.Sprintf("the transaction %s is not like [[:r key value]] or [[:w key value]]", syntax.Excerpt(canonical)),
			Advice: adviceElle,
		}
	}
	if e.Traits |= event.InTxn; group != nil {
		e.Traits |= event.Grouped
	}
	if second != nil {
		return p.readLongTxn(e, canonical, group)
	}
	var parts [3][]byte
	syntax.Elements(parts[:0], first, len(parts))
	f, key, value := parts[0], parts[1], parts[2]
	var ok bool
	if e.Verb, ok = microKind(f); !ok {
		return &event.Error{
			Cause:  fmt.Sprintf("the transaction's %s belongs to another workload", syntax.Excerpt(f)),
			Advice: adviceElle,
		}
	}
	if group != nil {
		key = fmt.Appendf(nil, "[%s %s]", group, key)
	}
	e.Value = event.Nest{Pairs: 1}
	e.Value.Parts[0], e.Value.Parts[1] = p.Keep(e, key), p.Keep(e, value)
	if e.Verb == event.Read {
		e.Traits |= event.TxnReads
	}
	return nil
}

func (p *Parser) readLongTxn(e *event.Event, canonical, group []byte) *event.Error {
	e.Verb, e.Value = event.Step, event.Nest{}
	if group != nil {
		_, canonical, _ = syntax.Pair(canonical)
		e.Value.Pairs, e.Value.Parts[0] = 1, p.Keep(e, group)
	}
	// Each spelling becomes Knossos's, so that the model has one to know.
	txn := []byte("[")
	for _, micro := range syntax.Elements(nil, canonical, -1) {
		var parts [3][]byte
		if isMicroOp(micro) {
			syntax.Elements(parts[:0], micro, len(parts))
		}
		verb, ok := microKind(parts[0])
		if !ok || verb == event.Append {
			return &event.Error{
				Cause:  fmt.Sprintf("this transaction has several operations, and %s is no read or write", syntax.Excerpt(micro)),
				Advice: adviceElle,
			}
		}
		if verb == event.Read {
			e.Traits |= event.TxnReads
		}
		txn = fmt.Appendf(txn, "[:%s %s %s] ", verb, parts[1], parts[2])
	}
	txn[len(txn)-1] = ']'
	e.Value.Parts[e.Value.Pairs] = p.Keep(e, txn)
	return nil
}
