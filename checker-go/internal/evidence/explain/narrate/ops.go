package narrate

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// fewOps is the size up to which a counterexample also has the updates behind the
// parts of its results that the proof does not speak of.
const fewOps = 6

// ops lists the operations. They fail by themselves as they are listed: a result
// either comes with all its sources, or is cut down to what the proof speaks of.
func (n *narrator) ops(failed *history.Op) []verdict.Op {
	listed := maps.Clone(n.named)
	for _, reader := range n.readers() {
		for _, source := range n.sources(reader) {
			listed[source] = true
		}
	}
	whole := len(listed) <= fewOps
	if !whole {
		listed = n.named
	}
	var ops []verdict.Op
	for _, id := range slices.Sorted(maps.Keys(listed)) {
		origin := n.Origin(&n.Ops[id])
		if failed != nil && failed.Start < origin.Start {
			ops, failed = append(ops, n.describe(failed, n.words.Action(failed))), nil
		}
		op := n.describe(origin, n.action(id))
		if op.Final = n.Ops[id].Final; op.Final && !origin.Drained {
			op.Text = "final " + op.Text
		}
		if n.words.IsLong(origin) || !whole && n.hasElements(id) && n.last().because != verdict.Exhausted {
			excerpt := n.words.Excerpt(origin.Read, n.elementsOfKey(id))
			op.Value, op.Omitted = excerpt.EDN, excerpt.Omitted
		}
		ops = append(ops, op)
	}
	if failed != nil {
		ops = append(ops, n.describe(failed, n.words.Action(failed)))
	}
	// A value that has no elements to choose among becomes a string of its EDN's two ends.
	for i := range ops {
		const longest = 400
		if ends, omitted := withoutMiddle(ops[i].Value, longest); omitted > 0 {
			ops[i].Value, ops[i].Omitted = wording.Quote(ends), omitted
		}
	}
	return ops
}

func (n *narrator) hasElements(id ID) bool {
	return (n.Type == model.Set || n.Type == model.List) && len(n.Data(id).Elements) > 0
}

// sources returns the updates that can have gone into a reader's result.
func (n *narrator) sources(reader ID) []ID {
	if !n.Ops[reader].Reads() || n.Ops[reader].Optional() {
		return nil
	}
	result := n.Data(reader)
	shown := map[history.Value]bool{result.Element: result.Kind == history.Dequeue}
	for _, element := range result.Elements {
		shown[element] = true
	}
	return slices.DeleteFunc(slices.Clone(n.Updates(reader)), func(id ID) bool {
		switch data := n.Data(id); n.Type {
		case model.Set, model.List, model.Queue, model.UnorderedQueue:
			return !shown[data.Element] || data.Kind == history.Remove || data.Kind == history.Dequeue
		case model.String:
			return data.Text == "" || !strings.Contains(result.Text, data.Text)
		default:
			return n.Holds(demand.Fact{From: id, Relation: demand.NotBefore, To: reader})
		}
	})
}

// elementsOfKey returns all that the proof speaks of on an operation's key.
func (n *narrator) elementsOfKey(id ID) (elements []string) {
	for _, reader := range slices.Sorted(maps.Keys(n.elements)) {
		if n.Ops[reader].Key == n.Ops[id].Key {
			elements = append(elements, n.elements[reader]...)
		}
	}
	return elements
}

// action says what an operation did. Of a long result it shows what the proof speaks of.
func (n *narrator) action(id ID) string {
	op := n.Origin(&n.Ops[id])
	switch {
	case !n.words.IsLong(op):
		return n.words.Action(op)
	case n.elements[id] == nil:
		return n.words.ActionWith(op, n.words.Size(op.Read))
	default:
		return n.words.ActionWith(op, n.words.Excerpt(op.Read, n.elements[id]).Text)
	}
}

func (n *narrator) describe(op *history.Op, text string) verdict.Op {
	h := n.History
	described := verdict.Op{
		Index: op.Index, Process: h.Values.EDN(h.Processes[op.Process]), F: n.words.F(op), Type: op.Outcome.String(),
		Value: h.Values.EDN(cmp.Or(op.Read, op.Wrote)), Text: text,
	}
	if op.Kind == history.Step {
		described.Value = "[" + h.Values.EDN(op.Wrote) + " " + h.Values.EDN(op.Read) + "]"
	}
	if h.Keyed {
		described.Key = h.Values.EDN(h.Keys[op.Key])
	}
	return described
}

// argument returns the EDN of what an update adds to the state.
func (n *narrator) argument(update ID) string {
	if n.Data(update).Kind == history.Delete {
		return `""`
	}
	return n.History.Values.EDN(n.Data(update).Element)
}

// failedSource returns the failed update, if any, that would account for an unexpected element.
func (n *narrator) failedSource(last *line) (nearest *history.Op) {
	if last.Anomaly != verdict.UnexpectedElement || !last.HasElement {
		return nil
	}
	reader := n.Origin(&n.Ops[last.Reader])
	for i := range n.History.Ops {
		op := &n.History.Ops[i]
		gives := op.Kind == history.Add || op.Kind == history.Append || op.Kind == history.Enqueue || op.Kind == history.Write
		if gives && op.Outcome == history.Failed && op.Key == reader.Key && op.Wrote == last.Element && (nearest == nil || op.Start < reader.End) {
			nearest = op
		}
	}
	return nearest
}
