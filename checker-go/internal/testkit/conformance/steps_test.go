package conformance

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"github.com/anishathalye/porcupine"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// These tests write built-in types again as a user's step functions, and hold the
// answers against the reference's on the built-in type.

type (
	elements  = []history.Value
	userModel = sop.Model[elements, history.Op, struct{}]
)

// nextLists serves lists and queues. Only a dequeue that got no answer is nondeterministic.
func nextLists(values *history.Values, inOrder bool) func(elements, history.Op, struct{}) []elements {
	return func(state elements, op history.Op, _ struct{}) (next []elements) {
		switch {
		case op.Kind == history.Append, op.Kind == history.Enqueue:
			return []elements{append(slices.Clip(state), op.Wrote)}
		case !reference.IsUpdate(&op):
			if read, _ := values.Elements(op.Read); slices.Equal(read, state) {
				next = append(next, state)
			}
			return next
		}
		for i, element := range state {
			if (i == 0 || !inOrder) && (element == op.Read || op.Outcome != history.OK) {
				next = append(next, slices.Delete(slices.Clone(state), i, i+1))
			}
		}
		return next
	}
}

// asUserModel has any of the optional functions, and hashes that collide.
func asUserModel(d dice, trial Trial) userModel {
	values := trial.History.Values
	initial, _ := values.Elements(reference.New(trial.History, trial.Semantics).Initial())
	steps := nextLists(values, trial.Semantics.Model == "queue")
	m := userModel{Init: func() elements { return initial }, Partition: func(op history.Op) any { return op.Key }}
	m.Equal = random.Pick(d, nil, slices.Equal[elements])
	m.Hash = random.Pick(d, nil, func(elements) uint64 { return 7 }, func(state elements) uint64 { return uint64(len(state)) })
	if trial.Semantics.Model == "unordered-queue" {
		m.Steps = steps
		return m
	}
	m.Step = func(state elements, op history.Op, output struct{}) (bool, elements) {
		if next := steps(state, op, output); len(next) > 0 {
			return true, next[0]
		}
		return false, nil
	}
	if d.Chance(0.6) {
		m.ReadOnly = func(op history.Op, _ struct{}) bool { return !reference.IsUpdate(&op) }
	}
	return m
}

// steppable generates trials without what a step function lacks: final reads and drains.
func steppable(least, most int) func(dice) Trial {
	return func(d dice) Trial {
		trial := random.Tiny(random.Pick(d, "list", "queue", "unordered-queue"), least, most)(d)
		trial.Semantics.Settle = nil
		trial.History.Ops = slices.DeleteFunc(trial.History.Ops, func(op history.Op) bool { return op.Drained })
		for i := range trial.History.Ops {
			trial.History.Ops[i].Final = false
		}
		return trial
	}
}

func asOperations(ops []*history.Op) (operations []sop.Operation[history.Op, struct{}]) {
	for _, op := range ops {
		operations = append(operations, sop.Operation[history.Op, struct{}]{
			ClientID: int(op.Process), Input: *op, Call: int64(op.Start), Return: int64(op.End), Indeterminate: op.Outcome != history.OK,
		})
	}
	return operations
}

func TestUsersModelsAgreeWithTheReference(t *testing.T) {
	t.Parallel()
	answers := map[verdict.Validity]int{}
	forAll(t, 400, steppable(3, 9), func(trial Trial, d dice) error {
		oracle, m := reference.New(trial.History, trial.Semantics), asUserModel(d, trial)
		if len(oracle.Ops) == 0 {
			return nil
		}
		h, err := m.History(asOperations(oracle.Ops))
		if err != nil {
			return err
		}
		levels := parseLevels("linearizable sequential per-key-sequential")
		if m.ReadOnly != nil {
			levels = append(levels, level.MustParse("regular-sequential"))
		}
		answers[oracle.Decide(levels[0])]++
		return hasVerifiedAnswers(Trial{History: h}, levels, oracle.Decide)
	})
	assertVaried(t, answers, 100)
}

