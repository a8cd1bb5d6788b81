package explain

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// summary says in one sentence what is wrong.
func (f *finding) summary(anomaly verdict.Anomaly) string {
	proof := f.mainProof()
	last, culprit := proof[len(proof)-1], f.name(f.culprit)
	switch {
	case anomaly == verdict.FailedValue:
		return culprit + " " + f.verb(f.culprit) + " a value that only " + f.nameOf(f.failed) + " wrote, and that failed."
	case anomaly == verdict.UnwrittenValue:
		return culprit + " " + f.verb(f.culprit) + " " + f.missing(f.culprit) + ", which nothing wrote and which is not the initial value."
	case anomaly == verdict.FutureRead:
		read := f.futureRead(proof)
		return f.name(read.after) + " " + f.verb(read.after) + " a value whose write, " + f.name(read.before) + ", had not begun."
	case last.because == verdict.SharedSource:
		return f.name(last.before) + " and " + f.name(last.after) + " both succeeded in replacing " + f.result(last.via) + ", so one update is lost."
	case last.because == verdict.ManyValues:
		return culprit + " returned several values at once, which no single copy can."
	case last.because == verdict.Overwritten && slices.Contains(proof, readsFrom(last.via, last.after)[0]):
		return f.name(last.after) + " returned " + f.result(last.via) + " beside a value that " + f.number(last.via) + " had overwritten."
	case anomaly == verdict.StaleRead, last.because == verdict.Overwritten && !proof.uses(verdict.Superseded):
		return f.name(last.after) + f.missed(anomaly, proof, last.via)
	case anomaly == verdict.Divergence || anomaly == verdict.MonotonicReads:
		return f.disagree(anomaly, proof)
	case last.because == verdict.Circular:
		return "The operations around " + culprit + " must each come before the next, in a cycle."
	default:
		return "No ordering that " + f.level.Name + " allows explains " + culprit + " together with the other operations."
	}
}

// missed finishes the sentence about a reader that did not see a newer update.
func (f *finding) missed(anomaly verdict.Anomaly, proof argument, newer problem.ID) string {
	start := " missed " + f.name(newer)
	switch {
	case proof.uses(verdict.FinalRead):
		return " is a final read, but" + start + ", which had been acknowledged."
	case proof.uses(verdict.Due):
		return start + ", which was past the staleness bound."
	case anomaly == verdict.StaleRead && f.level.Requires(level.RealTime):
		return start + ", which had taken effect before it began."
	case anomaly == verdict.ReadYourWrites:
		return " missed its own process's earlier " + f.name(newer) + "."
	case anomaly == verdict.MonotonicReads:
		return " went back to a value from before " + f.name(newer) + ", which its process had already seen."
	case anomaly == verdict.MonotonicWrites:
		return start + ", though its process had seen a later update by the same writer."
	case anomaly == verdict.WritesFollowReads && f.readThenWrote(proof, newer):
		return " went back to a value that had been read before " + f.name(newer) + " was written."
	case anomaly == verdict.WritesFollowReads:
		return start + ", though it follows an update that was made after " + f.number(newer) + " had been read."
	default:
		return start + ", which the other operations put before it in any one order."
	}
}

// disagree names the readers that need two updates in opposite orders.
func (f *finding) disagree(anomaly verdict.Anomaly, proof argument) string {
	var readers []string
	for _, s := range proof {
		switch s.because {
		case verdict.Superseded:
			readers = append(readers, f.name(s.via))
		case verdict.Overwritten:
			readers = append(readers, f.name(s.after))
		default:
		}
	}
	switch {
	case len(readers) < 2:
		return f.name(f.culprit) + " needs updates in an order that the other operations rule out."
	case proof.uses(verdict.FinalRead):
		return "The store had settled, yet " + strings.Join(readers, " and ") + " disagree on which update won."
	case anomaly == verdict.MonotonicReads:
		return "One process saw the same updates in opposite orders, in " + strings.Join(readers, " and ") + "."
	default:
		return strings.Join(readers, " and ") + " need the same updates in opposite orders."
	}
}

// readThenWrote reports whether the proof has the update follow a read by its own process.
func (f *finding) readThenWrote(proof argument, update problem.ID) bool {
	return slices.ContainsFunc(proof, func(s step) bool {
		return s.because == verdict.Session && s.after == update && f.Ops[s.before].Reads()
	})
}
