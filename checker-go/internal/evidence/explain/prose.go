package explain

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/verdict"
)

func (f *finding) value(v history.Value) string {
	return syntax.Excerpt([]byte(f.History.Values.EDN(v)))
}

func (f *finding) number(id problem.ID) string {
	if id == problem.Initial {
		return "the initial value"
	}
	return "#" + strconv.FormatInt(f.Index(id), 10)
}

// name writes an operation as "#4 (write k0=2)".
func (f *finding) name(id problem.ID) string {
	if id == problem.Initial {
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
	switch op.Kind {
	case history.Write:
		value = f.value(op.Wrote)
	case history.CAS:
		value += "→" + f.value(op.Wrote)
	default:
	}
	return "#" + strconv.FormatInt(op.Index, 10) + " (" + verb + " " + key + value + ")"
}

func (f *finding) process(id problem.ID) string {
	return "process " + f.value(f.History.Processes[f.Origin(&f.Ops[id]).Process])
}

// result says what a reader got from a source.
func (f *finding) result(source problem.ID) string {
	if source == problem.Initial {
		return "the initial value"
	}
	return "what " + f.number(source) + " wrote"
}

func (f *finding) verb(reader problem.ID) string {
	if f.Origin(&f.Ops[reader]).Kind == history.CAS || f.Origin(&f.Ops[reader]).Missed {
		return "found"
	}
	return "returned"
}

// got says that a reader has a source: "#7 returned what #4 wrote".
func (f *finding) got(reader, source problem.ID) string {
	return f.number(reader) + " " + f.verb(reader) + " " + f.result(source)
}

// known is got for a fact, where only a tag may tell the source from others of its value.
func (f *finding) known(reader, source problem.ID) string {
	if source != problem.Initial && f.Ops[reader].Wants == f.Ops[source].Tagged && f.Origin(&f.Ops[source]).WroteTag != history.Nil {
		return f.got(reader, source) + " (by its tag)"
	}
	return f.got(reader, source)
}

func (f *finding) cases(candidates []candidate) (cases []verdict.Candidate) {
	for _, c := range candidates {
		cases = append(cases, verdict.Candidate{Source: f.Index(c.source), Proof: f.steps(c.proof), Alike: c.alike})
	}
	return cases
}

func (f *finding) steps(proof argument) (steps []verdict.Step) {
	steps = slices.Grow(steps, len(proof))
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
		if s.cases != nil {
			rendered.Cases = f.cases(*s.cases)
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
		return f.known(s.after, s.before)
	case verdict.Superseded:
		return via + " follows " + before + ", and yet " + f.known(s.via, s.after)
	default:
		return f.known(s.before, s.via) + ", which " + after + " overwrites"
	}
}

func (f *finding) contradiction(s step) string {
	before, after, via := f.number(s.before), f.number(s.after), f.number(s.via)
	switch s.because {
	case verdict.Overwritten:
		return "But " + f.known(s.after, s.before) + ", which " + via + " had overwritten by then: a contradiction."
	case verdict.Circular:
		return "So " + before + " is before itself: a contradiction."
	case verdict.AgainstRealTime:
		return "So " + before + " is before " + after + ", which had ended when " + before + " began: a contradiction."
	case verdict.SharedSource:
		return "But in a total order the first of " + before + " and " + after + " hides " + via + " from the second: a contradiction."
	case verdict.NoSourceLeft:
		return "Then each possible source of " + f.name(s.after) + " leads to a contradiction."
	case verdict.ManyValues:
		return "In a total order a reader has one source, but " + after + " returned several values: a contradiction."
	case verdict.NoSource:
		return after + " needs a source, but no update that took effect wrote " + f.missing(s.after) + ": a contradiction."
	default:
		return "A complete search of the orderings of these operations finds none with a place for " + f.name(s.after) + "."
	}
}

// missing writes the value, with its tag, that a reader has no source for.
func (f *finding) missing(reader problem.ID) string {
	value := f.value(f.missingValue(reader))
	if tag := f.Origin(&f.Ops[reader]).ReadTag; tag != history.Nil && !f.Semantics.IgnoreTags {
		return value + " with the tag " + f.value(tag)
	}
	return value
}

// explanation lays out the sentences that the counterexample already has.
func (f *finding) explanation(c *verdict.Counterexample) string {
	var text strings.Builder
	text.WriteString(c.Summary)
	f.writeProof(&text, "\n", f.proof, c.Proof)
	if f.writeCases(&text, "\n", f.culprit, f.candidates, c.Candidates); len(c.Candidates) > 0 {
		text.WriteString("\nThat leaves " + f.number(f.culprit) + " no source.")
	}
	return text.String()
}

func (f *finding) writeProof(text *strings.Builder, newline string, proof argument, rendered []verdict.Step) {
	for i, s := range proof {
		text.WriteString(newline + strconv.Itoa(i+1) + ". ")
		if text.WriteString(rendered[i].Text); s.cases != nil {
			f.writeCases(text, newline+"   ", s.after, *s.cases, rendered[i].Cases)
		}
	}
}

func (f *finding) writeCases(text *strings.Builder, newline string, reader problem.ID, cases []candidate, rendered []verdict.Candidate) {
	for i, c := range cases {
		if text.WriteString(newline + "Suppose that " + f.got(reader, c.source)); len(c.alike) > 0 {
			text.WriteString(" (the same goes for " + listed(c.alike) + ")")
		}
		text.WriteString(":")
		f.writeProof(text, newline+"  ", c.proof, rendered[i].Proof)
	}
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
