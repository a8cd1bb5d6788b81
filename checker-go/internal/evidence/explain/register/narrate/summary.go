package narrate

import (
	"slices"

	"sop.example/sop/checker-go/verdict"
)

// A gist is what a proof, or one of its cases, comes to.
type gist struct {
	anomaly verdict.Anomaly
	culprit int64
	// sentence is empty if it could not be said of a whole group of sources.
	sentence string
}

// gist sums up a proof by what all its leaves have in common. So the summary
// holds whichever case is the true one.
func (n *narrator) gist(proof []verdict.Step) gist {
	leaves := (&leaf{narrator: n}).unfold(proof)
	common := leaves[0].gist()
	for _, l := range leaves[1:] {
		g := l.gist()
		if g.anomaly != common.anomaly {
			common.anomaly = verdict.Cycle
		}
		if g.culprit != common.culprit {
			common.culprit = verdict.Initial
		}
		if g.sentence != common.sentence {
			common.sentence = ""
		}
	}
	var readers []int64
	for _, l := range leaves {
		readers = append(readers, l.readers()...)
	}
	slices.Sort(readers)
	readers = slices.Compact(readers)
	last := proof[len(proof)-1]
	if common.culprit == verdict.Initial {
		if common.culprit = last.After; last.Because == verdict.NoOrderLeft && len(readers) > 0 {
			common.culprit = readers[len(readers)-1]
		}
	}
	switch {
	case common.sentence != "":
	case len(readers) == 1 && last.Because == verdict.NoSourceLeft:
		common.sentence = n.name(last.After) + " cannot have any of its possible sources (" + n.possibleSources(last.After, last.Cases) + ")."
	default:
		common.sentence = n.unexplained(readers)
	}
	return common
}

func (n *narrator) unexplained(readers []int64) string {
	sentence := "No ordering that " + n.level.Name + " allows explains " + listed(readers, n.name)
	if len(readers) > 1 {
		return sentence + " together."
	}
	return sentence + " together with the other operations."
}

// searched sums up a violation that rests on the word of a search.
func (n *narrator) searched(culprit int64, unshrunk bool) gist {
	if unshrunk {
		return gist{verdict.Cycle, culprit, "No ordering that " + n.level.Name + " allows explains the history. The shrinking reached its limit of " +
			"time, memory or work, so these few operations, up to " + n.name(culprit) + ", only show where the search failed. " +
			"If --timeout or --max-memory stopped it, raise that."}
	}
	return gist{verdict.Cycle, culprit, n.unexplained([]int64{culprit})}
}

// A leaf is one path through a proof's cases.
type leaf struct {
	*narrator
	steps []verdict.Step
	// grouped has the indexes that stand for several updates.
	grouped []int64
}

// unfold returns the leaves that tell what is wrong. Of a reader's possible
// sources it leaves out those that are out of the question on their own, if others
// are not, and then those that come after the reader, if others do not.
func (l *leaf) unfold(proof []verdict.Step) (leaves []*leaf) {
	steps, last := slices.Concat(l.steps, proof), proof[len(proof)-1]
	if len(last.Cases) == 0 {
		return []*leaf{{l.narrator, steps, l.grouped}}
	}
	var byRank [3][]*leaf
	for _, c := range last.Cases {
		inner := &leaf{l.narrator, steps, l.grouped}
		if len(c.Alike) > 0 {
			inner.grouped = append(slices.Clip(l.grouped), c.Source)
		}
		rank := 0
		if last.Because == verdict.NoSourceLeft && !slices.ContainsFunc(c.Proof, func(s verdict.Step) bool {
			return slices.ContainsFunc(readersOf(s), func(reader int64) bool { return reader != last.After })
		}) {
			if rank = 2; c.Proof[len(c.Proof)-1].Because == verdict.Overwritten {
				rank = 1
			}
		}
		byRank[rank] = append(byRank[rank], inner.unfold(c.Proof)...)
	}
	return byRank[slices.IndexFunc(byRank[:], func(leaves []*leaf) bool { return leaves != nil })]
}

// readersOf returns the readers whose results a step speaks of.
func readersOf(s verdict.Step) []int64 {
	switch s.Because {
	case verdict.RealTime, verdict.Session, verdict.Due, verdict.FinalRead, verdict.Circular, verdict.AgainstRealTime, verdict.NoOrderLeft:
		return nil
	case verdict.Superseded:
		return []int64{s.Via}
	case verdict.NotYetOverwritten:
		return []int64{s.Before}
	case verdict.SharedSource:
		return []int64{s.Before, s.After}
	default:
		return []int64{s.After}
	}
}

// readers returns those whose results the leaf rests on, but for any that stand for a group.
func (l *leaf) readers() (readers []int64) {
	for _, s := range l.steps {
		readers = append(readers, readersOf(s)...)
	}
	return slices.DeleteFunc(readers, l.isGroup)
}

func (l *leaf) isGroup(index int64) bool { return slices.Contains(l.grouped, index) }

// saying returns a gist whose sentence names these operations besides the culprit.
func (l *leaf) saying(anomaly verdict.Anomaly, culprit int64, sentence string, named ...int64) gist {
	if l.isGroup(culprit) {
		return gist{anomaly: anomaly, culprit: verdict.Initial}
	}
	if slices.ContainsFunc(named, l.isGroup) {
		sentence = ""
	}
	return gist{anomaly, culprit, sentence}
}

func (l *leaf) gist() gist {
	last := l.steps[len(l.steps)-1]
	switch last.Because {
	case verdict.NoSource:
		return l.unwritten(last)
	case verdict.ManyValues:
		return l.saying(verdict.Divergence, last.After, l.name(last.After)+" "+l.verb(last.After)+" several values at once, which no single copy can hold.")
	case verdict.SharedSource:
		return l.sharedSource(last)
	case verdict.TooFewSources:
		return l.outnumbered(last)
	case verdict.Overwritten:
		return l.missed(last)
	case verdict.Circular, verdict.AgainstRealTime:
		return l.cycle(last)
	default:
		return l.saying(verdict.Cycle, last.After, "")
	}
}
