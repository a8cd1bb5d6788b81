package assemble

import (
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A frame checks the text around the events: that they make one history, and
// that the history is whole.
type frame struct {
	// opener is the bracket that began the history on openLine, or 0.
	opener   byte
	openLine int
	// ended is the line at which the history ended, or 0.
	ended int
	// started says that there has been an event, and inError that the last one
	// had an error, whose text may go on.
	started, inError bool
}

const adviceOneHistory = "keep each history in a file of its own, and pass several files"

func (f *frame) event(e *event.Event) *event.Error {
	f.started, f.inError = true, e.Has(event.ErrorColumn)
	if f.ended != 0 {
		return f.secondHistory(e.Line)
	}
	return nil
}

func (f *frame) secondHistory(line int) *event.Error {
	return &event.Error{Line: line, Cause: fmt.Sprintf("a second history follows the one that ended on line %d", f.ended), Advice: adviceOneHistory}
}

func (f *frame) mark(e *event.Event) *event.Error {
	switch {
	case e.Type == event.BracketMark:
		return f.bracket(byte(e.Index), e.Line)
	case e.Type == event.RunMark && f.started && f.ended == 0:
		f.ended = e.Line
	case e.Type == event.StrayMark && !f.inError:
		return &event.Error{
			Line:   e.Line,
			Cause:  "this line is not an event",
			Advice: "give it the columns process, :type, :f and value, or remove it",
		}
	}
	return nil
}

func (f *frame) bracket(c byte, line int) *event.Error {
	switch opens := !syntax.IsCloser(c); {
	case opens && f.ended != 0:
		return f.secondHistory(line)
	case opens && f.opener == 0 && !f.started:
		f.opener, f.openLine = c, line
	case opens:
		return &event.Error{
			Line:   line,
			Cause:  fmt.Sprintf("this %c begins a collection nested in the history, where an event belongs", c),
			Advice: "a history is events alone, or one vector or list of them",
		}
	case f.opener == 0 || f.ended != 0 || c != syntax.Closer(f.opener):
		return &event.Error{Line: line, Cause: fmt.Sprintf("this %c closes nothing", c), Advice: "look for a missing bracket before it"}
	default:
		f.ended = line
	}
	return nil
}

func (f *frame) finish(lastLine int) *event.Error {
	if f.opener == 0 || f.ended != 0 {
		return nil
	}
	return &event.Error{
		Line:   lastLine,
		Cause:  fmt.Sprintf("the file is cut off: the %c on line %d is never closed", f.opener, f.openLine),
		Advice: fmt.Sprintf("copy the file again, or add %c to check the events that are there", syntax.Closer(f.opener)),
	}
}
