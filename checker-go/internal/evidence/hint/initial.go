package hint

import (
	"fmt"
	"slices"
	"sync"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/model"
)

// initialValue finds the value that keys must have started with.
func (v *Violation) initialValue() []string {
	const longest = 200 // a flag cannot be cut short
	alone := sync.OnceValue(v.counterexampleAlone)
	for _, reader := range v.mayShowInitialValue() {
		assumed := v.Semantics
		if assumed.Initial = v.History.Values.EDN(reader.Read); len(assumed.Initial) > longest || v.failedBefore(reader)[reader.Read] != nil {
			continue
		}
		// Most values fall to the counterexample alone, which costs nothing to check.
		if v.Type.Overwrites && !v.Counterexample.Unshrunk && !v.holds(alone(), assumed, nil, v.Shown) {
			continue
		}
		opening := fmt.Sprintf("Operation #%d saw %s. If keys start with that, then ", reader.Index, v.excerpt(reader.Read))
		if v.holds(v.History, assumed, nil, v.Level) {
			return []string{fmt.Sprintf("%s%s holds. If they do, check with: --initial %s", opening, v.Level.Name, syntax.ShellWord(assumed.Initial))}
		}
		if v.Shown.Name != v.Level.Name && v.beganFirst(reader) && v.holds(v.History, assumed, nil, v.Shown) {
			return []string{fmt.Sprintf("%s%s holds, but that is not enough to show %s.", opening, v.Shown.Name, v.Level.Name)}
		}
	}
	return nil
}

// mayShowInitialValue returns a few readers, with different results.
func (v *Violation) mayShowInitialValue() (readers []*history.Op) {
	const most = 3
	candidates := v.readers
	if v.Type != model.Register {
		// Such a result has many sources, so only one that none can have touched is of use.
		at := slices.IndexFunc(v.History.Ops, func(op history.Op) bool { return op.Kind == history.Read && op.Outcome == history.OK })
		if at < 0 || !v.beganFirst(&v.History.Ops[at]) || v.fitsInitialState(&v.History.Ops[at]) {
			return nil
		}
		candidates = []*history.Op{&v.History.Ops[at]}
	}
	for _, reader := range candidates {
		isNew := reader.Read != v.InitialValue && !slices.ContainsFunc(readers, func(other *history.Op) bool { return other.Read == reader.Read })
		if isNew && len(readers) < most {
			readers = append(readers, reader)
		}
	}
	return readers
}

func (v *Violation) fitsInitialState(read *history.Op) bool {
	decoded, err := v.Type.Decode(v.History, read)
	return err == nil && v.NewState().Fits(&decoded)
}

// beganFirst reports whether no update of its key had been acknowledged when a reader began.
func (v *Violation) beganFirst(reader *history.Op) bool {
	return !slices.ContainsFunc(v.History.Ops, func(op history.Op) bool {
		return op.Key == reader.Key && op.Kind.Updates() && op.Outcome == history.OK && op.End < reader.Start
	})
}

func (v *Violation) counterexampleAlone() *history.History {
	indexes := make([]int64, len(v.Counterexample.Ops))
	for i, op := range v.Counterexample.Ops {
		indexes[i] = op.Index
	}
	return v.History.Subset(indexes)
}
