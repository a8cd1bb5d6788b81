package assemble

import (
	"math"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
)

// A client is a process, with the operation that it invoked last.
type client struct {
	Operation
	id, line int
	busy     bool
	// asked is the value with which it invoked an operation that takes none.
	asked intern.Value
	// readsInTxn says that the operation is a transaction that has a read.
	readsInTxn bool
}

// noKey is the Key of an operation whose events have not named one so far.
const noKey = -1

func (a *Assembler) busyClient(e *event.Event) *client {
	if process, known := a.processes.Find(e.Process); known && a.clients[process].busy {
		return &a.clients[process]
	}
	return nil
}

// tags returns the tag that an event read and the tag that it wrote.
func (a *Assembler) tags(e *event.Event, verb event.Verb) (read, wrote intern.Value) {
	switch tag := &e.Tag; {
	case verb == event.Read:
		return tag.From(0, a.values), intern.Nil
	case verb != event.CAS:
		return intern.Nil, tag.From(0, a.values)
	case tag.Pairs > 0:
		return tag.Parts[0], tag.From(1, a.values)
	case !tag.IsNil():
		a.doubts.note(malformedTag, e.Line)
	}
	return intern.Nil, intern.Nil
}

// invoke begins an operation. In a history of completions only, e is one of those.
func (a *Assembler) invoke(e *event.Event) *event.Error {
	process := a.processes.Number(e.Process)
	if int(process) == len(a.clients) {
		a.clients = append(a.clients, client{})
	}
	c := &a.clients[process]
	if c.busy {
		return a.busy(e, c)
	}
	o, whole := a.unpack(e, e.Verb)
	if isUsual := whole && e.Type == event.Invoke && (a.layout.tuples || e.Value.Pairs != 1); !isUsual {
		if refusal := a.checkInvocation(e, whole); refusal != nil {
			return refusal
		}
	}
	*c = client{}
	c.id, c.line, c.busy, c.readsInTxn = a.ops, e.Line, true, e.Has(event.TxnReads)
	c.Index, c.StartTime, c.Start, c.End = e.Index, e.Time, a.position, Never
	c.Process, c.Key, c.Verb, c.Outcome, c.Final = process, noKey, e.Verb, event.Info, e.Has(event.Final)
	a.ops++
	a.position++

	if c.Index == event.Absent {
		c.Index = a.read - 1
	}
	a.summary.Unordered, a.lastIndex = a.summary.Unordered || c.Index <= a.lastIndex, c.Index
	if e.Time < a.lastEnd && !a.Log {
		a.doubts.note(timeAgainstOrder, e.Line)
	}
	if key, named := a.keyOf(e); named {
		c.Key = a.keys.Number(key)
	}
	return a.takeArgument(e, c, o)
}

func (a *Assembler) takeArgument(e *event.Event, c *client, o operands) *event.Error {
	if e.Verb == event.Txn { // It failed, so nothing depends on what it was.
		if c.Verb = event.Write; a.layout.transactions {
			c.Verb, e.Detail = event.Step, a.txnFunction()
		}
	}
	switch {
	case c.Verb == event.CAS:
		c.Expected, c.Argument = o.value, o.next
	case c.Verb.HasArgument():
		c.Argument = o.value
	case e.Type == event.Invoke:
		c.asked = o.value
	}
	if c.Verb != event.Read && !e.Tag.IsNil() {
		c.ExpectedTag, c.ArgumentTag = a.tags(e, c.Verb)
	}
	switch c.Verb {
	case event.Write, event.CAS:
		a.answers.hasRegisterUpdate = true
	case event.Drain:
		a.summary.Drains = true
	case event.Enqueue:
		return a.noteEnqueue(e, c.Argument)
	case event.Step:
		function := a.functions.Number(e.Detail)
		if c.Function = uint16(function); function > math.MaxUint16 {
			return tooMany(e.Line, "names of operations", math.MaxUint16+1)
		}
	}
	return nil
}

// checkInvocation refuses an operation that may count, and does not say what it does.
func (a *Assembler) checkInvocation(e *event.Event, whole bool) *event.Error {
	switch {
	case e.Type == event.Invoke && !e.Verb.HasArgument() && e.Value.IsNil():
	case e.Type == event.Invoke && whole:
		if !e.Verb.HasArgument() && a.Keys == KeysAuto && a.layout.depth() == 0 && e.Value.Pairs == 1 && e.Value.Parts[1] == intern.Nil {
			return a.misshapen(e)
		}
	case e.Type == event.Fail && !e.Has(event.Observed), e.Type == event.Info && !e.Verb.HasArgument():
	case e.Verb == event.Txn, e.Type == event.Info && (!whole || a.isPlaceholder(&e.Value)):
		return unknownEffect(e)
	case !whole:
		return a.misshapen(e)
	}
	return nil
}

// isPlaceholder finds what clients leave in :value when they give up.
func (a *Assembler) isPlaceholder(value *event.Nest) bool {
	return value.Pairs == 0 && (value.IsNil() || a.wordOf(value.Parts[0]) == timeoutWord)
}

func (a *Assembler) complete(e *event.Event) *event.Error {
	c := a.busyClient(e)
	switch {
	case c == nil:
		return a.neverInvoked(e)
	case e.Verb == event.Step && c.Verb == event.Step && e.Detail != a.functions.Values[c.Function]:
		return a.otherF(e, c, a.functionName(e.Detail))
	case e.Verb != c.Verb && e.Verb != event.Txn:
		return a.otherF(e, c, e.Verb.String())
	}
	if key, named := a.keyOf(e); named && c.Key == noKey {
		c.Key = a.keys.Number(key)
	} else if named && key != a.keys.Values[c.Key] {
		return a.otherKey(e, c, key)
	}
	c.End, c.EndTime, c.Outcome, c.Final = a.position, e.Time, e.Type, c.Final || e.Has(event.Final)
	if a.position++; e.Has(event.Unreturned) && e.Type == event.Info {
		c.End = Never
	}
	if c.Missed = e.Has(event.Observed); c.Missed {
		c.Result = e.Detail
	} else if e.Type == event.OK {
		if refusal := a.acknowledge(e, c); refusal != nil {
			return refusal
		}
	}
	if !e.Tag.IsNil() && (c.Outcome != event.Fail || c.Missed) {
		var wrote intern.Value
		if c.ResultTag, wrote = a.tags(e, c.Verb); wrote != intern.Nil {
			c.ArgumentTag = wrote
		}
	}
	if e.Type != event.Info {
		a.lastEnd = max(a.lastEnd, e.Time)
	}
	return a.put(c)
}

// put hands on an operation of which no more will be said.
func (a *Assembler) put(c *client) *event.Error {
	counts := c.Missed || c.Outcome == event.OK || c.Outcome == event.Info && c.Verb != event.Read
	if c.Key == noKey {
		if counts {
			return keyless(c)
		}
		c.Key = 0 // Any will do.
	}
	if c.asked != intern.Nil && counts {
		if refusal := a.checkAsked(c); refusal != nil {
			return refusal
		}
	}
	c.busy = false
	a.sink.Put(c.id, &c.Operation)
	return nil
}
