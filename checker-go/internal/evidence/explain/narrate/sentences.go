package narrate

import (
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

func (n *narrator) number(id ID) string { return "#" + strconv.FormatInt(n.Index(id), 10) }

// name writes an operation as "#4 (add 7)".
func (n *narrator) name(id ID) string { return n.number(id) + " (" + n.action(id) + ")" }

func (n *narrator) numbers(ids []ID) string {
	numbers := make([]string, len(ids))
	for i, id := range ids {
		numbers[i] = n.number(id)
	}
	return wording.Listed(numbers)
}

// group names a few operations, and gives the range of many.
func (n *narrator) group(ids []ID) string {
	if len(ids) <= wording.MostListed {
		return n.numbers(ids)
	}
	return wording.Digits(len(ids)) + " operations from " + n.number(slices.Min(ids)) + " to " + n.number(slices.Max(ids))
}

func (n *narrator) process(id ID) string {
	return "process " + n.words.Value(n.History.Processes[n.Origin(&n.Ops[id]).Process])
}

// fill puts a demand's operations and elements into a clause.
func (n *narrator) fill(clause string, d *demand.Demand) string {
	words := []string{"{r}", n.number(d.Reader), "{v}", n.number(d.Via), "{x}", n.words.Value(d.Element), "{group}", n.group(d.Group),
		"{rx}", n.words.Value(n.Data(d.Reader).Element)}
	if !d.Impossible {
		words = append(words, "{u}", n.number(d.From))
	}
	if d.Relation == demand.ReplayedBefore {
		words = append(words, "{ux}", n.words.Shorten(n.argument(d.From)), "{wx}", n.words.Shorten(n.argument(d.To)))
	}
	return strings.NewReplacer(words...).Replace(clause)
}

func (n *narrator) reason(l *line) string {
	if l.Aside == "" {
		return n.fill(l.Reason, &l.Demand)
	}
	return n.fill(l.Reason, &l.Demand) + " (" + n.fill(l.Aside, &l.Demand) + ")"
}

func (n *narrator) steps(lines []line) []verdict.Step {
	steps := make([]verdict.Step, len(lines))
	for i := range lines {
		l, step := &lines[i], &steps[i]
		*step = verdict.Step{Because: l.because, Before: n.Index(l.before), After: n.Index(l.after), Via: n.Index(l.via), Text: n.sentence(l, i == 0)}
		if l.HasElement {
			step.Element = n.History.Values.EDN(l.Element)
		}
		for _, id := range l.Group {
			step.Group = append(step.Group, n.Index(id))
		}
		for _, c := range l.cases {
			step.Cases = append(step.Cases, verdict.Candidate{Source: n.Index(c.source), Proof: n.steps(c.lines), Text: "Suppose that " + strings.TrimSuffix(n.fact(c.Fact), ",")})
		}
	}
	return steps
}

// fact states a fact as the level has it.
func (n *narrator) fact(f demand.Fact) string {
	serial := n.Level.Convergence == level.Serial
	switch {
	case f.Relation == demand.Took:
		return n.name(f.From) + " took " + n.words.Value(n.Takeable(f.From)[f.To].Value) + ", if anything"
	case f.Relation == demand.NotBefore && !serial:
		return n.name(f.From) + " is not before " + n.name(f.To)
	case f.Relation == demand.NotBefore:
		f.From, f.To = f.To, f.From
	case f.Relation == demand.ReplayedBefore && !serial:
		return n.name(f.From) + " takes effect before " + n.name(f.To) + n.ifItHappened(f.To)
	}
	return n.name(f.From) + " is before " + n.name(f.To) + n.ifItHappened(f.To)
}

func (n *narrator) ifItHappened(id ID) string {
	if n.Ops[id].Optional() {
		return ", if that happened at all,"
	}
	return ""
}

// requirement says why the level requires a line's edge. It is empty for other lines.
func (n *narrator) requirement(l *line) string {
	before, after := n.number(l.before), n.number(l.after)
	switch {
	case l.because == verdict.RealTime && n.Ops[l.before].Start == n.Ops[l.after].Start:
		return "one drain did " + before + " and then " + after
	case l.because == verdict.RealTime:
		return before + " ended before " + after + " began"
	case l.because == verdict.Session:
		return n.process(l.before) + " did " + before + " and then " + after
	case l.because == verdict.Due:
		return before + " was past the staleness bound when " + after + " began"
	case l.because == verdict.FinalRead:
		return after + " is final, and began after " + before + " had ended"
	default:
		return ""
	}
}

func (n *narrator) sentence(l *line, first bool) string {
	if reason := n.requirement(l); reason != "" {
		return n.fact(demand.Fact{From: l.before, To: l.after}) + " because " + reason + "."
	}
	before, after := n.number(l.before), n.number(l.after)
	switch l.because {
	case verdict.BeganLater:
		return n.name(l.after) + " cannot be before " + n.name(l.before) + ", which had ended when it began."
	case verdict.Seen, verdict.Unseen, verdict.Replayed:
		return n.fact(l.Fact) + " because " + n.reason(l) + "."
	case verdict.SeenOrNot:
		return "Either " + after + " sees " + before + " or it does not, and each leads to a contradiction."
	case verdict.NoOrderLeft:
		return "Whichever of " + before + " and " + after + " comes first, there is a contradiction."
	case verdict.NoElementLeft:
		return "Whatever the indeterminate " + after + " took, there is a contradiction."
	case verdict.NoOrder:
		return "Every order of this key's operations that " + n.Level.Name + " allows was replayed. None has a place for " + after +
			" together with all that ended before it: a contradiction."
	case verdict.Exhausted:
		return "The search found no ordering that explains " + n.name(l.after) + ". No proof was found within the limits, so no separate check has replayed that."
	default:
		return n.contradiction(l, first)
	}
}

func (n *narrator) contradiction(l *line, first bool) string {
	text := n.reason(l)
	switch l.because {
	case verdict.OutOfReach:
		text += ", so " + n.number(l.From) + " must be before " + n.number(l.Reader)
	case verdict.Missed:
		text += ", so " + n.number(l.From) + " cannot be before " + n.number(l.Reader)
	default:
		if failed := n.failedSource(l); failed != nil {
			text += " (#" + strconv.FormatInt(failed.Index, 10) + " failed)"
		}
	}
	if !first && !strings.Contains(l.Reason, ", but ") {
		text = "But " + text
	}
	return capitalized(text) + ": a contradiction."
}

// states says what a reader that has no place would have found.
func (n *narrator) states(l *line) string {
	if len(l.impasse.States) == 0 {
		return ""
	}
	var states []string
	for _, state := range l.impasse.States {
		const longest = 120
		ends, _ := withoutMiddle(state, longest)
		states = append(states, syntax.Shorten([]byte(ends), 8*longest))
	}
	if l.impasse.MoreStates {
		states = append(states, "others")
	}
	return " After those it would find: " + strings.Join(states, " or ") + "."
}

// withoutMiddle keeps the two ends of a long text, and counts the characters between them.
func withoutMiddle(text string, longest int) (_ string, omitted int) {
	runes := []rune(text)
	if len(runes) <= longest {
		return text, 0
	}
	return string(runes[:longest/2]) + "…" + string(runes[len(runes)-longest/2:]), len(runes) - longest
}

func capitalized(text string) string { return strings.ToUpper(text[:1]) + text[1:] }

// explanation lays out the sentences of a proof, each after a newline.
func explanation(newline string, proof []verdict.Step) string {
	var text strings.Builder
	for i, step := range proof {
		text.WriteString(newline + strconv.Itoa(i+1) + ". " + step.Text)
		for _, c := range step.Cases {
			text.WriteString(newline + "   " + c.Text + ":" + explanation(newline+"     ", c.Proof))
		}
	}
	return text.String()
}
