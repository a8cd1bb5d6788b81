package report

import (
	"io"

	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// WriteLevels writes the table of named levels.
func WriteLevels(w io.Writer, syntax Syntax) error {
	return encode(w, syntax, columnOf(level.Named(), func(l level.Level) any {
		return record{
			{"name", keyword(l.Name)},
			{"constraints", l.Constraints()},
			{"implies", keywords(DirectlyImplied(l))},
			{"availability", keyword(l.Availability)},
		}
	}))
}

// DirectlyImplied names the levels next below l.
func DirectlyImplied(l level.Level) []string {
	var names []string
	for _, weaker := range l.DirectlyImplies() {
		names = append(names, weaker.Name)
	}
	return names
}

// An Audit is the outcome of verifying a saved verdict. Holds means that the
// evidence was accepted, Violated that it was rejected, and Unknown that there
// was none to check.
type Audit struct {
	Verified verdict.Validity
	Levels   []AuditedLevel
}

// An AuditedLevel is one level of an Audit.
type AuditedLevel struct {
	Name string
	// Claim is what the saved verdict says of the level.
	Claim, Verified verdict.Validity
	// Reason says why the evidence was not accepted.
	Reason string
	// Searched says that the answer was searched for again, and not replayed.
	Searched bool
}

// Method names the way in which the level was verified.
func (l AuditedLevel) Method() string {
	if l.Searched {
		return "search"
	}
	return "replay"
}

// WriteAudit writes the outcome of verifying a saved verdict.
func WriteAudit(w io.Writer, syntax Syntax, audit Audit) error {
	levels := make(block, len(audit.Levels))
	for i, l := range audit.Levels {
		entry := record{{"verified?", validity(l.Verified)}, {"claim", validity(l.Claim)}}
		if l.Verified == verdict.Holds {
			entry = append(entry, field{"by", keyword(l.Method())})
		}
		if l.Reason != "" {
			entry = append(entry, field{"reason", l.Reason})
		}
		levels[i] = field{l.Name, entry}
	}
	return encode(w, syntax, block{{"verified?", validity(audit.Verified)}, {"levels", levels}})
}
