package model

import "sop.example/sop/checker-go/history"

// String starts empty. A put replaces it, an append extends it, and a delete
// empties it. An update's Element is its Text as a Value.
var String = &Type{
	Name:   "string",
	Kinds:  []history.Kind{history.Write, history.Append, history.Delete, history.Read},
	Traits: Traits{Spell: func(op *Op) (string, bool) { return op.Text, op.Kind != history.Append }},
	Decode: func(h *history.History, op *history.Op) (Op, error) {
		if op.Kind == history.Delete || op.Kind == history.Read && op.Read == history.Nil {
			return Op{}, nil
		}
		text, ok := h.Values.Text(valueOf(op))
		if !ok {
			return Op{}, isNot(h, valueOf(op), "a string")
		}
		return Op{Element: valueOf(op), Text: text}, nil
	},
	New: func(initial *Op) State {
		return &text{written: []byte(initial.Text), now: span{to: len(initial.Text)}}
	},
}

// text keeps all that was ever written, so that a put can be undone. The string is its end.
type text struct {
	written []byte
	now     span
	undo    []span
}

type span struct {
	from, to int
	pieces   Fingerprint
}

func (t *text) Fits(op *Op) bool { return op.Text == string(t.written[t.now.from:]) }

func (t *text) Apply(op *Op) {
	t.undo = append(t.undo, t.now)
	if op.Kind != history.Append {
		t.now = span{from: len(t.written), pieces: fingerprintOf(0)}
	}
	t.written = append(t.written, op.Text...)
	t.now.to, t.now.pieces = len(t.written), t.now.pieces.Then(uint64(op.Element))
}

func (t *text) Undo() {
	t.now = pop(&t.undo)
	t.written = t.written[:t.now.to]
}

func (t *text) Fingerprint(Fingerprint) Fingerprint { return t.now.pieces }
