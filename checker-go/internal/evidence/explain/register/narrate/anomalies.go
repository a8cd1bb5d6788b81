package narrate

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// scarcity names the anomaly of an operation for which no source is left over.
func (n *narrator) scarcity(reader int64) verdict.Anomaly {
	switch n.origin(reader).Kind {
	case history.Acquire:
		return verdict.MutualExclusion
	case history.Release:
		return verdict.UnheldRelease
	default:
		return verdict.Cycle
	}
}

func (l *leaf) outnumbered(last verdict.Step) gist {
	_, sources := l.supply(last.Group)
	readers, reader := wording.Digits(len(last.Group)), last.After
	if l.mutex {
		return l.saying(l.scarcity(reader), reader, readers+" "+l.origin(reader).Kind.String()+"s, up to "+number(reader)+", each found "+l.wantedBy(reader)+
			", but it can have been left so for them only "+wording.Count(len(sources), "time", "times")+".")
	}
	return l.saying(verdict.Cycle, reader, readers+" readers of "+l.wantedBy(reader)+", up to "+l.name(reader)+
		", each need a source of their own, and have only "+wording.Digits(len(sources))+" between them.")
}

func (l *leaf) unwritten(last verdict.Step) gist {
	reader := last.After
	start := l.name(reader) + " " + l.verb(reader) + " "
	if l.op(reader).Optional() {
		start = l.name(reader) + " must have taken effect, and so have found "
	}
	// A CAS cannot be its own source.
	nothing, only := "nothing", "only"
	if l.op(reader).Updates() && l.origin(reader).Wrote == l.missing(reader) {
		nothing, only = "nothing else", "otherwise only"
	}
	switch failed := l.failedSources(reader); {
	case l.mutex:
		return l.saying(l.scarcity(reader), reader, start+l.wantedBy(reader)+", but "+l.nothingGave(reader)+".")
	case len(failed) == 0:
		return l.saying(verdict.UnwrittenValue, reader, start+l.tagged(reader, l.missing(reader))+", which "+nothing+" wrote and which is not the initial value.")
	case len(failed) == 1:
		return l.saying(verdict.FailedValue, reader, start+"a value that "+only+" "+l.nameOf(failed[0])+" wrote, and that failed.")
	default:
		return l.saying(verdict.FailedValue, reader, start+"a value that "+only+" failed updates wrote, such as "+l.nameOf(l.nearestFailedSource(reader))+".")
	}
}

func (l *leaf) sharedSource(last verdict.Step) gist {
	culprit := last.After
	if l.isGroup(culprit) || !l.isGroup(last.Before) && l.id(last.Before) > l.id(culprit) {
		culprit = last.Before
	}
	pair := []int64{last.Before + last.After - culprit, culprit}
	both, result := listed(pair, l.name)+" both ", l.result(last.Via)
	if l.op(last.Before).Optional() || l.op(last.After).Optional() {
		both = listed(pair, l.name) + " must both have "
	}
	switch {
	case l.origin(culprit).Kind == history.Acquire:
		return l.saying(verdict.MutualExclusion, culprit, both+"acquired the lock, with no release between them.", pair...)
	case l.mutex:
		return l.saying(verdict.UnheldRelease, culprit, both+"released the lock, with no acquire between them.", pair...)
	case l.isGroup(last.Via):
		result = "the same update"
	}
	return l.saying(verdict.LostUpdate, culprit, both+"replaced "+result+", so one of them is lost.", pair...)
}

// missed names a read of an overwritten value after what puts the newer one before the reader.
func (l *leaf) missed(last verdict.Step) gist {
	reader, newer := last.After, last.Via
	older, seeing := l.path(last.Before, newer), l.path(newer, reader)
	shape, witness := seeing.shape(), seeing.lastReader()
	say := func(anomaly verdict.Anomaly, sentence string, named ...int64) gist {
		return l.saying(anomaly, reader, l.name(reader)+" "+sentence, named...)
	}
	missed := "missed " + l.name(newer)
	if l.isGroup(newer) {
		missed = "missed an update of its key"
	}
	switch {
	case l.op(reader).Optional():
		return say(verdict.Cycle, "must have taken effect, but the other operations leave it no moment at which it could find "+l.wantedBy(reader)+".")
	case l.mutex && l.origin(newer).Kind == l.origin(reader).Kind:
		done := l.origin(reader).Kind.String() + "d"
		return say(l.scarcity(reader), done+" the lock after "+l.name(newer)+" had "+done+" it, with no "+l.sourceKind(reader)+" between them.", newer)
	case shape == "r":
		return say(verdict.Cycle, l.verb(reader)+" "+l.result(newer)+" beside a value that "+number(newer)+" had overwritten.", newer)
	case older.shape() == "x" && older[0].Via != reader && l.op(older[0].Via).Process != l.op(reader).Process && !strings.ContainsAny(shape, "td"):
		return l.disagreement([]int64{older[0].Via, reader}, true)
	case shape == "f":
		return say(l.unsettled(reader), "is a final read, but "+missed+", which had been acknowledged.")
	case shape == "d":
		return say(verdict.StaleRead, missed+", which was past the staleness bound.")
	case shape == "t":
		return say(verdict.StaleRead, missed+", which had ended before it began.")
	case shape == "s":
		return say(verdict.ReadYourWrites, missed+", which its own process had done earlier.")
	case shape == "rt":
		return say(verdict.StaleRead, missed+", which "+l.name(witness)+" had seen before it began.", witness)
	case shape == "" || strings.ContainsAny(shape, "xn"):
		return say(verdict.Cycle, missed+", which the other operations put before it.")
	case strings.ContainsAny(shape, "td"):
		return say(verdict.StaleRead, missed+", which the passing of time and the other operations put before it.")
	case strings.Contains(shape, "f"):
		return say(l.unsettled(reader), missed+", which the other operations put before it.")
	case !strings.HasSuffix(shape, "rs"):
		return say(verdict.Cycle, missed+", which the other operations put before it.")
	case shape == "srs":
		return say(verdict.MonotonicWrites, missed+", though its process had seen a later update by the same writer, in "+l.name(witness)+".", witness)
	case strings.Contains(shape, "rsr"):
		return say(verdict.WritesFollowReads, missed+", though its process had seen an update that depends on it, in "+l.name(witness)+".", witness)
	default:
		anomaly := verdict.MonotonicReads
		if strings.Contains(older.shape(), "rs") {
			anomaly = verdict.WritesFollowReads
		}
		return say(anomaly, "went back to an older value than its own process had seen in "+l.name(witness)+".", witness)
	}
}

