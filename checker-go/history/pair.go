package history

// This file pairs each invocation with its completion.

// noKey is the Key of an operation whose events have not named one so far.
const noKey = -1

// operands are what an event's :value holds.
type operands struct {
	key Value
	// A read or a write has the one value, and a CAS expects it and stores next.
	value, next Value
}

// unpack takes a :value apart. It fails if that lacks the shape of the layout.
func (a *assembler) unpack(e *event, kind Kind) (o operands, ok bool) {
	value, depth := &e.value, a.layout.depth()
	if e.has(isTxn) {
		return operands{key: value.parts[0], value: value.parts[1]}, a.layout.keyed
	}
	if a.layout.keyed {
		o.key = value.parts[0]
	}
	switch {
	case a.layout.versioned && kind == Read && value.pairs == depth-1 && value.parts[value.pairs] == Nil:
		return o, true // What was never written has no version.
	case value.pairs < depth, kind == CAS && value.pairs == depth:
		return o, false
	case kind == CAS:
		o.value, o.next = value.parts[depth], value.from(depth+1, a.values)
	default:
		o.value = value.from(depth, a.values)
		if value.pairs > depth && a.layout.keyed && a.keys == KeysAuto {
			a.doubts.note(pairValue, e.line)
		}
	}
	return o, true
}

// tags returns the tag that an event read and the tag that it wrote.
func (a *assembler) tags(e *event, kind Kind) (read, wrote Value) {
	switch tag := &e.tag; {
	case kind == Read:
		return tag.from(0, a.values), Nil
	case kind == Write:
		return Nil, tag.from(0, a.values)
	case tag.pairs > 0:
		return tag.parts[0], tag.from(1, a.values)
	case !tag.isNil():
		a.doubts.note(malformedTag, e.line)
	}
	return Nil, Nil
}

// invoke begins an operation. In a history of completions only, e is one of those.
func (a *assembler) invoke(e *event) *Error {
	b := a.builder
	process := b.process(e.process)
	if int(process) == len(a.invokedOn) {
		a.invokedOn = append(a.invokedOn, 0)
	}
	if b.pending[process] != idle {
		return a.busy(e, process)
	}
	a.invokedOn[process] = e.line
	o, whole := a.unpack(e, e.kind)
	if refusal := a.checkInvocation(e, whole); refusal != nil {
		return refusal
	}
	if e.kind == anyKind {
		e.kind = Write // It failed, so nothing depends on what it was.
	}

	op := b.begin(process, e.kind, e.time)
	if op.Index = e.index; e.index == absent {
		op.Index = a.position - 1
	}
	a.outOfOrder, a.lastIndex = a.outOfOrder || op.Index <= a.lastIndex, op.Index
	if e.time < a.lastEnd && a.format != logFormat {
		a.doubts.note(timeAgainstOrder, e.line)
	}
	if whole || !a.layout.keyed {
		op.Key = b.keys.number(o.key)
	} else {
		op.Key, a.keyless = noKey, true
	}
	switch e.kind {
	case Read:
		op.Final = e.has(isFinal)
	case Write:
		op.Wrote = o.value
		_, op.WroteTag = a.tags(e, Write)
	case CAS:
		op.Read, op.Wrote = o.value, o.next
		op.ReadTag, op.WroteTag = a.tags(e, CAS)
	}
	return nil
}

// checkInvocation refuses an operation that may count, and does not say what it does.
func (a *assembler) checkInvocation(e *event, whole bool) *Error {
	switch {
	case e.typ == invokeEvent && e.kind == Read && e.value.isNil():
	case e.typ == invokeEvent && e.kind == Read && whole:
		if a.keys == KeysAuto && a.layout == (layout{}) && e.value.pairs == 1 && e.value.parts[1] == Nil {
			return a.misshapen(e)
		}
	case e.typ == failEvent && !e.has(hasObserved), e.typ == infoEvent && e.kind == Read:
	case e.kind == anyKind, e.typ == infoEvent && (!whole || a.isPlaceholder(&e.value)):
		return unknownEffect(e)
	case !whole:
		return a.misshapen(e)
	}
	return nil
}

// isPlaceholder finds what clients leave in :value when they give up.
func (a *assembler) isPlaceholder(value *nest) bool {
	text := a.values.EDN(value.parts[0])
	return value.pairs == 0 && (text == "nil" || text == ":timed-out" || text == `"timed-out"`)
}

func (a *assembler) complete(e *event) *Error {
	b := a.builder
	process, known := b.processes.find(e.process)
	if !known || b.pending[process] == idle {
		return a.neverInvoked(e)
	}
	op := b.ops.at(b.pending[process])
	if e.kind != op.Kind && e.kind != anyKind {
		return a.otherF(e, process, e.kind.String())
	}
	if a.layout.keyed && e.value.pairs > 0 {
		if key := e.value.parts[0]; op.Key == noKey {
			op.Key = b.keys.number(key)
		} else if key != b.keys.values[op.Key] {
			return a.otherKey(e, process, b.keys.values[op.Key])
		}
	}
	result := Result{Outcome: Outcome(e.typ), Missed: e.has(hasObserved), Read: e.observed, Time: e.time}
	if e.typ == okEvent {
		if refusal := a.acknowledge(e, op, &result); refusal != nil {
			return refusal
		}
	}
	if !e.tag.isNil() && (e.typ != failEvent || result.Missed) {
		var wrote Value
		if result.ReadTag, wrote = a.tags(e, op.Kind); wrote != Nil {
			op.WroteTag = wrote
		}
	}
	if e.typ != infoEvent {
		a.lastEnd = max(a.lastEnd, e.time)
	}
	b.end(op, result)
	return nil
}

// acknowledge takes the values of an :ok.
func (a *assembler) acknowledge(e *event, op *Op, result *Result) *Error {
	o, whole := a.unpack(e, op.Kind)
	switch {
	case op.Kind != Read:
		read, wrote := Nil, o.value
		if op.Kind == CAS {
			read, wrote = o.value, o.next
		}
		// An update's completion need not repeat its value.
		if whole && (read != op.Read || wrote != op.Wrote) && (read != Nil || wrote != Nil) {
			a.doubts.note(changedValue, e.line)
			op.Read, op.Wrote = read, wrote
		}
	case whole:
		result.Read = o.value
	case e.value.isNil() && op.Key != noKey:
		a.doubts.note(keylessRead, e.line)
	default:
		return a.misshapen(e)
	}
	return nil
}
