package model

import "sop.example/sop/checker-go/history"

// Register holds one value, which starts as nil. A delete writes nil.
var Register = &Type{
	Name:       "register",
	Kinds:      []history.Kind{history.Read, history.Write, history.CAS, history.Delete},
	Overwrites: true,
	Decode:     func(_ *history.History, op *history.Op) (Op, error) { return Op{Element: valueOf(op)}, nil },
}
