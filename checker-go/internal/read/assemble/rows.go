package assemble

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// rows is what must be known of all rows before the times of any can be.
type rows struct {
	// clock has the traits of the first time, which all must share.
	clock                 event.Traits
	hasDecimals, returned bool
	faults                []Span
	unused                []string
	// named says that some row has a process, and unnamed is the line of the first without.
	named   bool
	unnamed int
	// affirmed says that some CAS says that it swapped, and silent is the line of the first that does not say.
	affirmed bool
	silent   int
	// hasResult says that some reader returned more than nil. Until then, unread is
	// the line of the first that had a field of no known meaning.
	hasResult bool
	unread    int
}

func (r *rows) noteUnused(name string) {
	if len(r.unused) < event.MaxUnused && !slices.Contains(r.unused, name) {
		r.unused = append(r.unused, name)
	}
}

// takeTime keeps the time of a row's event apart, for its unit is not yet known.
func (a *Assembler) takeTime(e *event.Event) *event.Error {
	if !e.Has(event.Row) {
		if !a.instantaneous() || e.Type == event.Fault {
			return nil
		}
		return &event.Error{Line: e.Line, Cause: "this operation has a start or an end time, and the first has none", Advice: "give every row its start and its end"}
	}
	r, clock := &a.rows, e.Traits&(event.Row|event.KnownUnit|event.Calendar|event.NoZone)
	if r.clock = cmp.Or(r.clock, clock); clock != r.clock {
		return &event.Error{
			Line: e.Line, Cause: "this row's times are written another way than the first time in the file",
			Advice: "write all as numbers of one unit, or all as dates with a zone",
		}
	}
	r.hasDecimals = r.hasDecimals || e.Has(event.Decimal)
	span := Span{Call: e.Time, Return: e.Time, Line: e.Line, billionths: [2]int32{e.Billionths, e.Billionths}}
	switch e.Time = 0; e.Type {
	case event.Fault:
		r.faults = append(r.faults, span)
	case event.Invoke:
		if r.named = r.named || e.Process != intern.Nil; e.Process == intern.Nil {
			r.unnamed = cmp.Or(r.unnamed, e.Line)
		}
		if spans := a.summary.Spans; len(spans) == cap(spans) {
			a.summary.Spans = slices.Grow(spans, len(spans))
		}
		a.summary.Spans = append(a.summary.Spans, span)
	default:
		last := &a.summary.Spans[len(a.summary.Spans)-1]
		last.Return, last.billionths[1] = span.Return, e.Billionths
		a.read-- // A row has one position.
		a.noteReturn(e)
	}
	return nil
}

func (a *Assembler) noteReturn(e *event.Event) {
	r := &a.rows
	r.returned = r.returned || !e.Has(event.Unreturned)
	if e.Has(event.Erred) {
		a.doubts.note(erredRow, e.Line)
	}
	if e.Type == event.OK && e.Verb == event.CAS {
		if r.affirmed = r.affirmed || e.Has(event.Affirmed); !e.Has(event.Affirmed) && e.Value.IsNil() {
			r.silent = cmp.Or(r.silent, e.Line)
		}
	}
	if e.Type == event.OK && e.Verb.HasResult() {
		if r.hasResult = r.hasResult || !e.Value.IsNil(); e.Has(event.UnusedField) {
			r.unread = cmp.Or(r.unread, e.Line)
		}
	}
}

func (a *Assembler) finishRows() *event.Error {
	r, spans := &a.rows, a.summary.Spans
	unused, first := strings.Join(r.unused, ", "), "NAME"
	if len(r.unused) > 0 {
		first = r.unused[0]
	}
	switch {
	case len(spans) == 0:
		return nil
	case r.named && r.unnamed != 0:
		return &event.Error{Line: r.unnamed, Cause: "this row has no process, and others have", Advice: "give every row one, or pass --columns process= to make each operation a process"}
	case r.affirmed && r.silent != 0:
		return &event.Error{Line: r.silent, Cause: "this cas does not say whether it swapped, and others do", Advice: "write false too, which Go's omitempty leaves out"}
	case !r.returned:
		return &event.Error{Line: spans[0].Line, Cause: "no row has the time of its return", Advice: "name its column with --columns " + syntax.ShellWord("end="+first)}
	case !r.hasResult && r.unread != 0:
		return &event.Error{
			Line: r.unread, Cause: "no read has a result, and this one has a field of no known meaning among " + unused,
			Advice: fmt.Sprintf("pass --columns %s if that is what it read, or else --columns %s", syntax.ShellWord("result="+first), syntax.ShellWord("ignore="+first)),
		}
	case len(r.unused) > 0:
		a.summary.Warnings = append(a.summary.Warnings, fmt.Sprintf(
			"The rows have fields that were not used: %s. If one is a key, a process or an outcome, say so, as in --columns %s. Pass --columns %s to confirm that it is not.",
			unused, syntax.ShellWord("key="+first), syntax.ShellWord("ignore="+first)))
	}
	r.toNanoseconds(spans, r.faults)
	for i, span := range r.faults {
		a.summary.Faults[i].Time = span.Call
	}
	return nil
}

// toNanoseconds takes integers as nanoseconds already. It takes decimals as
// seconds, or as the largest unit in which they fit. A wall clock starts from 0.
func (r *rows) toNanoseconds(lists ...[]Span) {
	const billion, wallClock = 1_000_000_000, 1 << 59
	least, most, unit := int64(math.MaxInt64), int64(0), int64(1)
	for _, spans := range lists {
		for _, span := range spans {
			least, most = min(least, span.Call, span.Return), max(most, span.Call, span.Return, ^span.Call, ^span.Return)
		}
	}
	if r.hasDecimals {
		for unit = billion; unit > 1 && most >= math.MaxInt64/unit-1; {
			unit /= 1000
		}
	}
	origin := least * unit
	if origin < wallClock {
		origin = 0
	}
	for _, spans := range lists {
		for i := range spans {
			s := &spans[i]
			s.Call = s.Call*unit + int64(s.billionths[0])*unit/billion - origin
			s.Return = s.Return*unit + int64(s.billionths[1])*unit/billion - origin
		}
	}
}
