package wording

import (
	"strconv"
	"strings"

	"sop.example/sop/checker-go/internal/read/syntax"
)

// MostListed is the most items that Listed names.
const MostListed = 4

// Listed joins a few items, and counts the rest: "7, 8, 9 and 12 more".
func Listed(items []string) string {
	const most = MostListed
	if len(items) > most {
		items = append(items[:most-1:most-1], Digits(len(items)-most+1)+" more")
	}
	last := len(items) - 1
	if last < 1 {
		return strings.Join(items, "")
	}
	return strings.Join(items[:last], ", ") + " and " + items[last]
}

// Digits writes a count with a comma between its thousands.
func Digits(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Count writes a number with its noun: "1 key", "9,409 operations".
func Count(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return Digits(n) + " " + many
}

// Quote returns a string's EDN.
func Quote(text string) string { return string(syntax.AppendQuoted(nil, []byte(text))) }