// Both checkers get the same step function and the same coarse times.
func TestUsersModelsAgreeWithPorcupine(t *testing.T) {
	t.Parallel()
	answers := map[verdict.Validity]int{}
	forAll(t, 300, steppable(6, 12), func(trial Trial, d dice) error {
		m, operations := asUserModel(d, trial), asOperations(reference.New(trial.History, trial.Semantics).Ops)
		if len(operations) == 0 {
			return nil
		}
		steps, tick := nextLists(trial.History.Values, trial.Semantics.Model == "queue"), int64(d.Between(1, 3))
		byKey := make([][]porcupine.Operation, len(trial.History.Keys))
		for i := range operations {
			op := &operations[i]
			op.Call, op.Return = op.Call/tick, op.Return/tick
			if op.Indeterminate {
				op.Return = math.MaxInt64
			}
			byKey[op.Input.Key] = append(byKey[op.Input.Key], porcupine.Operation{Input: op.Input, Call: op.Call, Return: op.Return})
		}
		theirs := porcupine.NondeterministicModel{
			Partition: func([]porcupine.Operation) [][]porcupine.Operation { return byKey },
			Init:      func() []any { return []any{m.Init()} },
			Equal:     func(a, b any) bool { return slices.Equal(a.(elements), b.(elements)) },
			Step: func(state, input, _ any) (next []any) {
				for _, s := range steps(state.(elements), input.(history.Op), struct{}{}) {
					next = append(next, s)
				}
				if input.(history.Op).Outcome != history.OK {
					next = append(next, state)
				}
				return next
			},
		}
		h, err := m.History(operations)
		if err != nil {
			return err
		}
		v, err := check(Trial{History: h}, sop.Options{}, level.MustParse("linearizable"))
		if err != nil {
			return err
		}
		answers[v.Valid]++
		return same(v.Valid, validity(porcupine.CheckOperations(theirs.ToModel(), nil)))
	})
	assertVaried(t, answers, 50)
}

// rewrite returns a trial's registers as steps, with one :f and the given :value.
func rewrite(trial Trial, name string, value func(op *history.Op) string) *history.History {
	h := *trial.History
	h.Ops, h.Model, h.Functions = nil, name, []string{"txn"}
	for _, op := range reference.New(trial.History, trial.Semantics).Ops {
		step := *op
		step.Kind, step.Missed = history.Step, false
		step.Wrote = must(h.Values.Parse(value(op)))
		step.Read = step.Wrote
		h.Ops = append(h.Ops, step)
	}
	return &h
}

// plainRegisters generates trials without tags, final reads or any option.
func plainRegisters(d dice) Trial {
	trial := Trial{History: tiny(4, 10)(d).History, Semantics: verdict.Semantics{IgnoreTags: true}}
	for i := range trial.History.Ops {
		trial.History.Ops[i].Final = false
	}
	return trial
}

func TestMultiRegisterAgreesWithTheReference(t *testing.T) {
	t.Parallel()
	forAll(t, 200, plainRegisters, func(trial Trial, _ dice) error {
		edn := trial.History.Values.EDN
		// Such a CAS needs what it expects, and a transaction without an answer needs nothing.
		if slices.ContainsFunc(trial.History.Ops, func(op history.Op) bool { return op.Kind == history.CAS && op.Outcome == history.Indeterminate }) {
			return nil
		}
		h := rewrite(trial, "multi-register", func(op *history.Op) (parts string) {
			if reference.IsReader(op) {
				parts += fmt.Sprintf("[:read %d %s]", op.Key, edn(op.Read))
			}
			if reference.IsUpdate(op) {
				parts += fmt.Sprintf("[:write %d %s]", op.Key, edn(op.Wrote))
			}
			return "[" + parts + "]"
		})
		h.Keyed, h.Keys = false, []history.Value{history.Nil}
		for i := range h.Ops {
			h.Ops[i].Key = 0
		}
		return stepsAgree(h, trial, "linearizable regular-sequential sequential")
	})
}

func TestTableAgreesWithTheReference(t *testing.T) {
	t.Parallel()
	forAll(t, 200, plainRegisters, func(trial Trial, _ dice) error {
		states, entries := []history.Value{history.Nil, history.Int(-1)}, map[string]bool{}
		for _, op := range trial.History.Ops {
			states = append(states, op.Wrote)
		}
		h := rewrite(trial, "table", func(op *history.Op) string {
			value, steps := fmt.Sprint([]any{op.Kind, op.Read, op.Wrote}), ""
			for _, from := range states {
				if !reference.IsUpdate(op) && from == op.Read {
					steps += fmt.Sprint([]history.Value{from, from})
				} else if reference.IsUpdate(op) && (!reference.IsReader(op) || from == op.Read) {
					steps += fmt.Sprint([]history.Value{from, op.Wrote})
				}
			}
			entries[fmt.Sprintf("{:f :txn :value %s :steps [%s]}", value, steps)] = true
			return value
		})
		h.Definition = must(model.ParseTable(fmt.Append(nil, "{:initial 0 :transitions ", slices.Sorted(maps.Keys(entries)), "}")))
		return stepsAgree(h, trial, "linearizable sequential per-key-sequential")
	})
}

func stepsAgree(steps *history.History, original Trial, levels string) error {
	if len(steps.Ops) == 0 {
		return nil
	}
	return hasVerifiedAnswers(Trial{History: steps}, parseLevels(levels), reference.New(original.History, original.Semantics).Decide)
}