func (n *narrator) wantedBy(reader int64) string {
	if n.mutex {
		return "the lock " + n.lockState(n.origin(reader).Read)
	}
	return n.words.Value(n.origin(reader).Read)
}

// unsettled tells replicas that disagree from replicas that agree on too little.
func (n *narrator) unsettled(reader int64) verdict.Anomaly {
	for id := range n.Ops {
		if op := &n.Ops[id]; op.Final && op.Key == n.op(reader).Key && n.Origin(op).Read != n.origin(reader).Read {
			return verdict.Divergence
		}
	}
	return verdict.LostUpdate
}

// cycle names a proof that leads back to its start, or against real time.
func (l *leaf) cycle(last verdict.Step) gist {
	around := l.path(last.Before, last.After)
	var disagreeing []int64
	for _, s := range around {
		if s.Because == verdict.Superseded {
			disagreeing = append(disagreeing, s.Via)
		}
		if s.Because == verdict.ReadsFrom && !l.isGroup(s.After) {
			if sentence := l.futureRead(s.After, s.Before); sentence != "" {
				return l.saying(verdict.FutureRead, s.After, sentence)
			}
		}
	}
	if slices.Sort(disagreeing); len(slices.Compact(slices.Clone(disagreeing))) > 1 && !strings.Contains(around.shape(), "n") {
		return l.disagreement(slices.Compact(disagreeing), around.shape() == "xx")
	}
	readers := l.readers()
	if len(readers) == 0 {
		return gist{anomaly: verdict.Cycle, culprit: verdict.Initial}
	}
	var named []int64
	for _, s := range around {
		named = append(named, s.Before)
	}
	var sentence string
	switch {
	case last.Because == verdict.AgainstRealTime:
		named = []int64{last.Before, last.After}
		sentence = l.name(last.Before) + " must come before " + l.name(last.After) + ", which had ended when " + number(last.Before) + " began."
	case len(named) == 2:
		sentence = listed(named, l.name) + " must each come before the other."
	case len(named) > 2:
		sentence = listed(named, l.name) + " must each come before the next, in a cycle."
	}
	return l.saying(verdict.Cycle, slices.MaxFunc(readers, func(a, b int64) int { return int(l.id(a) - l.id(b)) }), sentence, named...)
}

// futureRead returns its sentence if the reader ended before each possible source
// of one value began.
func (n *narrator) futureRead(reader, source int64) string {
	op, wanted := n.op(reader), n.Wanted(n.id(reader))
	symbol := wanted[slices.IndexFunc(wanted, n.op(source).Serves)]
	sources := slices.DeleteFunc(slices.Clone(n.Providers(symbol)), func(id problem.ID) bool { return id == n.id(reader) })
	start := n.name(reader) + " " + n.verb(reader)
	switch {
	case n.Initials[op.Key].Serves(symbol) || n.Ops[sources[0]].Start < op.End:
		return ""
	case n.mutex:
		return start + " " + n.wantedBy(reader) + " before any " + n.sourceKind(reader) + " had begun."
	case len(sources) == 1:
		return start + " a value whose write, " + n.name(source) + ", had not begun."
	default:
		return start + " a value before any of the " + wording.Digits(len(sources)) + " updates that wrote it had begun."
	}
}

// disagreement names readers that need updates in orders that contradict each other.
func (l *leaf) disagreement(readers []int64, opposite bool) gist {
	slices.SortFunc(readers, func(a, b int64) int { return int(l.id(a) - l.id(b)) })
	all := func(holds func(*problem.Op) bool) bool {
		return !slices.ContainsFunc(readers, func(reader int64) bool { return !holds(l.op(reader)) })
	}
	culprit, named := readers[len(readers)-1], listed(readers, l.name)
	switch {
	case !opposite:
		return l.saying(verdict.Divergence, culprit, named+" need updates in orders that contradict each other.", readers...)
	case all(func(op *problem.Op) bool { return op.Final }):
		return l.saying(verdict.Divergence, culprit, "The store had settled, yet "+named+" disagree on which update won.", readers...)
	case all(func(op *problem.Op) bool { return op.Process == l.op(culprit).Process }):
		return l.saying(verdict.MonotonicReads, culprit, "One process saw the same updates in opposite orders, in "+named+".", readers...)
	default:
		return l.saying(verdict.Divergence, culprit, named+" need the same updates in opposite orders.", readers...)
	}
}
