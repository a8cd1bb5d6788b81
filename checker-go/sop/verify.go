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
	// Searched says that the evidence had no complete proof, so that the engines
	// which gave the answer were asked again. Otherwise it was replayed by code
	// that shares nothing with them.
	Searched bool
}

// Verify checks a verdict's evidence against a history, under the options that
// the verdict records. A witness goes to the certifier, and a proof to the proof
// checker. All else that follows from the history is derived again and compared,
// and a difference in the verdict as a whole rejects its required level. An error
// means that the verdict or the history is unusable.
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
