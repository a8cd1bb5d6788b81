package model

import "sop.example/sop/checker-go/history"

// Counter starts at 0, and an add of either sign changes it by its Amount.
var Counter = &Type{
	Name:   "counter",
	Kinds:  []history.Kind{history.Add, history.Read},
	Traits: Traits{Sums: true},
	Decode: func(h *history.History, op *history.Op) (Op, error) {
		if op.Kind == history.Read && op.Read == history.Nil {
			return Op{}, nil
		}
		amount, ok := h.Values.Integer(valueOf(op))
		if !ok {
			return Op{}, isNot(h, valueOf(op), "an integer of 64 bits")
		}
		// No sum of the history's amounts, nor a difference of two sums, may overflow.
		most := int64(1) << 61
		if op.Kind == history.Add {
			most /= int64(len(h.Ops))
		}
		if amount > most || amount < -most {
			return Op{}, isNot(h, valueOf(op), "small enough for every sum to fit in 64 bits")
		}
		return Op{Amount: amount}, nil
	},
	New: func(initial *Op) State { return &counter{total: initial.Amount} },
}

type counter struct {
	total int64
	undo  []int64
}

func (c *counter) Fits(op *Op) bool { return op.Amount == c.total }

func (c *counter) Apply(op *Op) { c.undo, c.total = append(c.undo, c.total), c.total+op.Amount }

func (c *counter) Undo() { c.total = pop(&c.undo) }

func (c *counter) Fingerprint(Fingerprint) Fingerprint { return fingerprintOf(c.total) }
