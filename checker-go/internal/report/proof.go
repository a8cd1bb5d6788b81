package report

import (
	"strings"

	"sop.example/sop/checker-go/verdict"
)

// Proof returns a counterexample's proof. Candidates become the one step that they amount to.
func Proof(c *verdict.Counterexample) []verdict.Step {
	steps := c.Steps()
	if len(c.Candidates) == 0 {
		return steps
	}
	// The explanation has that step's sentence, unless the first release wrote it.
	steps[0].Text = "Each possible source of " + OpName(c.Culprit) + " leads to a contradiction:"
	if _, rest, found := strings.Cut(c.Explanation, "\n1. "); found {
		steps[0].Text, _, _ = strings.Cut(rest, "\n")
	}
	return steps
}

// Premise says what one case of a step supposes: "Suppose that #9 read from #4".
func Premise(step verdict.Step, c verdict.Candidate) string {
	if c.Text != "" {
		return c.Text
	}
	source := "the initial value"
	if c.Source != verdict.Initial {
		source = OpName(c.Source)
	}
	if n := len(c.Alike); n > 0 {
		source += " (or " + Count(n, "other update", "other updates") + " like it)"
	}
	return "Suppose that " + OpName(step.After) + " read from " + source
}

// Standing says what a violation rests on. The summary of an unshrunk one already does.
func Standing(c *verdict.Counterexample) string {
	switch {
	case c.Certified:
		return "A checker that shares no code with the search has replayed this proof."
	case c.Unshrunk:
		return ""
	default:
		return "This violation is not certified: it rests on a search, for which no proof was found within the limits."
	}
}
