package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// A transition says where one :f and :value leads from each state that allows it.
type transition struct {
	// steps is in order.
	steps    [][2]int64
	readOnly bool
}

// ParseTable reads a model whose states are integers, given in EDN as
//
//	{:initial 0 :transitions [{:f :write :value 3 :steps [[from to] …]} …]}
//
// An operation's :value is its completion's if it is :ok, and otherwise its
// invocation's. An optional :states vector has the value that each state, from 0 on, stands
// for in explanations. Make the type the Definition of a history that was read as a [Table].
func ParseTable(edn []byte) (*Type, error) {
	canonical, err := syntax.Canonical(edn)
	if err != nil {
		return nil, err
	}
	fields, err := fieldsOf(canonical, 2, ":initial", ":transitions", ":states")
	if err != nil {
		return nil, err
	}
	initial, ok := syntax.Integer(fields[0])
	if !ok || fields[1][0] != '[' {
		return nil, errors.New(":initial must be an integer, and :transitions a vector")
	}
	var states [][]byte
	if fields[2] != nil {
		if fields[2][0] != '[' {
			return nil, errors.New(":states must be a vector")
		}
		states = syntax.Elements(nil, fields[2], -1)
	}
	transitions := map[[2]string]*transition{}
	deterministic := true
	for i, entry := range syntax.Elements(nil, fields[1], -1) {
		name, t, err := parseTransition(entry)
		if err != nil {
			return nil, fmt.Errorf("transition %d: %w", i, err)
		}
		if transitions[name] != nil {
			return nil, fmt.Errorf("transition %d repeats :f :%s with :value %s", i, name[0], syntax.Excerpt([]byte(name[1])))
		}
		transitions[name] = t
		for j := range len(t.steps) - 1 {
			deterministic = deterministic && t.steps[j][0] != t.steps[j+1][0]
		}
	}
	return tableType(initial, states, transitions, deterministic), nil
}

func parseTransition(entry []byte) (name [2]string, t *transition, err error) {
	fields, err := fieldsOf(entry, 3, ":f", ":value", ":steps")
	if err != nil {
		return name, nil, err
	}
	if fields[2][0] != '[' {
		return name, nil, errors.New(":steps must be a vector")
	}
	t = &transition{readOnly: true}
	for _, step := range syntax.Elements(nil, fields[2], -1) {
		first, second, _ := syntax.Pair(step)
		from, fromOK := syntax.Integer(first)
		to, toOK := syntax.Integer(second)
		if !fromOK || !toOK {
			return name, nil, fmt.Errorf("the step %s is not two integers", syntax.Excerpt(step))
		}
		t.steps, t.readOnly = append(t.steps, [2]int64{from, to}), t.readOnly && from == to
	}
	slices.SortFunc(t.steps, func(a, b [2]int64) int { return slices.Compare(a[:], b[:]) })
	t.steps = slices.Compact(t.steps)
	return [2]string{string(syntax.Name(fields[0])), string(fields[1])}, t, nil
}

// fieldsOf returns the values of a map that has no other keys than these, and at least the first few.
func fieldsOf(canonical []byte, required int, keys ...string) ([][]byte, error) {
	if canonical[0] != '{' {
		return nil, fmt.Errorf("%s is not a map", syntax.Excerpt(canonical))
	}
	values := make([][]byte, len(keys))
	for pair := range slices.Chunk(syntax.Elements(nil, canonical, -1), 2) {
		at := slices.Index(keys, string(pair[0]))
		if at < 0 {
			return nil, fmt.Errorf("the key %s is not one of %v", syntax.Excerpt(pair[0]), keys)
		}
		values[at] = pair[1]
	}
	if at := slices.IndexFunc(values[:required], func(value []byte) bool { return value == nil }); at >= 0 {
		return nil, fmt.Errorf("%s is missing", keys[at])
	}
	return values, nil
}

func tableType(initial int64, states [][]byte, transitions map[[2]string]*transition, deterministic bool) *Type {
	machine := &StepFunction[int64]{
		Initial: func() int64 { return initial },
		Next: func(into []int64, state int64, op *Op) []int64 {
			steps := op.Step.(*transition).steps
			at, _ := slices.BinarySearchFunc(steps, state, func(step [2]int64, from int64) int { return cmp.Compare(step[0], from) })
			for ; at < len(steps) && steps[at][0] == state; at++ {
				into = append(into, steps[at][1])
			}
			return into
		},
		Name:  func(*Op) string { return "a transition" },
		Equal: func(a, b int64) bool { return a == b },
		Hash:  func(state int64) uint64 { return uint64(state) },
		Describe: func(state int64) string {
			if 0 <= state && state < int64(len(states)) {
				return syntax.Excerpt(states[state])
			}
			return fmt.Sprint("state ", state)
		},
	}
	return Table.Define(machine.New, func(h *history.History, op *history.Op) (Op, error) {
		value := op.Wrote
		if op.Outcome == history.OK {
			value = op.Read
		}
		t := transitions[[2]string{h.F(op), h.Values.EDN(value)}]
		if t == nil {
			return Op{}, fmt.Errorf("--transitions has no entry for its :value, %s", syntax.Excerpt([]byte(h.Values.EDN(value))))
		}
		// Among several possible states, even a read has an effect: it rules some out.
		return Op{Step: t, ReadOnly: t.readOnly && deterministic}, nil
	})
}
