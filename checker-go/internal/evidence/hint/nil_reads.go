package hint

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// NilReads says why Knossos would pass a history that is not linearizable. The task
// is that level's, and may know keys that hold.
func NilReads(v Violation, task *search.Task) []string {
	isNilRead := func(op *history.Op) bool { return op.Kind == history.Read && op.Read == history.Nil }
	// A counterexample without a read of nil stands whatever becomes of those.
	if v.Type != model.Register || v.Semantics.IgnoreNilReads || !slices.ContainsFunc(readersOf(v.History, v.Counterexample), isNilRead) {
		return nil
	}
	if settle(task.WithoutReads(func(op *problem.Op) bool { return isNilRead(v.Origin(op)) }), v.Effort) != verdict.Holds {
		return nil
	}
	return []string{"Only reads of nil break linearizability. Knossos skips those, and would pass this history. " +
		"For its answer, check with: --nil-reads ignore"}
}
