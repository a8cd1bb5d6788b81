package demand

import (
	"iter"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// A transaction is the Step of a multi-register's operation.
type transaction interface {
	Reads() iter.Seq2[history.Value, history.Value]
	Writes(register history.Value) (value history.Value, writes bool)
}

var written = &cellWords{"{r} read {x}", "{r} read {x}, which {u} overwrites", "only {u} writes that", "no update writes that", "write of that"}

// multiRegister takes each register as a cell. Its element is [register value].
func (v *view) multiRegister() {
	values := v.History.Values
	for register, read := range v.Data(v.reader).Step.(transaction).Reads() {
		pair, _ := values.Parse("[" + values.EDN(register) + " " + values.EDN(read) + "]")
		initial, _ := v.InitialState.Step.(transaction).Writes(register)
		d := v.about(pair)
		c := cell{startsRight: initial == read, needing: d.named(verdict.UnwrittenValue), avoiding: func(ID) Demand { return d }, cellWords: written}
		for _, id := range v.updates {
			switch value, writes := v.Data(id).Step.(transaction).Writes(register); {
			case !writes || id == v.reader:
			case value == read:
				c.right = append(c.right, id)
			default:
				c.wrong = append(c.wrong, id)
			}
		}
		v.cell(&c)
	}
}
