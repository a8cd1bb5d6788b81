package form

import (
	"errors"
	"fmt"

	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// MaxEventSize is the limit for one event, or one line.
const MaxEventSize = 64 << 20

func eventTooLarge() *event.Error {
	return &event.Error{
		Cause:  fmt.Sprintf("this event or line is larger than the limit of %d MiB", MaxEventSize>>20),
		Advice: "look for a bracket or a quote that is never closed, or shorten its fields",
	}
}

// malformed explains an error of the scanner.
func malformed(err error) *event.Error {
	switch {
	case errors.Is(err, syntax.ErrCut):
		return cutOff()
	case errors.Is(err, syntax.ErrIdentity):
		return &event.Error{Cause: err.Error(), Advice: "have the client record its contents, as with (vec bytes) or (String. bytes)"}
	case pastLimit(err):
		return &event.Error{Cause: err.Error(), Advice: "shorten or flatten this event", Wrapped: err}
	}
	return &event.Error{Cause: "cannot read this event: " + err.Error(), Advice: "mend it, or export the history again"}
}

func pastLimit(err error) bool {
	return errors.Is(err, syntax.ErrDeep) || errors.Is(err, syntax.ErrLong)
}

func cutOff() *event.Error {
	return &event.Error{
		Cause:  "the file is cut off in the middle of this event",
		Advice: "copy the file again, or remove the unfinished event to check what came before",
	}
}
