package model

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
)

// Auto is the name that asks for a type to be told from the operations.
const Auto = "auto"

// Of returns the type of a history: the one named, or else the one that it was
// read as, or else the one that its operations show.
func Of(h *history.History, name string) (*Type, error) {
	firsts := firstOfEachKind(h)
	if IsAuto(h, name) {
		return detect(h, firsts)
	}
	if name == "" || name == Auto {
		name = h.Model
	}
	t, err := Named(name)
	if err != nil {
		return nil, err
	}
	if defined, ok := h.Definition.(*Type); ok && defined.Name == name {
		t = defined
	}
	if op := t.stranger(firsts); op != nil {
		return nil, fmt.Errorf("operation %d has :f :%s, which the model %s does not have: choose another --model, or --rename %[2]s=%[4]s",
			op.Index, h.F(op), t.Name, t.Kinds[0])
	}
	return t, nil
}

// IsAuto reports whether Of must tell the type from the operations.
func IsAuto(h *history.History, name string) bool {
	return cmp.Or(name, Auto) == Auto && cmp.Or(h.Model, Auto) == Auto
}

func firstOfEachKind(h *history.History) (firsts []*history.Op) {
	var seen [256]bool
	for i := range h.Ops {
		if op := &h.Ops[i]; !seen[op.Kind] {
			seen[op.Kind], firsts = true, append(firsts, op)
		}
	}
	return firsts
}

// stranger returns the first of the operations whose kind the type does not have.
func (t *Type) stranger(ops []*history.Op) *history.Op {
	if at := slices.IndexFunc(ops, func(op *history.Op) bool { return !slices.Contains(t.Kinds, op.Kind) }); at >= 0 {
		return ops[at]
	}
	return nil
}

// detect returns the first built-in type that has all of the history's kinds of
// operation, and that can read its first result.
func detect(h *history.History, firsts []*history.Op) (*Type, error) {
	fitting := slices.DeleteFunc(append(Builtin(), MultiRegister), func(t *Type) bool { return t.stranger(firsts) != nil })
	if len(fitting) == 0 {
		var kinds []string
		for _, op := range firsts {
			kinds = append(kinds, fmt.Sprintf(":%s (operation %d)", h.F(op), op.Index))
		}
		return nil, fmt.Errorf("no model has all of %s: check each object by itself, or use --rename to say which are the same",
			strings.Join(kinds, ", "))
	}
	if len(fitting) == 1 || fitting[0] == Register {
		return fitting[0], nil
	}
	shown := slices.IndexFunc(h.Ops, func(op history.Op) bool {
		return op.Kind == history.Read && op.Outcome == history.OK && op.Read != history.Nil
	})
	if shown < 0 {
		return fitting[0], refuseIfUpdatesCancel(h, fitting)
	}
	for _, t := range fitting {
		if _, err := t.Decode(h, &h.Ops[shown]); err == nil {
			return t, nil
		}
	}
	return fitting[0], nil // decoding will say what is wrong
}

// refuseIfUpdatesCancel handles a history whose reads all returned nil. The types
// that fit it agree, unless one of them has updates that can leave it empty.
func refuseIfUpdatesCancel(h *history.History, fitting []*Type) error {
	if !slices.ContainsFunc(h.Ops, func(op history.Op) bool { return op.Kind == history.Read && op.Outcome == history.OK }) {
		return nil
	}
	for i := range h.Ops {
		op := &h.Ops[i]
		amount, isInteger := h.Values.Integer(op.Wrote)
		if op.Kind == history.Add && isInteger && amount <= 0 || op.Kind == history.Append && h.Values.EDN(op.Wrote) == `""` {
			return fmt.Errorf("every read returned nil, so this could be a %s or a %s, and they differ on operation %d: give --model %[1]s or --model %[2]s",
				fitting[0].Name, fitting[1].Name, op.Index)
		}
	}
	return nil
}
