package history

import (
	"fmt"
	"math"
	"strings"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// An Error says why input is not a history that can be checked.
type Error struct {
	// File is empty for a stream. Line counts from 1, and is 0 when no one line
	// is at fault.
	File string
	Line int
	// Cause says what is wrong, and Advice what to do about it.
	Cause, Advice string

	wrapped error
}

func (e *Error) Error() string {
	var parts []string
	if e.File != "" {
		parts = append(parts, syntax.Shorten([]byte(e.File), math.MaxInt))
	}
	if e.Line > 0 {
		parts = append(parts, fmt.Sprintf("line %d", e.Line))
	}
	message := strings.Join(append(parts, e.Cause), ": ")
	if e.Advice != "" {
		message += "; " + e.Advice
	}
	return message
}

// Unwrap returns the error behind this one, such as the file system's, or nil.
func (e *Error) Unwrap() error { return e.wrapped }
