package reference

import (
	"math"
	"time"

	"github.com/anishathalye/porcupine"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// A version is the state of one register.
type version struct{ value, tag history.Value }

// A step is an operation as Porcupine's model takes it. The version that it
// writes is boxed once, so that the model never allocates.
type step struct {
	*history.Op
	wrote   any
	actions []action
}

// Porcupine returns a function that has Porcupine decide linearizability, key by
// key. All preparation is done before, so that timing the function is fair to it.
// Tags are exact when every update has one, or none has.
func (m *Model) Porcupine() func(timeout time.Duration) verdict.Validity {
	var byKey [][]porcupine.Operation
	for i, op := range m.Ops {
		end := int64(op.End)
		if op.Outcome == history.Indeterminate {
			end = math.MaxInt64
		}
		for int(op.Key) >= len(byKey) {
			byKey = append(byKey, nil)
		}
		input := &step{Op: op, wrote: version{op.Wrote, op.WroteTag}}
		if !m.isRegister() {
			input.actions = m.actions[i]
		}
		byKey[op.Key] = append(byKey[op.Key], porcupine.Operation{Input: input, Call: int64(op.Start), Return: end})
	}
	model := porcupine.Model{
		Init: func() any { return version{value: m.initial} },
		Step: applyStep,
		Hash: func(state any) uint64 {
			v := state.(version)
			return uint64(v.value)*0x9e3779b97f4a7c15 + uint64(v.tag)
		},
	}
	if !m.isRegister() {
		replayed := porcupine.NondeterministicModel{Init: func() []any { return []any{m.start} }, Step: applyActions}
		model = replayed.ToModel()
	}
	model.Partition = func([]porcupine.Operation) [][]porcupine.Operation { return byKey }
	return func(timeout time.Duration) verdict.Validity {
		switch porcupine.CheckOperationsTimeout(model, nil, timeout) {
		case porcupine.Ok:
			return verdict.Holds
		case porcupine.Illegal:
			return verdict.Violated
		default:
			return verdict.Unknown
		}
	}
}

func applyActions(current, input, _ any) (next []any) {
	op := input.(*step)
	if op.Outcome == history.Indeterminate {
		next = append(next, current)
	}
	for _, a := range op.actions {
		if a.allows(current.(state)) {
			next = append(next, a.after(current.(state)))
		}
	}
	return next
}

func applyStep(state, input, _ any) (bool, any) {
	current, op := state.(version), input.(*step)
	sameTag := op.ReadTag == history.Nil || current.tag == history.Nil || op.ReadTag == current.tag
	switch {
	case IsReader(op.Op) && (op.Read != current.value || !sameTag):
		// A CAS that got no answer may have missed.
		return op.Outcome == history.Indeterminate, state
	case IsUpdate(op.Op):
		return true, op.wrote
	default:
		return true, state
	}
}
