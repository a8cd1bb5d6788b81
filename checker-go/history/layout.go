package history

import "strings"

// A layout says what stands before the value proper in each :value.
type layout struct {
	// keyed is for [key value], and versioned for [version value]. With both,
	// it is [key [version value]].
	keyed, versioned bool
}

// depth counts the pairs around the value proper.
func (l layout) depth() (n uint8) {
	if l.keyed {
		n++
	}
	if l.versioned {
		n++
	}
	return n
}

// evidence is what the shapes of some events say of the layout.
type evidence struct {
	// Tuples are certain after a transaction, and after a read that is invoked
	// with [key nil], for a read of one register has nothing to say.
	txn, keyedRead bool
	// plain is a value that cannot be a tuple, and pair one that can.
	plain, pair bool
	// bareRead is a read that shows no key.
	bareRead bool
	// A CAS of [a [b c]] suggests a key, unless a is a pair like [b c].
	keyedCAS, casOfPairs bool
	// Where a version would be, outside a key or inside one: an update was
	// invoked with nil, or with something else, or an operation returned a number.
	nilVersion, notVersion, numberedVersion [2]bool
}

func (v *evidence) observe(e *event, invoked bool, values *Values) {
	value := &e.value
	switch {
	case e.has(isTxn):
		v.txn = true
	case e.kind == anyKind, e.typ != okEvent && e.typ != invokeEvent && (!invoked || value.pairs == 0):
	case e.kind == Read:
		v.observeRead(e)
	case !invoked:
		v.observeVersions(value)
	default:
		v.observeUpdate(e, values)
	}
}

func (v *evidence) observeRead(e *event) {
	switch value := &e.value; {
	case value.isNil():
		v.bareRead = true
	case value.pairs == 0:
		v.plain = true
	case e.typ == invokeEvent && value.parts[1] == Nil && value.parts[2] == Nil:
		v.keyedRead = true
	default:
		v.pair = true
		v.observeVersions(value)
	}
}

func (v *evidence) observeUpdate(e *event, values *Values) {
	value, own := &e.value, uint8(0) // own counts the pairs of the operation itself
	if e.kind == CAS {
		own = 1
	}
	for depth := range uint8(2) {
		if value.pairs > depth+own && value.parts[depth] == Nil {
			v.nilVersion[depth] = true
		} else {
			v.notVersion[depth] = true
		}
	}
	switch first := value.parts[0]; {
	case value.isNil():
	case value.pairs <= own:
		v.plain = true
	case e.kind == CAS && !first.isInt() && strings.HasPrefix(values.EDN(first), "["):
		v.pair, v.casOfPairs = true, true
	default:
		v.pair = true
		v.keyedCAS = v.keyedCAS || e.kind == CAS && first != Nil
	}
}

func (v *evidence) observeVersions(value *nest) {
	for depth := range min(value.pairs, 2) {
		v.numberedVersion[depth] = v.numberedVersion[depth] || value.parts[depth].isInt()
	}
}

func (v *evidence) versionedAt(depth uint8) bool {
	return v.nilVersion[depth] && !v.notVersion[depth] && v.numberedVersion[depth]
}

// conclude returns the likeliest layout, and what it had to assume for it. It
// is sure if no further event could change that.
func (v *evidence) conclude(keys KeyMode) (found layout, assumed string, sure bool) {
	sure = true
	switch {
	case v.txn:
		return layout{keyed: true}, "", true
	case keys != KeysAuto:
		found.keyed = keys == KeysTuple
	case v.versionedAt(0):
	case v.keyedRead:
		found.keyed = true
	case v.plain:
	case !v.pair:
		sure = false
	case v.keyedCAS || !v.bareRead && !v.casOfPairs:
		found.keyed, assumed, sure = true, assumedTuples, false
	default:
		assumed, sure = assumedPairs, false
	}
	slot := found.depth()
	if found.versioned = v.versionedAt(slot); found.versioned {
		return found, assumed, sure
	}
	// Until an update rules versions out, a completion may yet show one.
	return found, assumed, sure && v.notVersion[slot]
}
