// Package strategy defines a row of the table in package search, and what the
// rows that work on one level of one problem have in common.
package strategy

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A Strategy is one way to settle a level.
type Strategy struct {
	// Name says what it does, or what the literature calls it.
	Name    string
	Applies func(*Input) bool
	// Answers are those of Run's that count. A search under extra constraints can
	// only answer Yes, and one under fewer only No.
	Answers Answers
	// Share is the size of Input.Budget, in percent of limit.Effort.Budget.
	Share int
	// Run charges all its work, set-up included, to Input.Budget.
	Run func(*Input) problem.Outcome
}

// OnePass is the Share of a strategy that makes no guess, and takes about linear
// time. Only cancellation ends its budget. A pass that can cost more, as one with
// vector clocks can, bounds itself by limit.Effort.Share.
const OnePass = 0

// Answers is a set of answers to "does the level hold?".
type Answers uint8

// The sets of answers.
const (
	Yes Answers = 1 << iota
	No
	Both = Yes | No
)

// Has reports whether the set holds the answer.
func (a Answers) Has(answer verdict.Validity) bool {
	return answer == verdict.Holds && a&Yes != 0 || answer == verdict.Violated && a&No != 0
}

// All returns the condition that all of these hold. It tests them in order.
func All(conditions ...func(*Input) bool) func(*Input) bool {
	return func(in *Input) bool {
		for _, holds := range conditions {
			if !holds(in) {
				return false
			}
		}
		return true
	}
}

// Not returns the opposite of a condition.
func Not(holds func(*Input) bool) func(*Input) bool {
	return func(in *Input) bool { return !holds(in) }
}
