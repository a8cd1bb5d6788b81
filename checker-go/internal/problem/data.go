package problem

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
)

// anySymbol marks the readers and updates of a type that does not overwrite.
// Their results come of many updates, so no symbol pairs them up.
const anySymbol Symbol = 1

// Data returns an operation as its data type sees it. The type must not overwrite.
func (p *Problem) Data(id ID) *model.Op { return &p.data[p.Ops[id].Root] }

// NewState returns a key's initial state. The type must not overwrite.
func (w *Whole) NewState() model.State { return w.Type.New(&w.InitialState) }

// decode has the data type read the initial value and each operation.
func (p *Problem) decode() (err error) {
	h := p.History
	if p.InitialState, err = p.Type.Decode(h, &history.Op{Kind: history.Read, Read: p.InitialValue}); err != nil {
		return fmt.Errorf("--initial does not fit the model %s: %w", p.Type.Name, err)
	}
	if p.Type.Overwrites {
		p.InitialValue = p.InitialState.Element
		return nil
	}
	p.data, p.Symbols, p.Initials = make([]model.Op, len(p.Ops)), int(anySymbol)+1, make([]Offer, len(h.Keys))
	for id := range p.Ops {
		op, data := &p.Ops[id], &p.data[id]
		from := p.Origin(op)
		if *data, err = p.Type.Decode(h, from); err != nil {
			return fmt.Errorf("operation %d, a %s, does not fit the model %s: %w", from.Index, h.F(from), p.Type.Name, err)
		}
		if p.Semantics.IgnoreNilReads {
			p.Type.DropNilReads(data)
		}
		if data.Kind = from.Kind; from.Kind.Reads() {
			op.Wants = anySymbol
		}
		if from.Kind.Updates() && (!data.ReadOnly || op.Optional()) {
			op.Value = anySymbol
		}
		op.Final = from.Final && !op.Updates()
		p.hasDrains = p.hasDrains || from.Drained
	}
	return nil
}

// WithoutResults returns the problem with the results of some readers left
// unexplained. Their effects stay, and so do all IDs. Whatever it violates, p
// violates too. A step function's results cannot be told from its effects, so
// only its read-only operations may be named.
func (p *Problem) WithoutResults(readers []ID) *Problem {
	relaxed := p.clone(p.Whole)
	relaxed.DueEarly = slices.Clip(p.DueEarly)
	for _, id := range readers {
		relaxed.Ops[id].Wants, relaxed.Ops[id].Final = NoSymbol, false
	}
	return relaxed
}
