package model_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/model"
)

// decode returns an operation whose argument or result is the value.
func decode(dataType *model.Type, h *history.History, kind history.Kind, value history.Value) (*model.Op, error) {
	op, err := dataType.Decode(h, &history.Op{Kind: kind, Read: value, Wrote: value})
	op.Kind = kind
	return &op, err
}

func oneOperation() *history.History {
	return &history.History{Values: new(history.Values), Ops: make([]history.Op, 1)}
}

// Each state is walked at random beside a plain copy, which undoes by keeping every version.
func TestStatesApplyUndoAndTellThemselvesApart(t *testing.T) {
	for dataType, updates := range map[*model.Type][]history.Kind{
		model.Set:            {history.Add, history.Remove},
		model.Counter:        {history.Add},
		model.List:           {history.Append},
		model.String:         {history.Append, history.Append, history.Write, history.Delete},
		model.Queue:          {history.Enqueue, history.Dequeue},
		model.UnorderedQueue: {history.Enqueue, history.Dequeue},
	} {
		t.Run(dataType.Name, func(t *testing.T) {
			d, h := random.Seeded(1), oneOperation()
			op := func(kind history.Kind, value history.Value) *model.Op {
				op, err := decode(dataType, h, kind, value)
				require.NoError(t, err)
				return op
			}
			read := func(o plain.Object) *model.Op {
				value, err := h.Values.Parse(o.EDN())
				require.NoError(t, err)
				return op(history.Read, value)
			}
			versions, named := []plain.Object{{Type: dataType.Name, Items: []int64{2}}}, map[model.Fingerprint]string{}
			state := dataType.New(read(versions[0]))
			for range 2000 {
				before := versions[len(versions)-1]
				if len(versions) > d.Between(1, 8) {
					state.Undo()
					versions = versions[:len(versions)-1]
				} else {
					update, next := plain.Update{Kind: random.Pick(d, updates...), Argument: d.Int64N(3)}, before.Clone()
					next.Apply(update)
					state.Apply(op(update.Kind, plain.Argument(h.Values, dataType.Name, update.Argument)))
					versions = append(versions, next)
				}
				now := versions[len(versions)-1]
				if source, isQueue := state.(model.Source); isQueue {
					takeable := map[history.Value]bool{}
					for i, item := range now.Items {
						takeable[history.Int(item)] = takeable[history.Int(item)] || i == 0 || dataType == model.UnorderedQueue
					}
					for _, element := range []history.Value{history.Int(0), history.Int(1), history.Int(2)} {
						require.Equal(t, takeable[element], state.Fits(op(history.Dequeue, element)), now.EDN())
						require.Equal(t, takeable[element], slices.Contains(source.Takeable(), element), now.EDN())
					}
					require.Equal(t, len(now.Items) == 0, state.Fits(op(history.Dequeue, history.Nil)), now.EDN())
				} else {
					require.True(t, state.Fits(read(now)), now.EDN())
					require.Equal(t, before.EDN() == now.EDN(), state.Fits(read(before)), "%s in %s", before.EDN(), now.EDN())
				}
				spelling := now.EDN()
				if dataType == model.UnorderedQueue {
					spelling = plain.Object{Type: dataType.Name, Items: slices.Sorted(slices.Values(now.Items))}.EDN()
				}
				if other, known := named[state.Fingerprint(model.Fingerprint{})]; known {
					require.Equal(t, other, spelling, "two states share a fingerprint")
				}
				named[state.Fingerprint(model.Fingerprint{})] = spelling
			}
		})
	}
}

func TestDecodeSaysWhatDoesNotFit(t *testing.T) {
	for _, c := range []struct {
		dataType    *model.Type
		kind        history.Kind
		value, want string
	}{
		{model.Set, history.Read, "7", "7 is not a collection"},
		{model.List, history.Read, "#{1 2}", "a set has no order"},
		{model.Counter, history.Add, "1.5", "1.5 is not an integer"},
		{model.Counter, history.Add, "9000000000000000000", "fit in 64 bits"},
		{model.String, history.Append, "7", "7 is not a string"},
		{model.Queue, history.Enqueue, "nil", "nil cannot be an element"},
	} {
		h := oneOperation()
		value, err := h.Values.Parse(c.value)
		require.NoError(t, err)
		_, err = decode(c.dataType, h, c.kind, value)
		assert.ErrorContains(t, err, c.want, c.dataType.Name)
	}
}
