package explain

import (
	"fmt"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/internal/syntax"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func (f *finding) value(v history.Value) string {
	return syntax.Excerpt([]byte(f.History.Values.EDN(v)))
}

func (f *finding) number(id model.ID) string {
	if id == model.Initial {
		return "the initial value"
	}
	return "#" + strconv.FormatInt(f.Index(id), 10)
}

// name writes an operation as "#4 (write k0=2)".
func (f *finding) name(id model.ID) string {
	if id == model.Initial {
		return "the initial value"
	}
	return f.nameOf(f.Origin(&f.Ops[id]))
}

func (f *finding) nameOf(op *history.Op) string {
	verb, key, value := op.Kind.String(), "", f.value(op.Read)
	if op.Missed {
		verb = "cas saw"
	}
	if f.History.Keyed {
		key = f.value(f.History.Keys[op.Key]) + "="
		if key[0] >= '0' && key[0] <= '9' {
			key = "k" + key
		}
	}
	if op.Kind == history.Write {
		value = f.value(op.Wrote)
	} else if op.Kind == history.CAS {
		value += "→" + f.value(op.Wrote)
	}
	return fmt.Sprintf("#%d (%s %s%s)", op.Index, verb, key, value)
}

func (f *finding) process(id model.ID) string {
	return "process " + f.value(f.History.Processes[f.Origin(&f.Ops[id]).Process])
}

// result says what a reader got from a source.
func (f *finding) result(source model.ID) string {
	if source == model.Initial {
		return "the initial value"
	}
	return "what " + f.number(source) + " wrote"
}

func (f *finding) steps(proof argument) (steps []verdict.Step) {
	for _, s := range proof {
		rendered := verdict.Step{Because: s.because, Before: f.Index(s.before), After: f.Index(s.after), Via: f.Index(s.via)}
		if s.because.Contradiction() {
			rendered.Text = f.contradiction(s)
		} else {
			rendered.Text = capitalized(f.name(s.before)) + " is before " + f.name(s.after) + " because " + f.reason(s) + "."
		}
		if s.because == verdict.NoSource && f.failed != nil {
			rendered.Via = f.failed.Index
		}
		steps = append(steps, rendered)
	}
	return steps
}

