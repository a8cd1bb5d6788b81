// Package wording says what operations did, in the words of their data type.
// Proofs, terminals and the HTML report share it.
package wording

import (
	"strconv"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/model"
)

// Words describes the operations of one history.
type Words struct {
	History *history.History
	// Model is the name of the data type.
	Model string
	// Shorten makes a value's EDN fit to show.
	Shorten func(edn string) string
}

// F is the name that the data type has for an operation's :f.
func (w Words) F(op *history.Op) string {
	switch {
	case w.Model == model.String.Name && op.Kind == history.Read:
		return "get"
	case w.Model == model.String.Name && op.Kind == history.Write:
		return "put"
	default:
		return w.History.F(op)
	}
}

// Value shows one value.
func (w Words) Value(v history.Value) string { return w.Shorten(w.History.Values.EDN(v)) }

// Action says what an operation did: "write k1=2", "add 7 to k1", "acquire".
func (w Words) Action(op *history.Op) string {
	if op.Outcome != history.OK {
		return w.ActionWith(op, "?")
	}
	return w.ActionWith(op, w.Value(op.Read))
}

// ActionWith is Action with the result already in words.
func (w Words) ActionWith(op *history.Op, result string) string {
	verb := w.F(op)
	switch {
	case op.Missed:
		verb = "cas saw"
	case op.Drained:
		verb = "drain"
	}
	switch op.Kind {
	case history.Read:
		return verb + " " + w.key(op, "", "=") + result
	case history.Write:
		return verb + " " + w.key(op, "", "=") + w.Value(op.Wrote)
	case history.CAS:
		return verb + " " + w.key(op, "", "=") + w.Value(op.Read) + "→" + w.Value(op.Wrote)
	case history.Add, history.Append, history.Enqueue:
		return verb + " " + w.Value(op.Wrote) + w.key(op, " to ", "")
	case history.Remove:
		return verb + " " + w.Value(op.Wrote) + w.key(op, " from ", "")
	case history.Dequeue:
		if op.Outcome == history.OK && op.Read == history.Nil {
			return verb + w.key(op, " ", "") + ": empty"
		}
		return verb + " " + result + w.key(op, " from ", "")
	case history.Step:
		if described, ok := w.History.Values.Text(op.Wrote); ok && w.Model == model.Custom.Name && (op.Read == op.Wrote || op.Outcome != history.OK) {
			return w.Shorten(syntax.Shorten([]byte(described), len(described)+1))
		}
		return verb + w.key(op, " ", "") + w.step(op, result)
	default:
		return verb + w.key(op, " ", "")
	}
}

// step shows a step function's input and output, less whichever adds nothing.
func (w Words) step(op *history.Op, result string) string {
	switch {
	case op.Wrote == history.Nil && op.Read == history.Nil:
		return ""
	case op.Wrote == history.Nil:
		return " → " + result
	case op.Read == history.Nil || op.Read == op.Wrote:
		return " " + w.Value(op.Wrote)
	case w.Model == "multi-register":
		return " " + result
	default:
		return " " + w.Value(op.Wrote) + " → " + result
	}
}

func (w Words) key(op *history.Op, before, after string) string {
	if !w.History.Keyed {
		return ""
	}
	return before + KeyName(w.Value(w.History.Keys[op.Key])) + after
}

// KeyName keeps a numeric key from being mistaken for a value: 3 becomes k3.
func KeyName(edn string) string {
	if _, err := strconv.Atoi(edn); err == nil {
		return "k" + edn
	}
	return edn
}
