package hint

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
)

const timeoutIsInfo = "Record :fail only for what certainly did not happen: a timeout or a lost connection must be :info."

// failedUpdate finds that an update which was reported as failed took effect.
func (v *Violation) failedUpdate() []string {
	// A reader that is also an update fails in the ordinary course, when its result does not fit.
	doubtful := func(op *history.Op) bool {
		return op.Outcome == history.Failed && op.Kind.Updates() && !op.Kind.Reads()
	}
	suspect := !v.Type.Overwrites && slices.ContainsFunc(v.History.Ops, func(op history.Op) bool { return doubtful(&op) })
	for _, reader := range v.readers {
		failed := v.failedBefore(reader)
		if len(failed) == 0 {
			continue
		}
		written := v.written(reader.Key)
		for _, value := range v.returned(reader) {
			if failed[value] != nil && written[value] == nil && value != v.InitialValue && !slices.Contains(v.InitialState.Elements, value) {
				return []string{fmt.Sprintf("Operation #%d saw %s, which comes only from #%d or other updates that were reported as failed. "+
					"So an update reported as failed took effect. %s", reader.Index, v.excerpt(value), failed[value].Index, timeoutIsInfo)}
			}
			suspect = suspect || failed[value] != nil && doubtful(failed[value])
		}
	}
	if !suspect {
		return nil
	}
	lenient := v.edited(func(op *history.Op) {
		if doubtful(op) {
			op.Outcome = history.Indeterminate
		}
	})
	if !v.holds(lenient, v.Semantics, nil, v.Level) {
		return nil
	}
	return []string{fmt.Sprintf("If an update reported as failed took effect, then %s holds. %s", v.Level.Name, timeoutIsInfo)}
}

// failedBefore gives, for each value that failed updates could have given a reader, the
// last such update. One that has no result of its own is preferred.
func (v *Violation) failedBefore(reader *history.Op) map[history.Value]*history.Op {
	failed := map[history.Value]*history.Op{}
	for i := range v.History.Ops {
		op := &v.History.Ops[i]
		if op.Start > reader.End {
			break
		}
		if op.Outcome == history.Failed && op.Key == reader.Key && op.Kind.Updates() && op.Kind != history.Remove &&
			(failed[op.Wrote] == nil || !op.Kind.Reads()) {
			failed[op.Wrote] = op
		}
	}
	return failed
}
