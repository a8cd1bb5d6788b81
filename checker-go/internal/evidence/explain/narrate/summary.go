package narrate

import (
	"slices"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// summary says in a sentence what is wrong, from the proof's own lines.
func (n *narrator) summary(c *verdict.Counterexample, failed *history.Op) string {
	last := n.last()
	switch {
	case c.Unshrunk:
		return "No ordering has a place for " + n.name(last.after) + ". The check reached a limit before it had found which results " +
			"conflict, so these operations only show where the search failed."
	case last.because == verdict.Exhausted:
		return "No ordering that " + n.Level.Name + " allows explains " + n.name(last.after) + " together with the other results, whatever the other updates do."
	case last.because == verdict.NoOrder:
		return "No order that " + n.Level.Name + " allows explains " + n.name(last.after) + " together with the operations that ended before it." + n.states(last)
	case failed != nil:
		return n.observation(last) + ", but #" + strconv.FormatInt(failed.Index, 10) + " (" + n.words.Action(failed) + ") failed, and nothing else put it there."
	case c.Anomaly == verdict.FracturedRead:
		return n.fill(n.lines[0].Reason, &n.lines[0].Demand) + "; yet " + n.fill(last.Reason, &last.Demand) + "."
	case c.Anomaly == verdict.LongFork:
		first := &n.lines[1]
		return n.number(first.Reader) + " comes after " + n.name(last.From) + " and does not see " + n.name(first.From) + ", while " +
			n.number(last.Reader) + " has the two the other way round. No one order allows both."
	case c.Anomaly == verdict.Reordering && last.because == verdict.OutOfReach && len(last.Given) == 1:
		return n.fill("Element {rx} overtook {x}, which was ahead of it: {r} took {rx}, and {u} took {x}, yet ", &last.Demand) + n.obstacle(last.Opposite()) + "."
	case last.cases != nil || c.Anomaly == verdict.Cycle || last.because == verdict.Reordered && len(n.readers()) > 1:
		return n.together()
	case last.Impossible:
		return capitalized(n.fill(last.Reason, &last.Demand)) + "."
	case last.because == verdict.Missed && n.isMissingElement(last):
		return n.missingElement(last)
	default:
		return capitalized(n.fill(last.Reason, &last.Demand)) + "; yet " + n.obstacle(last.Opposite()) + "."
	}
}

// observation is the part of a demand's reason that says what the reader got.
func (n *narrator) observation(l *line) string {
	clause, _, _ := strings.Cut(l.Reason, ", ")
	return n.fill(clause, &l.Demand)
}

// together names what cannot all be so.
func (n *narrator) together() string {
	var observations []string
	plain := true
	each(n.lines, func(l *line) {
		if l.Reader == demand.None {
			return
		}
		plain = plain && strings.HasPrefix(l.Reason, "{r} ")
		if observation := n.observation(l); !slices.Contains(observations, observation) {
			observations = append(observations, observation)
		}
	})
	start := "No ordering that " + n.Level.Name + " allows explains "
	switch readers := n.readers(); {
	case len(readers) == 1:
		return start + n.name(readers[0]) + "."
	case plain && len(observations) <= wording.MostListed:
		return start + "that " + wording.Listed(observations) + "."
	default:
		return start + "the results of " + n.numbers(readers) + " together."
	}
}

func (n *narrator) isMissingElement(l *line) bool {
	kind := n.Data(l.From).Kind
	return l.HasElement && !l.Conditional && (kind == history.Add || kind == history.Append) && n.Data(l.From).Text == ""
}

// missingElement tells an element's story: "Element 7 was added by #12, seen by #20, and is missing from #31".
func (n *narrator) missingElement(last *line) string {
	text := "Element " + n.words.Value(last.Element) + " was added by "
	if n.Data(last.From).Kind == history.Append {
		text = "Element " + n.words.Value(last.Element) + " was appended by "
	}
	text += n.number(last.From)
	from := last.From
	if seen := n.uses(verdict.Seen); seen != nil && seen.From == last.From && seen.HasElement && seen.Element == last.Element {
		text, from = text+", seen by "+n.number(seen.Reader), seen.Reader
	}
	return text + ", and is missing from " + n.number(last.Reader) + ", though " + n.obstacle(demand.Fact{From: from, To: last.Reader}) + "."
}

// obstacle says why a fact holds: by one required edge, or by the few steps before the last.
func (n *narrator) obstacle(f demand.Fact) string {
	first, second := f.From, f.To
	if f.Relation == demand.NotBefore {
		first, second = second, first
	}
	var clauses []string
	for i := range n.lines[:len(n.lines)-1] {
		switch l := &n.lines[i]; {
		case n.requirement(l) != "" && l.before == first && l.after == second:
			return n.requirement(l)
		case n.requirement(l) != "":
			clauses = append(clauses, n.requirement(l))
		case l.because == verdict.Seen:
			clauses = append(clauses, n.number(l.after)+" sees "+n.number(l.before))
		case l.because == verdict.BeganLater:
			clauses = append(clauses, n.number(l.before)+" ended before "+n.number(l.after)+" began")
		}
	}
	switch {
	case len(clauses) == len(n.lines)-1 && 0 < len(clauses) && len(clauses) <= demand.Few:
		return strings.Join(clauses, ", and ")
	case f.Relation == demand.NotBefore:
		return "the other operations keep " + n.number(f.From) + " from being before " + n.number(f.To)
	default:
		return "the other operations put " + n.number(first) + " before " + n.number(second)
	}
}
