package assemble

import (
	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// evidence is what the shapes of some events say of the layout.
type evidence struct {
	// txns counts the events of transactions.
	txns                int
	longTxn, groupedTxn bool
	// Tuples are certain after a flat CAS, and after an operation without an
	// argument that is invoked with [key nil], for on one object it has nothing to say.
	keyedCall bool
	// plain is a value that cannot be a tuple, and pair one that can.
	plain, pair bool
	// keyField is a key in a field of its own, and pairBesideKey a pair that does not begin with it.
	keyField, pairBesideKey bool
	// bareRead is a read or a dequeue that shows no key.
	bareRead bool
	// A CAS of [a [b c]] suggests a key, unless a is a pair like [b c].
	keyedCAS, casOfPairs bool
	// elements is an update of a collection. If its elements are pairs, then a
	// read of two is [[a b] [c d]], and only a read of a key is [a b].
	elements, readOfPairs, readOfOther, dequeuedPair bool
	// Where a version would be, outside a key or inside one: an update was
	// invoked with nil, or with something else, or an operation returned a number.
	nilVersion, notVersion, numberedVersion [2]bool
}

// observe takes an event, which is invoked if it is the first of its operation.
func (v *evidence) observe(e *event.Event, invoked bool, values *intern.Table) {
	value := &e.Value
	v.keyField = v.keyField || e.Has(event.KeyField)
	switch {
	case e.Has(event.InTxn):
		v.txns, v.longTxn, v.groupedTxn = v.txns+1, v.longTxn || e.Verb == event.Step, v.groupedTxn || e.Has(event.Grouped)
		return
	case e.Verb == event.Txn, e.Type != event.OK && e.Type != event.Invoke && (!invoked || value.Pairs == 0):
		return
	case e.Verb.HasResult() && !e.Verb.HasArgument():
		v.observeRead(e, values)
	case !invoked:
		v.observeVersions(value)
		return
	default:
		v.observeUpdate(e, values)
	}
	v.pairBesideKey = v.pairBesideKey || e.Has(event.KeyField) && value.Pairs > 0 && value.Parts[0] != e.Key
}

func isVector(v intern.Value, values *intern.Table) bool {
	return !v.IsInt() && values.Text(v)[0] == '['
}

func (v *evidence) observeRead(e *event.Event, values *intern.Table) {
	switch value := &e.Value; {
	case value.IsNil():
		v.bareRead = v.bareRead || !e.Has(event.Row) || e.Type != event.Invoke
	case value.Pairs == 0:
		v.plain = true
	case e.Type == event.Invoke && value.Parts[1] == intern.Nil && value.Parts[2] == intern.Nil:
		v.keyedCall = true
	default:
		switch v.pair = true; {
		case e.Verb == event.Dequeue:
			v.dequeuedPair = true
		case isVector(value.Parts[0], values):
			v.readOfPairs = true
		default:
			v.readOfOther = true
		}
		v.observeVersions(value)
	}
}

func (v *evidence) observeUpdate(e *event.Event, values *intern.Table) {
	value, own := &e.Value, uint8(0) // own counts the pairs of the operation itself
	if e.Verb == event.CAS {
		own = 1
	}
	for depth := range uint8(2) {
		if e.Verb <= event.CAS && value.Pairs > depth+own && value.Parts[depth] == intern.Nil {
			v.nilVersion[depth] = true
		} else if e.Verb != event.Delete {
			v.notVersion[depth] = true
		}
	}
	v.elements = v.elements || e.Verb.TakesElement()
	switch first := value.Parts[0]; {
	case value.IsNil():
		v.plain = v.plain || !e.Verb.HasArgument()
	case e.Has(event.FlatCAS), !e.Verb.HasArgument() && value.Pairs == 1 && value.Parts[1] == intern.Nil:
		v.keyedCall = true
	case value.Pairs <= own:
		v.plain = true
	case e.Verb == event.CAS && isVector(first, values):
		v.pair, v.casOfPairs = true, true
	default:
		v.pair = true
		v.keyedCAS = v.keyedCAS || e.Verb == event.CAS && first != intern.Nil
	}
}

func (v *evidence) observeVersions(value *event.Nest) {
	for depth := range min(value.Pairs, 2) {
		v.numberedVersion[depth] = v.numberedVersion[depth] || value.Parts[depth].IsInt()
	}
}

func (v *evidence) versionedAt(depth uint8) bool {
	return v.nilVersion[depth] && !v.notVersion[depth] && v.numberedVersion[depth]
}

// A conclusion is the likeliest layout.
type conclusion struct {
	layout
	// assumed is the warning for a guess, and ambiguous says that there is no good guess.
	assumed   string
	ambiguous bool
	// sure says that no further event could change it.
	sure bool
}

func (v *evidence) conclude(options Options) (c conclusion) {
	switch {
	case options.Opaque:
		c.tuples, c.sure = options.Keys == KeysTuple, true
	case options.Transactions || v.longTxn:
		c.transactions, c.tuples, c.sure = true, v.groupedTxn, true
	case v.txns > 0:
		const manyShortTxns = 4096
		c.tuples, c.sure = true, v.txns >= manyShortTxns
	default:
		c = v.concludeTuples(options.Keys)
		slot := c.depth()
		// Until an update rules versions out, a completion may yet show one.
		c.versioned = v.versionedAt(slot)
		c.sure = c.sure && (c.versioned || v.notVersion[slot])
	}
	c.keyField = v.keyField && !c.tuples
	return c
}

func (v *evidence) concludeTuples(keys KeyMode) (c conclusion) {
	switch {
	case keys != KeysAuto:
		c.tuples, c.sure = keys == KeysTuple, true
	case v.versionedAt(0):
		c.sure = true
	case v.keyedCall:
		c.tuples, c.sure = true, true
	case v.plain, v.pairBesideKey:
		c.sure = true
	case !v.pair:
	case v.keyField:
		c.tuples = !v.bareRead // Each pair begins with the key.
	case v.elements && v.readOfOther:
		c.tuples = true
	case v.elements && v.bareRead && (v.readOfPairs || v.dequeuedPair):
	case v.elements && (v.readOfPairs || v.dequeuedPair):
		c.ambiguous = true
	case v.keyedCAS || !v.bareRead && !v.casOfPairs:
		c.tuples, c.assumed = true, assumedTuples
	default:
		c.assumed = assumedPairs
	}
	return c
}
