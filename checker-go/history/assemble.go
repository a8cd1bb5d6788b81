package history

import "slices"

// An assembler makes a History of events in the order of the file. It holds the
// first ones back until their shapes show the layout of :value.
type assembler struct {
	builder *Builder
	values  *Values
	format  format
	keys    KeyMode
	frame   frame

	evidence evidence
	sample   []event
	settled  bool
	layout   layout
	// first is the first event of an operation. If it is a completion, the
	// history is one of completions only.
	first event
	// faults holds those that the sample refers to.
	faults []NemesisEvent

	position int64
	lastLine int
	// invokedOn has the line of each process's last invocation.
	invokedOn []int
	// origin is subtracted from times, and lastEnd is the latest completion's.
	origin, lastEnd int64
	untimed         bool
	// lastIndex is the last operation's. Until one is out of order, no two are equal.
	lastIndex  int64
	outOfOrder bool
	// keyless says that some operation was invoked with noKey.
	keyless bool

	warnings []string
	doubts   doubts
}

// The layout is settled as soon as it is certain, and after this many events
// in any case. Events that then contradict it are refused.
const maxSample = 1 << 16

func newAssembler(format format, keys KeyMode) *assembler {
	builder := NewBuilder(false)
	return &assembler{builder: builder, values: builder.values, format: format, keys: keys, lastIndex: absent}
}

func (a *assembler) instantaneous() bool { return a.first.typ != invokeEvent }

func (a *assembler) add(e *event, faults []NemesisEvent) *Error {
	switch {
	case e.typ == lookalikeMark:
		a.doubts.note(lookalike, e.line)
		return nil
	case e.typ > faultEvent:
		return a.frame.mark(e)
	}
	a.lastLine = e.line
	if refusal := a.frame.event(e); refusal != nil {
		return refusal
	}
	if a.settled || e.typ == faultEvent && len(a.sample) == 0 {
		return a.apply(e, faults)
	}
	return a.holdBack(e, faults)
}

func (a *assembler) holdBack(e *event, faults []NemesisEvent) *Error {
	if len(a.sample) == 0 {
		a.first = *e
	}
	switch {
	case e.typ == faultEvent:
		a.faults = append(a.faults, faults[e.index])
		e.index = int64(len(a.faults) - 1)
	case e.typ == invokeEvent && a.instantaneous():
		return a.neverInvoked(&a.first)
	default:
		a.evidence.observe(e, e.typ == invokeEvent || a.instantaneous(), a.values)
	}
	a.sample = append(a.sample, *e)
	// A few events more than certainty needs put the blame for a mixed history
	// on the odd one out, and show whether it has any invocation.
	const minSample = 32
	if len(a.sample) < minSample {
		return nil
	}
	if _, _, sure := a.evidence.conclude(a.keys); !sure && len(a.sample) < maxSample {
		return nil
	}
	return a.settle()
}

func (a *assembler) settle() *Error {
	var assumed string
	a.layout, assumed, _ = a.evidence.conclude(a.keys)
	a.settled, a.builder.keyed = true, a.layout.keyed
	if a.instantaneous() {
		a.warnings = append(a.warnings, assumedInstant)
	}
	if assumed != "" {
		a.warnings = append(a.warnings, assumed)
	}
	if a.layout.versioned {
		a.warnings = append(a.warnings, assumedVersions)
	}
	for i := range a.sample {
		if refusal := a.apply(&a.sample[i], a.faults); refusal != nil {
			return refusal
		}
	}
	a.sample, a.faults = nil, nil
	return nil
}

func (a *assembler) apply(e *event, faults []NemesisEvent) *Error {
	if a.builder.events >= maxEvents {
		return tooMany(e.line, "events", maxEvents)
	}
	if a.format == logFormat && a.origin == 0 && e.time != absent {
		a.origin = e.time
	}
	if e.time == absent {
		a.untimed = a.untimed || e.typ != faultEvent
		e.time = a.origin
	}
	e.time -= a.origin
	a.position++

	if e.typ == faultEvent {
		return a.fault(e, faults[e.index])
	}
	if e.traits&(isUnended|hasKeyField) != 0 {
		a.noteTraits(e)
	}
	switch {
	case e.typ == invokeEvent && a.instantaneous():
		return a.neverInvoked(&a.first)
	case e.typ == invokeEvent:
		return a.invoke(e)
	case a.instantaneous():
		if refusal := a.invoke(e); refusal != nil {
			return refusal
		}
	}
	return a.complete(e)
}

func (a *assembler) noteTraits(e *event) {
	if e.has(isUnended) && (e.typ == invokeEvent || e.typ == okEvent) {
		a.doubts.note(unendedRow, e.line)
	}
	if e.has(hasKeyField) && !a.layout.keyed && a.keys == KeysAuto {
		a.doubts.note(unusedKeyField, e.line)
	}
}

func (a *assembler) fault(e *event, fault NemesisEvent) *Error {
	if len(a.builder.nemesis) == maxFaults {
		return tooMany(e.line, "events of the nemesis", maxFaults)
	}
	if e.has(isPresumed) {
		if process, known := a.builder.processes.find(e.process); known && a.builder.pending[process] != idle {
			return a.otherF(e, process, fault.F)
		}
		a.doubts.note(presumedFault, e.line)
	}
	a.builder.Nemesis(fault.F, fault.Value, e.time)
	return nil
}

func (a *assembler) finish() (*History, error) {
	refusal := a.frame.finish(max(a.lastLine, a.frame.openLine))
	if refusal == nil && !a.settled {
		refusal = a.settle()
	}
	if refusal == nil && a.builder.ops.count == 0 {
		refusal = a.noOperations()
	}
	if refusal != nil {
		return nil, refusal
	}
	b := a.builder
	if len(b.keys.values) == 0 {
		b.keys.number(Nil)
	}
	h := &History{
		Ops: b.ops.take(), Keys: b.keys.values, Processes: b.processes.values, Values: a.values,
		Keyed: a.layout.keyed, Timed: !a.untimed, Nemesis: b.nemesis, misses: b.misses,
	}
	for i := 0; a.keyless && i < len(h.Ops); i++ {
		// What has no key even now failed, or is an unfinished read: any will do.
		h.Ops[i].Key = max(h.Ops[i].Key, 0)
	}
	if a.outOfOrder && shareAnIndex(h.Ops) {
		a.nameByPosition(h.Ops)
	}
	if a.untimed {
		a.doubts[timeAgainstOrder].count = 0
	}
	h.Warnings = a.doubts.appendTo(a.warnings)
	return h, nil
}

func shareAnIndex(ops []Op) bool {
	indexes := make([]int64, len(ops))
	for i := range ops {
		indexes[i] = ops[i].Index
	}
	slices.Sort(indexes)
	return len(slices.Compact(indexes)) < len(ops)
}

func (a *assembler) nameByPosition(ops []Op) {
	a.warnings = append(a.warnings, assumedPositions)
	for i := range ops {
		if ops[i].Index = int64(ops[i].Start); a.instantaneous() {
			ops[i].Index -= int64(i) // Each earlier operation took two positions.
		}
	}
}
