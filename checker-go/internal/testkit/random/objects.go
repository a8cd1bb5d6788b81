package random

import (
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
	"sop.example/sop/checker-go/verdict"
)

// mixes has some blends of operations for each type. The first kind adds to the state.
var mixes = func() map[string][][]history.Kind {
	const read, add, remove, put, push = history.Read, history.Add, history.Remove, history.Write, history.Append
	const enqueue, dequeue, acquire, release = history.Enqueue, history.Dequeue, history.Acquire, history.Release
	queues := [][]history.Kind{{enqueue, dequeue}, {enqueue, enqueue, enqueue, dequeue, dequeue}}
	return map[string][][]history.Kind{
		"set":             {{add, read}, {add, read, read}, {read, read, add, add, remove}},
		"counter":         {{add, read}, {add, read, read}},
		"list":            {{push, read}, {push, read, read}},
		"string":          {{push, read}, {read, read, push, push, put}, {read, read, read, push, push, put, history.Delete}},
		"queue":           queues,
		"unordered-queue": queues,
		"mutex":           {{acquire, release}},
	}
}()

// An objectDraft is a draft of a type other than the register.
type objectDraft struct {
	*draft
	initial plain.Object
	effects map[*Span][]plain.Update
	// diverges is how often a reader replays in an order of its own.
	diverges float64
}

// objects returns operations of the type, and the semantics made fit for it.
func (d Dice) objects(dataType string, s verdict.Semantics, values *history.Values, operations, keys int) ([]*Span, verdict.Semantics) {
	s.Model, s.Initial, s.Resolve, s.IgnoreNilReads, s.IgnoreTags = dataType, "", verdict.LastWriterWins, false, false
	o := &objectDraft{
		draft: &draft{Dice: d, values: values}, initial: plain.Object{Type: dataType},
		effects: map[*Span][]plain.Update{}, diverges: Pick(d, 0, 0.7),
	}
	if d.Chance(0.15) {
		o.initial.Items = []int64{Pick[int64](d, 1, 50)}
		s.Initial = o.initial.EDN()
	}
	o.layOut(operations, keys, mixes[dataType]...)
	o.chooseArguments()
	o.chooseResults(Pick(d, 0, 1.5, 3, 5), o.resolve)
	return o.spans, s
}

func (d *objectDraft) chooseArguments() {
	repeated, unique := Pick(d.Dice, 0, 0, 0, 2, 3, 4), d.Perm(len(d.spans))
	drains, signed := Pick(d.Dice, 0, 0, 0.7), d.Chance(0.3)
	for i, s := range d.spans {
		argument := int64(plain.FirstDistinct + unique[i])
		switch {
		case repeated > 0:
			argument = d.Int64N(int64(repeated))
		case s.Call.Kind == history.Remove:
			argument = int64(plain.FirstDistinct + unique[d.IntN(i+1)])
		}
		if d.initial.Type == "counter" && signed && d.Chance(0.4) {
			argument = -argument
		}
		s.Call.Wrote = plain.Argument(d.values, d.initial.Type, argument)
		if s.Call.Kind != history.Dequeue {
			d.effects[s] = []plain.Update{{Kind: s.Call.Kind, Argument: argument}}
		} else if s.Result.Outcome == history.OK && 3*i >= 2*len(d.spans) && d.Chance(drains) {
			s.Call.Drain = true
		}
	}
}

func (d *objectDraft) resolve(s *Span, visible []*Span, spoiled bool) {
	if !spoiled && d.Chance(d.diverges) {
		visible = d.reorder(visible)
	}
	state := d.initial.Clone()
	for _, u := range slices.Backward(visible) {
		for _, effect := range d.effects[u] {
			state.Apply(effect)
		}
	}
	if state.Type != "mutex" && d.Chance(0.025) {
		state.Apply(plain.Update{Kind: mixes[state.Type][0][0], Argument: 99})
	}
	switch s.Call.Kind {
	case history.Read:
		if len(state.Items) > 0 || d.Chance(0.7) {
			s.Result.Read = must(d.values.Parse(state.EDN()))
		}
	case history.Dequeue:
		d.dequeue(s, state)
	case history.Acquire, history.Release:
		if !spoiled {
			s.Call.Kind = []history.Kind{history.Acquire, history.Release}[len(state.Items)]
			d.effects[s][0].Kind = s.Call.Kind
		}
	}
}

func (d *objectDraft) dequeue(s *Span, state plain.Object) {
	if state.Type == "unordered-queue" {
		d.Shuffle(len(state.Items), func(i, j int) { state.Items[i], state.Items[j] = state.Items[j], state.Items[i] })
	}
	if s.Call.Drain = s.Call.Drain && len(state.Items) <= 3; s.Call.Drain {
		s.Result.Read = must(d.values.Parse(state.EDN()))
	} else if len(state.Items) > 0 {
		state.Items, s.Result.Read = state.Items[:1], history.Int(state.Items[0])
	}
	for _, element := range state.Items {
		d.effects[s] = append(d.effects[s], plain.Update{Kind: history.Dequeue, Argument: element})
	}
}

// reorder returns the updates in any order that has each before those that it saw.
func (d *objectDraft) reorder(updates []*Span) (order []*Span) {
	for len(updates) > 0 {
		next := Pick(d.Dice, d.latest(updates)...)
		order, updates = append(order, next), slices.DeleteFunc(updates, func(u *Span) bool { return u == next })
	}
	return order
}
