package model

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// MaxOps lets the engines pack an operation or a barrier into 28 bits.
const MaxOps = 50_000_000

// Compile applies the semantics to a history.
func Compile(h *history.History, semantics verdict.Semantics) (*Model, error) {
	if len(h.Ops) > MaxOps {
		return nil, fmt.Errorf("the history has %d operations, and sop can check at most %d", len(h.Ops), MaxOps)
	}
	whole := &Whole{History: h, Semantics: semantics, origins: make([]int32, 0, len(h.Ops))}
	if semantics.Initial != "" {
		var err error
		if whole.InitialValue, err = h.Values.Parse(semantics.Initial); err != nil {
			return nil, fmt.Errorf("the initial value %q is not one EDN value: %w", semantics.Initial, err)
		}
	}
	if !h.Timed && (semantics.Settle != nil || semantics.StalenessTime != nil) {
		return nil, errors.New("--settle and --staleness-time need a :time on every event, and this history lacks some")
	}
	for i := range h.Ops {
		if Counts(&h.Ops[i], semantics) {
			whole.origins = append(whole.origins, int32(i))
		}
	}
	m := &Model{Whole: whole, Ops: make([]Op, len(whole.origins)), Processes: len(h.Processes)}
	for id, origin := range whole.origins {
		from := &h.Ops[origin]
		m.Ops[id] = Op{
			Root: ID(id), Start: from.Start, End: from.End, Due: Never,
			Process: from.Process, Key: from.Key, Final: from.Final && from.Kind == history.Read,
		}
		if from.Outcome == history.Indeterminate {
			m.Ops[id].End = Never
		}
	}
	m.assignSymbols()
	m.markSettledReads()
	m.markDue()
	if semantics.Resolve == verdict.Max {
		return m, m.rankValues()
	}
	return m, nil
}

// Counts reports whether an operation has a place in the model.
func Counts(op *history.Op, semantics verdict.Semantics) bool {
	if op.Kind != history.Read {
		return op.Outcome != history.Failed
	}
	return op.Outcome == history.OK && (op.Read != history.Nil || !semantics.IgnoreNilReads)
}

func (m *Model) markSettledReads() {
	if m.Semantics.Settle == nil {
		return
	}
	last := make([]*Op, m.Keys())
	for _, id := range m.ByEnd() {
		if op := &m.Ops[id]; op.Updates() {
			last[op.Key] = op
		}
	}
	for id := range m.Ops {
		if op := &m.Ops[id]; !op.Updates() && last[op.Key] != nil {
			quiet := m.Origin(op).StartTime - m.Origin(last[op.Key]).EndTime
			op.Final = op.Final || quiet >= m.Semantics.Settle.Nanoseconds()
		}
	}
}

func (m *Model) rankValues() error {
	var updates []*history.Op
	var ids []ID
	for id := range m.Ops {
		updates = append(updates, m.Origin(&m.Ops[id]))
		if m.Ops[id].Updates() {
			ids = append(ids, ID(id))
		}
	}
	var err error
	compare := func(a, b ID) int {
		x, y := updates[a], updates[b]
		if x.Key != y.Key {
			return cmp.Compare(x.Key, y.Key)
		}
		order, ordered := m.History.Values.Compare(x.Wrote, y.Wrote)
		if !ordered && err == nil {
			err = fmt.Errorf("--resolve max needs values that have an order, but operation %d wrote %s and operation %d wrote %s",
				x.Index, m.History.Values.EDN(x.Wrote), y.Index, m.History.Values.EDN(y.Wrote))
		}
		return order
	}
	slices.SortFunc(ids, compare)
	m.ranks = make([]int32, len(m.Ops))
	for i := 1; i < len(ids); i++ {
		m.ranks[ids[i]] = m.ranks[ids[i-1]] + int32(min(1, compare(ids[i], ids[i-1])))
	}
	return err
}
