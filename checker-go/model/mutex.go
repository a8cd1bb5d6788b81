package model

import "sop.example/sop/checker-go/history"

// Mutex is a lock, which starts free. It is a register of two values on which
// every operation is a CAS.
var Mutex = &Type{
	Name:       "mutex",
	Kinds:      []history.Kind{history.Acquire, history.Release},
	Overwrites: true,
	Decode: func(h *history.History, op *history.Op) (Op, error) {
		switch h.Values.EDN(op.Read) {
		case "nil", "false", ":free":
			return Op{Element: history.Nil}, nil
		case "1", "true", ":held":
			return Op{Element: history.Held}, nil
		default:
			return Op{}, isNot(h, op.Read, ":free or :held")
		}
	},
}
