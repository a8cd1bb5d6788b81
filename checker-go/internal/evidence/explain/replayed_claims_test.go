package explain_test

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A claim is a phrase, with the test of what it says. words has its parts.
type claim struct {
	phrase *regexp.Regexp
	holds  func(j judge, words []string) bool
}

// A judge knows the history, and nothing of how the proof was made.
type judge struct {
	*reference.Model
	h *history.History
}

func (j judge) op(word string) *history.Op {
	index, _ := strconv.ParseInt(word, 10, 64)
	return &j.h.Ops[slices.IndexFunc(j.h.Ops, func(op history.Op) bool { return op.Index == index })]
}

func (j judge) shows(reader, element string) bool {
	result := j.h.Values.EDN(j.op(reader).Read)
	if piece, isText := strings.CutPrefix(element, `"`); isText {
		return strings.Contains(result, strings.TrimSuffix(piece, `"`))
	}
	return slices.Contains(strings.Fields(strings.Trim(result, "#{}[]")), element)
}

// updatesOf returns the updates of a reader's key and of one element that did not fail.
func (j judge) updatesOf(reader, element string, kind history.Kind) (found []*history.Op) {
	for i := range j.h.Ops {
		op := &j.h.Ops[i]
		if op.Kind == kind && op.Key == j.op(reader).Key && op.Outcome != history.Failed && j.h.Values.EDN(op.Wrote) == element {
			found = append(found, op)
		}
	}
	return found
}

func claims() (all []claim) {
	parts := strings.NewReplacer("OP", `#(\d+)`, "VALUE", `(-?\d+|"[^"]*")`, "VERB", "(add|remove|append|enqueue)s")
	says := func(phrase string, holds func(judge, []string) bool) {
		all = append(all, claim{regexp.MustCompile(parts.Replace(phrase)), holds})
	}
	kinds := map[string]history.Kind{"add": history.Add, "remove": history.Remove, "append": history.Append, "enqueue": history.Enqueue}
	says("OP ended before OP began", func(j judge, w []string) bool {
		return j.op(w[0]).Outcome == history.OK && j.op(w[0]).End < j.op(w[1]).Start
	})
	says(`OP \([^()]*\) cannot be before OP \([^()]*\), which had ended when it began`, func(j judge, w []string) bool {
		return reference.EndsBefore(j.op(w[1]), j.op(w[0]))
	})
	says(`process (\d+) did OP and then OP`, func(j judge, w []string) bool {
		a, b := j.op(w[1]), j.op(w[2])
		return a.Process == b.Process && j.h.Values.EDN(j.h.Processes[a.Process]) == w[0] && reference.EndsBefore(a, b)
	})
	says("OP is final, and began after OP had ended", func(j judge, w []string) bool {
		return j.Final(j.op(w[0])) && reference.EndsBefore(j.op(w[1]), j.op(w[0]))
	})
	says("OP was past the staleness bound when OP began", func(j judge, w []string) bool { return j.Due(j.op(w[0]), j.op(w[1])) })
	says(`OP \([^()]*\), if that happened at all`, func(j judge, w []string) bool { return j.op(w[0]).Outcome == history.Indeterminate })
	says(`\(OP failed\)`, func(j judge, w []string) bool { return j.op(w[0]).Outcome == history.Failed })
	says("OP (?:has|starts with) VALUE", func(j judge, w []string) bool { return j.shows(w[0], w[1]) })
	says("OP lacks VALUE", func(j judge, w []string) bool { return !j.shows(w[0], w[1]) })
	says("OP (?:read|took) VALUE", func(j judge, w []string) bool {
		return j.op(w[0]).Outcome == history.OK && strings.Replace(j.h.Values.EDN(j.op(w[0]).Read), "nil", "0", 1) == w[1]
	})
	says("OP found the queue empty", func(j judge, w []string) bool { return j.op(w[0]).Read == history.Nil })
	says(`OP \w+ VALUE, and only OP VERB it`, func(j judge, w []string) bool {
		return slices.Equal(j.updatesOf(w[0], w[1], kinds[w[3]]), []*history.Op{j.op(w[2])})
	})
	says(`OP \w+ VALUE, (?:and|but) nothing VERB it`, func(j judge, w []string) bool { return j.updatesOf(w[0], w[1], kinds[w[2]]) == nil })
	says(`Element VALUE was \w+ by OP(?:, seen by OP)?, and is missing from OP`, func(j judge, w []string) bool {
		return j.h.Values.EDN(j.op(w[1]).Wrote) == w[0] && (w[2] == "" || j.shows(w[2], w[0])) && !j.shows(w[3], w[0])
	})
	return all
}

func TestEachClaimAboutTheHistoryIsTrue(t *testing.T) {
	all, made := claims(), map[string]int{}
	eachTinyCase(t, 120, func(t *testing.T, c tinyCase) {
		if !c.violated {
			return
		}
		text, j := c.counterexample().Explanation, judge{c.reference, c.History}
		require.NotRegexp(t, `\{[a-z]+\}|#-1`, text)
		for _, claim := range all {
			for _, match := range claim.phrase.FindAllStringSubmatch(text, -1) {
				made[claim.phrase.String()]++
				require.True(t, claim.holds(j, match[1:]), "%q in\n%s\n%s", match[0], text, c)
			}
		}
	})
	if !testing.Short() {
		assert.Len(t, made, len(all), "some phrase is never said")
	}
}

func TestACounterexampleFailsByItself(t *testing.T) {
	eachTinyCase(t, 60, func(t *testing.T, c tinyCase) {
		if !c.violated {
			return
		}
		example := c.counterexample()
		part := explain.Extract(c.History, c.Problem.Semantics, c.level, example)
		require.Equal(t, verdict.Violated, reference.New(part, c.Semantics).Decide(c.level), "%s\n%s", c, example.Explanation)

		// Whether an update is due, or a read has settled, depends on other updates too.
		if c.level.Relationship.Has(level.Bounded) || c.Semantics.Settle != nil {
			return
		}
		var indexes []int64
		for _, op := range example.Ops {
			indexes = append(indexes, op.Index)
		}
		eachStep(example.Proof, func(step *verdict.Step) { indexes = append(indexes, step.Group...) })
		listed := c.History.Subset(indexes)
		require.Equal(t, verdict.Violated, reference.New(listed, c.Semantics).Decide(c.level), "%s\n%s", c, example.Explanation)
	})
}
