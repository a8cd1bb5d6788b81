package history

import "fmt"

// Limits on input, beside those of package syntax. Real histories stay far
// below them. They bound the time and memory that any other file can take.
const (
	// maxEventSize is for one event, or one line of a log.
	maxEventSize = 64 << 20
	// maxGap is for the text between one operation's event and the next.
	maxGap = 128 << 20
	// maxFaults is for the number of the nemesis's events.
	maxFaults = 1 << 20
	// maxEvents keeps positions below Never.
	maxEvents = Never - 2
)

func eventTooLarge() *Error {
	return &Error{
		Cause:  fmt.Sprintf("this event or line is larger than the limit of %d MiB", maxEventSize>>20),
		Advice: "look for a bracket or a quote that is never closed, or shorten its fields",
	}
}

func gapTooLarge() *Error {
	return &Error{
		Cause:  fmt.Sprintf("there is no operation in %d MiB of text, which is the limit", maxGap>>20),
		Advice: "check that this is a history, and take out what is not",
	}
}

func tooMany(line int, what string, limit int32) *Error {
	return &Error{
		Line:   line,
		Cause:  fmt.Sprintf("the history has more than the limit of %d %s", limit, what),
		Advice: "check a shorter run",
	}
}
