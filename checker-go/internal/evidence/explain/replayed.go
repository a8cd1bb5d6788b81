package explain

import (
	"context"

	"sop.example/sop/checker-go/verdict"
)

// replayedCounterexample explains a violation on a type that does not overwrite.
func replayedCounterexample(_ context.Context, v Violation, _ func() uint64) *verdict.Counterexample {
	return Unshrunk(v)
}
