package sop

import (
	"context"

	"sop.example/sop/checker-go/internal/decide"
)

// Verified says what became of one level's evidence. It was accepted if neither
// Err nor Skipped is set.
type Verified struct {
	Level string
	// Err says why the evidence was rejected.
	Err error
	// Skipped says why there was nothing to accept or reject.
	Skipped string
}

// Verify checks a verdict's evidence against a history, under the options that
// the verdict records. A witness goes to the certifier, and a counterexample is
// decided afresh. An error means that the verdict or the history is unusable.
func Verify(ctx context.Context, h *History, v *Verdict) (results []Verified, err error) {
	defer catch(&err)
	if h == nil || len(h.Ops) == 0 {
		return nil, errEmpty
	}
	audits, err := decide.Verify(ctx, h, v)
	for _, audit := range audits {
		results = append(results, Verified(audit))
	}
	return results, err
}