func capitalized(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

func (f *finding) reason(s step) string {
	before, after, via := f.number(s.before), f.number(s.after), f.number(s.via)
	switch s.because {
	case verdict.RealTime:
		return before + " ended before " + after + " began"
	case verdict.Session:
		return f.process(s.before) + " did them in that order"
	case verdict.Due:
		return before + " was past the staleness bound when " + after + " began"
	case verdict.FinalRead:
		return after + " is a final read, and " + before + " had ended"
	case verdict.ReadsFrom:
		return after + " returned " + f.result(s.before)
	case verdict.Superseded:
		return via + " follows " + before + " and yet returned " + f.result(s.after)
	default:
		return before + " returned " + f.result(s.via) + ", which " + after + " overwrites"
	}
}

func (f *finding) contradiction(s step) string {
	before, after, via := f.number(s.before), f.number(s.after), f.number(s.via)
	switch s.because {
	case verdict.Overwritten:
		return "But " + after + " returned " + f.result(s.before) + ", which " + via + " had overwritten by then: a contradiction."
	case verdict.Circular:
		return "So " + before + " is before itself: a contradiction."
	case verdict.AgainstRealTime:
		return "So " + before + " is before " + after + ", which had ended when " + before + " began: a contradiction."
	case verdict.SharedSource:
		return "But in a total order the first of " + before + " and " + after + " hides " + via + " from the second: a contradiction."
	case verdict.ManyValues:
		return "In a total order a reader has one source, but " + after + " returned several values: a contradiction."
	case verdict.NoSource:
		return after + " needs a source, but no update that took effect wrote " + f.missing(s.after) + ": a contradiction."
	default:
		return "A complete search of the orderings of these operations finds none with a place for " + f.name(s.after) + "."
	}
}

// missing writes the value, with its tag, that a reader has no source for.
func (f *finding) missing(reader model.ID) string {
	value := f.value(f.missingValue(reader))
	if tag := f.Origin(&f.Ops[reader]).ReadTag; tag != history.Nil && !f.Semantics.IgnoreTags {
		return value + " with the tag " + f.value(tag)
	}
	return value
}

func (f *finding) summary(anomaly verdict.Anomaly) string {
	proof := f.mainProof()
	last, culprit := proof[len(proof)-1], f.name(f.culprit)
	switch {
	case anomaly == verdict.FailedValue:
		return culprit + " returned a value that only " + f.nameOf(f.failed) + " wrote, and that failed."
	case anomaly == verdict.UnwrittenValue:
		return culprit + " returned " + f.missing(f.culprit) + ", which nothing wrote and which is not the initial value."
	case anomaly == verdict.FutureRead:
		read := f.futureRead(proof)
		return f.name(read.after) + " returned a value whose write, " + f.name(read.before) + ", had not begun."
	case last.because == verdict.SharedSource:
		return f.name(last.before) + " and " + f.name(last.after) + " both succeeded in replacing " + f.result(last.via) + ", so one update is lost."
	case last.because == verdict.ManyValues:
		return culprit + " returned several values at once, which no single copy can."
	case last.because == verdict.Overwritten && anomaly != verdict.Cycle && !proof.uses(verdict.Superseded) || anomaly == verdict.StaleRead:
		return f.name(last.after) + f.missed(anomaly, proof, last.via)
	case anomaly == verdict.Divergence || anomaly == verdict.MonotonicReads:
		return f.disagree(proof)
	case last.because == verdict.Exhausted:
		return "No ordering that " + f.level.Name + " allows explains " + culprit + " together with the other operations."
	default:
		return "The operations around " + culprit + " must each come before the next, in a cycle."
	}
}

// missed finishes the sentence about a reader that did not see a newer update.
func (f *finding) missed(anomaly verdict.Anomaly, proof argument, newer model.ID) string {
	start := " returned an older value than " + f.name(newer)
	switch {
	case proof.uses(verdict.FinalRead):
		return " is a final read, but" + start + ", which had been acknowledged."
	case proof.uses(verdict.Due):
		return start + ", beyond the staleness bound."
	case anomaly == verdict.StaleRead && f.level.Requires(level.RealTime):
		return start + ", which had taken effect before it began."
	case anomaly == verdict.ReadYourWrites:
		return start + ", which its own process had done."
	case anomaly == verdict.MonotonicReads:
		return start + ", which its process had already seen."
	case anomaly == verdict.MonotonicWrites:
		return start + ", though its process had seen a later update by the same writer."
	case anomaly == verdict.WritesFollowReads:
		return start + ", against the order in which one process read and then wrote."
	default:
		return start + ", which must come before it."
	}
}

// disagree names the readers that need two updates in opposite orders.
func (f *finding) disagree(proof argument) string {
	var readers []string
	for _, s := range proof {
		if s.because == verdict.Superseded {
			readers = append(readers, f.name(s.via))
		} else if s.because == verdict.Overwritten {
			readers = append(readers, f.name(s.after))
		}
	}
	switch {
	case len(readers) < 2:
		return f.name(f.culprit) + " needs updates in an order that the other operations rule out."
	case proof.uses(verdict.FinalRead):
		return "The store had settled, yet " + strings.Join(readers, " and ") + " disagree on which update won."
	default:
		return strings.Join(readers, " and ") + " need the same updates in opposite orders."
	}
}

func (f *finding) explanation(c *verdict.Counterexample) string {
	lines := []string{c.Summary}
	add := func(indent string, proof []verdict.Step) {
		for i, s := range proof {
			lines = append(lines, fmt.Sprintf("%s%d. %s", indent, i+1, s.Text))
		}
	}
	add("", c.Proof)
	for i, own := range f.candidates {
		supposed := "Suppose that " + f.number(f.culprit) + " returned " + f.result(own.source)
		if len(own.alike) > 0 {
			supposed += " (the same goes for " + listed(own.alike) + ")"
		}
		lines = append(lines, supposed+":")
		add("  ", c.Candidates[i].Proof)
	}
	if len(f.candidates) > 0 {
		lines = append(lines, "That leaves "+f.number(f.culprit)+" no source.")
	}
	return strings.Join(lines, "\n")
}

func listed(indexes []int64) string {
	const most = 3
	var names []string
	for _, index := range indexes[:min(len(indexes), most)] {
		names = append(names, "#"+strconv.FormatInt(index, 10))
	}
	if len(indexes) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names, ", "), len(indexes)-most)
	}
	return strings.Join(names, ", ")
}
