package conformance

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/verdict"
)

func TestEverySentenceIsTrueOfTheHistory(t *testing.T) {
	t.Parallel()
	for dataType, seeds := range map[string]int{"register": 100, "mutex": 60} {
		forAll(t, seeds, random.Tiny(dataType, 3, 12), func(trial Trial, d dice) error { return eachExhibit(trial, d.Levels(), saysOnlyWhatIsTrue) })
	}
}

// An assertion is a phrase about time, status or process. In its pattern OP is an
// operation, with or without its description. holds gets those that it matched.
type assertion struct {
	pattern *regexp.Regexp
	holds   func(e exhibit, ops []*history.Op) bool
}

func asserts(pattern string, holds func(e exhibit, ops []*history.Op) bool) assertion {
	return assertion{regexp.MustCompile(strings.ReplaceAll(pattern, "OP", `#(\d+)(?: \([^)]*\))?`)), holds}
}

func secondEndedFirst(_ exhibit, ops []*history.Op) bool { return reference.EndsBefore(ops[1], ops[0]) }

func secondIsEarlierInSession(_ exhibit, ops []*history.Op) bool {
	return reference.EndsBefore(ops[1], ops[0]) && ops[0].Process == ops[1].Process
}

func allHave(outcome history.Outcome) func(exhibit, []*history.Op) bool {
	return func(_ exhibit, ops []*history.Op) bool {
		return !slices.ContainsFunc(ops, func(op *history.Op) bool { return op.Outcome != outcome })
	}
}

func noSourceHadBegun(e exhibit, ops []*history.Op) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(e.sourcesOf(ops[0]))), func(sources []int64) bool {
		return !slices.ContainsFunc(sources, func(source int64) bool {
			return source == verdict.Initial || !reference.EndsBefore(ops[0], e.whole.Op(source))
		})
	})
}

var assertions = []assertion{
	asserts(`OP ended before OP began`, func(_ exhibit, ops []*history.Op) bool { return reference.EndsBefore(ops[0], ops[1]) }),
	asserts(`OP missed OP, which had ended before it began`, secondEndedFirst),
	asserts(`^OP missed .*, which OP had seen before it began`, secondEndedFirst),
	asserts(`OP (?:is|must come) before OP, which had ended when #\d+ began`, secondEndedFirst),
	asserts(`OP is before OP because process \S+ did them in that order`, func(e exhibit, ops []*history.Op) bool {
		return secondIsEarlierInSession(e, []*history.Op{ops[1], ops[0]})
	}),
	asserts(`OP missed OP, which its own process had done earlier`, secondIsEarlierInSession),
	asserts(`^OP .* its (?:own )?process had seen.* in OP`, secondIsEarlierInSession),
	asserts(`One process saw .* in OP and OP`, func(_ exhibit, ops []*history.Op) bool { return ops[0].Process == ops[1].Process }),
	asserts(`OP was past the staleness bound when OP began`, func(e exhibit, ops []*history.Op) bool { return e.whole.Due(ops[0], ops[1]) }),
	asserts(`OP missed OP, which was past the staleness bound`, func(e exhibit, ops []*history.Op) bool { return e.whole.Due(ops[1], ops[0]) }),
	asserts(`OP is a final read, (?:and|but missed) OP(?: had ended|, which had been acknowledged)`, func(e exhibit, ops []*history.Op) bool {
		return ops[0].Kind == history.Read && e.whole.Final(ops[0]) && ops[1].Outcome == history.OK && secondEndedFirst(e, ops)
	}),
	asserts(`had settled, yet OP and OP disagree`, func(e exhibit, ops []*history.Op) bool {
		return e.whole.Final(ops[0]) && e.whole.Final(ops[1]) && ops[0].Key == ops[1].Key
	}),
	asserts(`^OP \w+ .* had (?:not )?begun`, noSourceHadBegun),
	asserts(`(?:only OP wrote, and that failed)`, allHave(history.Failed)),
	asserts(`only failed updates wrote, such as OP`, allHave(history.Failed)),
	asserts(`OP must have taken effect`, allHave(history.Indeterminate)),
	asserts(`OP and OP both`, allHave(history.OK)),
	asserts(`OP returned`, func(_ exhibit, ops []*history.Op) bool {
		return ops[0].Kind == history.Read && ops[0].Outcome == history.OK
	}),
	asserts(`the nil that OP left`, func(_ exhibit, ops []*history.Op) bool { return ops[0].Kind == history.Delete }),
	asserts(`OP (?:returned|found) what OP wrote`, func(e exhibit, ops []*history.Op) bool {
		return slices.Contains(e.whole.ResultOf(ops[0]).Sources, ops[1]) || ops[0] == ops[1]
	}),
	asserts(`OP .*, which nothing (?:else )?wrote`, func(e exhibit, ops []*history.Op) bool {
		return len(e.sourcesOf(ops[0])) < max(1, len(e.whole.ResultOf(ops[0]).Values))
	}),
}

// assertingWords must not stand in a sentence that no assertion matches, but for one on a whole group of updates.
var assertingWords = regexp.MustCompile(`began|begun|ended|earlier|process|final|acknowledged|failed|settled|staleness bound`)

func saysOnlyWhatIsTrue(e exhibit) error {
	for sentence := range strings.Lines(e.Explanation) {
		rest := strings.ReplaceAll(sentence, "missed an update of its key", "")
		forGroup := rest != sentence
		for _, c := range assertions {
			for _, match := range c.pattern.FindAllStringSubmatch(sentence, -1) {
				var ops []*history.Op
				for _, number := range match[1:] {
					index, _ := strconv.ParseInt(number, 10, 64)
					ops = append(ops, e.op(index))
				}
				if rest = strings.Replace(rest, match[0], "", 1); !c.holds(e, ops) {
					return fmt.Errorf("it is false that %q", match[0])
				}
			}
		}
		if assertingWords.MatchString(rest) && !forGroup {
			return fmt.Errorf("no test holds this against the history: %q", sentence)
		}
	}
	if culprit := e.op(e.Culprit); !reference.IsReader(culprit) || e.Anomaly == verdict.FutureRead && !noSourceHadBegun(e, []*history.Op{culprit}) {
		return fmt.Errorf("%d is no culprit of a %s", e.Culprit, e.Anomaly)
	}
	return nil
}

// op also finds a failed operation, which the reference leaves out.
func (e exhibit) op(index int64) *history.Op {
	if op := e.whole.Op(index); op != nil {
		return op
	}
	ops := e.trial.History.Ops
	return &ops[slices.IndexFunc(ops, func(op history.Op) bool { return op.Index == index })]
}
