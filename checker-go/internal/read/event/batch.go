package event

import "sop.example/sop/checker-go/internal/read/intern"

// A Batch is what the parser made of one chunk of text.
type Batch struct {
	Events []Event
	Faults []Nemesis
	// Lines counts the line ends that were passed. The lines of Events and of Err
	// count from 0 at the start of the chunk.
	Lines int
	// Rest is the text that is left: the start of an event, as a rule.
	Rest []byte
	// Mapped has a bit for each field that was found under the name that --columns gave it.
	Mapped uint32
	// Err is what stopped the parser after the last of Events.
	Err *Error
	// texts holds the canonical text of each Value that needs the table, and
	// ends says where each stops. Chunks are parsed in any order, so interning
	// them at once would number values differently from run to run.
	texts []byte
	ends  []int
}

// Nemesis is what an event of the fault injector says.
type Nemesis struct {
	Position int32
	Time     int64
	F, Value string
}

// Reset empties the batch, and keeps its memory.
func (b *Batch) Reset() {
	*b = Batch{Events: b.Events[:0], Faults: b.Faults[:0], texts: b.texts[:0], ends: append(b.ends[:0], 0)}
}

// Keep returns a Value of e for a canonical text. One that needs the table is
// even and negative, and stands in until Intern replaces it.
func (b *Batch) Keep(e *Event, canonical []byte) intern.Value {
	if v, ok := intern.Inline(canonical); ok {
		return v
	}
	e.Traits |= pendingText
	b.texts = append(b.texts, canonical...)
	b.ends = append(b.ends, len(b.texts))
	return intern.Value(-2 * (len(b.ends) - 1))
}

// Intern enters the values of one of the batch's events in the table.
func (b *Batch) Intern(e *Event, values *intern.Table) {
	if e.Has(pendingText) {
		b.intern(e, values)
	}
}

func (b *Batch) intern(e *Event, values *intern.Table) {
	replace := func(v *intern.Value) {
		if *v < 0 && !v.IsInt() {
			i := -*v / 2
			*v = values.Value(b.texts[b.ends[i-1]:b.ends[i]])
		}
	}
	replace(&e.Process)
	replace(&e.Key)
	for i := range e.Value.Pairs + 1 {
		replace(&e.Value.Parts[i])
	}
	for i := range e.Tag.Pairs + 1 {
		replace(&e.Tag.Parts[i])
	}
	replace(&e.Detail)
}

// An Error says why input is not a history.
type Error struct {
	// Line counts from 1, and is 0 when no one line is at fault.
	Line          int
	Cause, Advice string
	Wrapped       error
}

func (e *Error) Error() string { return e.Cause }
