package history

import (
	"bufio"
	"io"
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/internal/read/intern"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// WriteEDN writes the history as Jepsen does, one event a line. Decode reads
// the same operations back, though it numbers the dequeues of a drain anew. Where
// operations of one process overlap, it writes a row for each, with its times.
func (h *History) WriteEDN(w io.Writer) error {
	writer := ednWriter{History: h, missed: make(map[int]miss, len(h.misses)), rows: h.hasBusyProcess()}
	for _, m := range h.misses {
		writer.missed[m.op] = m
	}
	// Only invocations keep their :index. Other events can have their position
	// as one if the invocations do too.
	byPosition := !slices.ContainsFunc(h.Ops, func(op Op) bool { return op.Index != int64(op.Start) && !op.Drained })

	out := bufio.NewWriterSize(w, 64<<10)
	for _, m := range h.moments() {
		if writer.rows && m.role == completion {
			continue
		}
		writer.line = append(writer.line[:0], '{')
		if m.role == invocation {
			ops := h.drainFrom(int(m.of))
			writer.number(":index ", ops[len(ops)-1].Index)
		} else if byPosition {
			writer.number(":index ", int64(m.position))
		}
		switch {
		case m.role == fault:
			writer.nemesis(h.Nemesis[m.of])
		case writer.rows:
			writer.row(int(m.of))
		default:
			writer.operation(int(m.of), m.role)
		}
		writer.text("}\n")
		if _, err := out.Write(writer.line); err != nil {
			return err
		}
	}
	return out.Flush()
}

type ednWriter struct {
	*History
	missed map[int]miss
	line   []byte
	rows   bool
}

func (w *ednWriter) text(s string) { w.line = append(w.line, s...) }

func (w *ednWriter) number(field string, n int64) {
	w.text(field)
	w.line = strconv.AppendInt(w.line, n, 10)
	w.text(", ")
}

func (w *ednWriter) value(before string, v Value) {
	w.text(before)
	w.line = w.Values.table.AppendText(w.line, intern.Value(v))
}

// operands writes an operation's one value or tag, or a CAS's two.
func (w *ednWriter) operands(kind Kind, read, wrote Value) {
	switch kind {
	case Read, Dequeue:
		w.value("", read)
	case Acquire, Release:
		w.text("nil")
	case CAS:
		w.value("[", read)
		w.value(" ", wrote)
		w.text("]")
	default:
		w.value("", wrote)
	}
}

// row writes an operation as its completion, with what only its invocation has.
func (w *ednWriter) row(id int) {
	op := &w.Ops[id]
	if w.number(":start ", op.StartTime); op.End != Never {
		w.number(":end ", op.EndTime)
	}
	if op.Kind == Step && w.Keyed {
		w.value(":input [", w.Keys[op.Key])
		w.value(" ", op.Wrote)
		w.text("], ")
	} else if op.Kind == Step {
		w.value(":input ", op.Wrote)
		w.text(", ")
	}
	w.operation(id, completion)
}

func (w *ednWriter) operation(id int, role role) {
	op := w.Ops[id]
	observed := op.Read
	m, missed := w.missed[id]
	if missed = missed && op.Missed; missed {
		op.Kind, op.Outcome = CAS, Failed
		op.Read, op.Wrote, op.WroteTag = m.expected, m.wrote, m.wroteTag
	}
	time, eventType := op.EndTime, op.Outcome.String()
	if role == invocation {
		time, eventType = op.StartTime, "invoke"
		if op.Kind == Read || op.Kind == Dequeue {
			op.Read = Nil
		}
		if op.Kind == Read || missed {
			op.ReadTag = Nil
		}
	}

	if w.Timed && !w.rows {
		w.number(":time ", time)
	}
	w.text(":type :")
	w.text(eventType)
	w.client(w.Processes[op.Process])
	w.text(", :f ")
	switch {
	case op.Drained:
		w.text(":drain")
	case op.Kind == Step:
		w.function(w.F(&op))
	default:
		w.text(":")
		w.text(op.Kind.String())
	}
	w.text(", :value ")
	if w.Keyed {
		w.value("[", w.Keys[op.Key])
		w.text(" ")
	}
	partial := false
	switch returned := role == completion && op.Outcome == OK; {
	case op.Drained && returned:
		partial = w.drained(w.drainFrom(id))
	case op.Kind == Step && returned:
		w.value("", op.Read)
	default:
		w.operands(op.Kind, op.Read, op.Wrote)
	}
	if w.Keyed {
		w.text("]")
	}
	if partial {
		w.text(", :partial? true")
	}
	if op.ReadTag != Nil || op.WroteTag != Nil {
		w.text(", :tstag ")
		w.operands(op.Kind, op.ReadTag, op.WroteTag)
	}
	if missed && role == completion {
		w.value(", :observed ", observed)
	}
	if op.Final && !op.Drained {
		w.text(", :final? true")
	}
}

// client marks a keyword or a symbol that would be read as the fault injector's.
func (w *ednWriter) client(name Value) {
	if w.text(", :process "); !name.isInt() && strings.TrimPrefix(w.Values.EDN(name), ":") == "nemesis" {
		w.text("#sop/client ")
	}
	w.value("", name)
}

// drained writes what a drain took. In a Subset it may lack the dequeue that found nothing.
func (w *ednWriter) drained(dequeues []Op) (partial bool) {
	w.text("[")
	for i, dequeue := range dequeues {
		if dequeue.Read == Nil {
			break
		}
		if i > 0 {
			w.text(" ")
		}
		w.value("", dequeue.Read)
	}
	w.text("]")
	return dequeues[len(dequeues)-1].Read != Nil
}

func (w *ednWriter) nemesis(event NemesisEvent) {
	if w.Timed {
		w.number(":time ", event.Time)
	}
	w.text(":type :info, :process :nemesis, :f ")
	w.formOrString(":"+event.F, event.F)
	w.text(", :value ")
	if event.Value == "" {
		w.text("nil")
	} else {
		w.formOrString(event.Value, event.Value)
	}
}

// function writes the name of a Step in the first way that is read back as it is.
func (w *ednWriter) function(name string) {
	for _, form := range [...]string{":" + name, `":` + name + `"`} {
		if canonical, err := syntax.Canonical([]byte(form)); err == nil && string(canonical) == form && name != "" {
			w.text(form)
			return
		}
	}
	w.line = syntax.AppendQuoted(w.line, []byte(name))
}

// formOrString writes form if it is EDN, which text that was cut short is not.
func (w *ednWriter) formOrString(form, text string) {
	if canonical, err := syntax.Canonical([]byte(form)); err == nil {
		w.line = append(w.line, canonical...)
	} else {
		w.line = syntax.AppendQuoted(w.line, []byte(text))
	}
}
