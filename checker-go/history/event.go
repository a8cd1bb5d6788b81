package history

// An event is one invocation, completion or fault as the text has it, before
// it is known whether values are tuples. It may also be a mark.
type event struct {
	// Each is absent if the text has none.
	index, time       int64
	process, observed Value
	value, tag        nest
	line              int
	typ               eventType
	kind              Kind
	traits            traits
}

const absent = -1

type eventType uint8

const (
	okEvent   = eventType(OK)
	failEvent = eventType(Failed)
	infoEvent = eventType(Indeterminate)
)

const (
	invokeEvent = infoEvent + 1 + iota
	// faultEvent is an event of the nemesis. Its index is its place in a batch's faults.
	faultEvent

	// Marks are text whose meaning depends on what came before, which the
	// parser of one chunk cannot know.

	// bracketMark opens or closes the history. Its index is the bracket.
	bracketMark
	// strayMark is a line of a table that is no event.
	strayMark
	// lookalikeMark is text that reads like an event where none belongs.
	lookalikeMark
	// runMark is the line with which a log begins a test.
	runMark
)

func (t eventType) String() string {
	if t == invokeEvent {
		return "invoke"
	}
	return Outcome(t).String()
}

func typeNamed(name []byte) (eventType, bool) {
	switch string(name) {
	case "invoke":
		return invokeEvent, true
	case "ok":
		return okEvent, true
	case "fail":
		return failEvent, true
	case "info":
		return infoEvent, true
	}
	return 0, false
}

func kindNamed(name []byte) (Kind, bool) {
	switch string(name) {
	case "read":
		return Read, true
	case "write":
		return Write, true
	case "cas":
		return CAS, true
	}
	return 0, false
}

// anyKind is the kind of a :txn that ended without repeating its operation.
const anyKind = CAS + 1

type traits uint8

const (
	isFinal traits = 1 << iota
	hasObserved
	// isTxn says that value is the key and the value of a micro-operation.
	isTxn
	hasKeyField
	// hasText says that some Value of the event is still a batch's own.
	hasText
	// hasErrorColumn says that the row may run on over further lines.
	hasErrorColumn
	// isUnended marks a last row that has no line end.
	isUnended
	// isPresumed marks a fault whose process is not called nemesis.
	isPresumed
)

func (e *event) has(trait traits) bool { return e.traits&trait != 0 }

// A nest is a value with its pairs opened: a, [a b], [a [b c]] or [a [b [c d]]].
// That reaches the operands of any CAS, so no tuple has to enter the table of
// values. The zero nest is nil.
type nest struct {
	parts [maxPairs + 1]Value
	// pairs counts those that were opened.
	pairs uint8
}

const maxPairs = 3

func (n *nest) isNil() bool { return n.pairs == 0 && n.parts[0] == Nil }

// from returns what is left of the value inside its first depth pairs.
func (n *nest) from(depth uint8, values *Values) Value {
	if depth == n.pairs {
		return n.parts[depth]
	}
	return n.joinFrom(depth, values)
}

func (n *nest) joinFrom(depth uint8, values *Values) Value {
	v := n.parts[n.pairs]
	for i := n.pairs; i > depth; i-- {
		v = values.join(n.parts[i-1], v)
	}
	return v
}

// A batch is what the parser made of one chunk of text.
type batch struct {
	events []event
	faults []NemesisEvent
	// texts holds the canonical text of each Value that needs the table, and
	// ends says where each stops. Chunks are parsed in any order, so interning
	// them at once would number values differently from run to run.
	texts []byte
	ends  []int
	// lines counts the line ends that were passed. The lines of events and of
	// err count from 0 at the start of the chunk.
	lines int
	// rest is the text that is left: the start of an event, as a rule.
	rest []byte
	// err is what stopped the parser after the last of events.
	err *Error
}

func (b *batch) reset() {
	*b = batch{events: b.events[:0], faults: b.faults[:0], texts: b.texts[:0], ends: append(b.ends[:0], 0)}
}

// keep returns a Value for a canonical text. One that needs the table is even
// and negative, and stands in until intern replaces it.
func (b *batch) keep(e *event, canonical []byte) Value {
	if v, ok := inline(canonical); ok {
		return v
	}
	e.traits |= hasText
	b.texts = append(b.texts, canonical...)
	b.ends = append(b.ends, len(b.texts))
	return Value(-2 * (len(b.ends) - 1))
}

func (b *batch) intern(e *event, values *Values) {
	replace := func(v *Value) {
		if *v < 0 && !v.isInt() {
			i := -*v / 2
			*v = values.internText(b.texts[b.ends[i-1]:b.ends[i]])
		}
	}
	replace(&e.process)
	for i := range e.value.pairs + 1 {
		replace(&e.value.parts[i])
	}
	for i := range e.tag.pairs + 1 {
		replace(&e.tag.parts[i])
	}
	replace(&e.observed)
}
