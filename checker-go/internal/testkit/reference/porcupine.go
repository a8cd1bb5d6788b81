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
	wrote any
}

// Porcupine returns a function that has Porcupine decide linearizability, key by
// key. All preparation is done before, so that timing the function is fair to it.
// Tags are exact when every update has one, or none has.
func (m *Model) Porcupine() func(timeout time.Duration) verdict.Validity {
	var byKey [][]porcupine.Operation
	for _, op := range m.Ops {
		end := int64(op.End)
		if op.Outcome == history.Indeterminate {
			end = math.MaxInt64
		}
		for int(op.Key) >= len(byKey) {
			byKey = append(byKey, nil)
		}
		input := &step{op, version{op.Wrote, op.WroteTag}}
		byKey[op.Key] = append(byKey[op.Key], porcupine.Operation{Input: input, Call: int64(op.Start), Return: end})
	}
	register := porcupine.Model{
		Partition: func([]porcupine.Operation) [][]porcupine.Operation { return byKey },
		Init:      func() any { return version{value: m.initial} },
		Step:      applyStep,
		Hash: func(state any) uint64 {
			v := state.(version)
			return uint64(v.value)*0x9e3779b97f4a7c15 + uint64(v.tag)
		},
	}
	return func(timeout time.Duration) verdict.Validity {
		switch porcupine.CheckOperationsTimeout(register, nil, timeout) {
		case porcupine.Ok:
			return verdict.Holds
		case porcupine.Illegal:
			return verdict.Violated
		default:
			return verdict.Unknown
		}
	}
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
