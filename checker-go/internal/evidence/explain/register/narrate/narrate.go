// Package narrate derives all of a counterexample on registers or mutexes from
// the data of its proof: the operations (ops.go), a sentence for each step
// (steps.go), and the anomaly with its summary (summary.go). It guesses nothing,
// so a sentence is true if the proof checks, and sop verify can derive it again.
package narrate

import (
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

type narrator struct {
	*problem.Problem
	level level.Level
	names *problem.Names
	words wording.Words
	mutex bool
}

func newNarrator(p *problem.Problem, l level.Level) *narrator {
	words := wording.Words{History: p.History, Model: p.Type.Name, Shorten: func(edn string) string { return syntax.Excerpt([]byte(edn)) }}
	return &narrator{Problem: p, level: l, names: p.Names(), words: words, mutex: p.Type == model.Mutex}
}

// Account returns the counterexample that the proof of c amounts to. The proof must
// be one that package refute accepts. If it only says that a search failed, the
// operations of c are kept.
func Account(p *problem.Problem, l level.Level, c *verdict.Counterexample) *verdict.Counterexample {
	n := newNarrator(p, l)
	told := &verdict.Counterexample{Minimal: c.Minimal, Unshrunk: c.Unshrunk, Certified: c.Certified, Proof: n.steps(c.Steps())}
	var summed gist
	if first := &told.Proof[0]; first.Because == verdict.Exhausted {
		told.Ops = n.describe(n.known(c.Ops, first.After), nil)
		if summed = n.searched(first.After, c.Unshrunk); c.Unshrunk {
			first.Text = "The engines have found that the whole history has no such ordering."
		}
	} else {
		told.Ops, summed = n.operations(told.Proof), n.gist(told.Proof)
	}
	told.Anomaly, told.Culprit, told.Summary = summed.anomaly, summed.culprit, summed.sentence
	told.Explanation = explanation(told)
	if only := told.Proof[0]; only.Because == verdict.NoSourceLeft && only.After == told.Culprit {
		told.Proof, told.Candidates = nil, only.Cases
	}
	return told
}

// explanation lays out the sentences that a counterexample already has.
func explanation(c *verdict.Counterexample) string {
	var text strings.Builder
	text.WriteString(c.Summary)
	writeProof(&text, "\n", c.Proof)
	return text.String()
}

func writeProof(text *strings.Builder, newline string, proof []verdict.Step) {
	for i, step := range proof {
		text.WriteString(newline + strconv.Itoa(i+1) + ". " + step.Text)
		for _, c := range step.Cases {
			text.WriteString(newline + "   " + c.Text + ":")
			writeProof(text, newline+"     ", c.Proof)
		}
	}
}

func (n *narrator) id(index int64) problem.ID {
	id, _ := n.names.ID(index)
	return id
}

func (n *narrator) op(index int64) *problem.Op { return &n.Ops[n.id(index)] }

func (n *narrator) origin(index int64) *history.Op { return n.Origin(n.op(index)) }

// number writes an operation as "#4".
func number(index int64) string {
	if index == verdict.Initial {
		return "the initial value"
	}
	return "#" + strconv.FormatInt(index, 10)
}

// name writes an operation as "#4 (write k0=2)".
func (n *narrator) name(index int64) string {
	if index == verdict.Initial {
		return number(index)
	}
	return n.nameOf(n.origin(index))
}

func (n *narrator) nameOf(op *history.Op) string {
	return number(op.Index) + " (" + n.words.Action(op) + ")"
}

// listed writes "a, b and c", and of a long list only the first few.
func listed(indexes []int64, write func(int64) string) string {
	const most = 4
	var items []string
	for i, index := range indexes {
		if i == most-1 && len(indexes) > most {
			items = append(items, wording.Digits(len(indexes)-i)+" more")
			break
		}
		items = append(items, write(index))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return strings.Join(items, "")
}
