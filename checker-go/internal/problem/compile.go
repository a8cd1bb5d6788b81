package problem

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// MaxOps lets the engines pack an operation or a barrier into 28 bits.
const MaxOps = 50_000_000

// Compile applies the semantics to a history of a built-in data type.
func Compile(h *history.History, semantics verdict.Semantics) (*Problem, error) {
	dataType, err := model.Of(h, semantics.Model)
	if err != nil {
		return nil, err
	}
	return CompileAs(h, semantics, dataType)
}

// CompileAs applies the semantics to a history of the given data type.
func CompileAs(h *history.History, semantics verdict.Semantics, dataType *model.Type) (*Problem, error) {
	if len(h.Ops) > MaxOps {
		return nil, fmt.Errorf("the history has %d operations, and sop can check at most %d", len(h.Ops), MaxOps)
	}
	semantics, err := semanticsFor(dataType, h, semantics)
	if err != nil {
		return nil, err
	}
	whole := &Whole{History: h, Type: dataType, Semantics: semantics, Stats: Count(h, semantics)}
	if semantics.Initial != "" {
		if whole.InitialValue, err = h.Values.Parse(semantics.Initial); err != nil {
			return nil, fmt.Errorf("the initial value %q is not one EDN value: %w", semantics.Initial, err)
		}
	}
	if !h.Timed && (semantics.Settle != nil || semantics.StalenessTime != nil) {
		return nil, errors.New("--settle and --staleness-time need a :time on every event, and this history lacks some")
	}
	whole.origins = make([]int32, whole.Stats.Operations)
	p := &Problem{Whole: whole, Ops: make([]Op, whole.Stats.Operations), Processes: len(h.Processes)}
	id, readTags := ID(0), history.Nil
	for origin := range h.Ops {
		from := &h.Ops[origin]
		if !counts(from, semantics.IgnoreNilReads) {
			continue
		}
		op := &p.Ops[id]
		op.Root, op.Start, op.End, op.Due = id, from.Start, from.End, Never
		op.Process, op.Key, op.Final = from.Process, from.Key, from.Final && from.Kind == history.Read
		if from.Outcome == history.Indeterminate {
			op.End = Never
		}
		whole.origins[id], id, readTags = int32(origin), id+1, readTags|from.ReadTag
	}
	if err := p.decode(); err != nil {
		return nil, err
	}
	if dataType.Overwrites {
		p.assignSymbols(readTags != history.Nil && !semantics.IgnoreTags)
	}
	p.markSettledReads()
	p.markDue()
	if semantics.Resolve == verdict.Max {
		return p, p.rankValues()
	}
	return p, nil
}

// semanticsFor names the data type, and drops the options that only registers have.
func semanticsFor(dataType *model.Type, h *history.History, s verdict.Semantics) (verdict.Semantics, error) {
	s.Model, s.Rename, s.Columns = dataType.Name, h.Rename, h.Columns
	if dataType == model.Register {
		return s, nil
	}
	if s.Resolve != verdict.LastWriterWins {
		return s, fmt.Errorf("--resolve %s is for registers, and this history is of the model %s", s.Resolve, dataType.Name)
	}
	s.IgnoreNilReads, s.IgnoreTags = s.IgnoreNilReads && dataType.DropNilReads != nil, false
	return s, nil
}

// Count returns the size of a history's problem, without building it.
func Count(h *history.History, semantics verdict.Semantics) verdict.Stats {
	operations, indeterminate := 0, 0
	for i := range h.Ops {
		if op := &h.Ops[i]; counts(op, semantics.IgnoreNilReads) {
			if operations++; op.Outcome == history.Indeterminate {
				indeterminate++
			}
		}
	}
	return verdict.Stats{
		Operations: operations, Indeterminate: indeterminate, LeftOut: len(h.Ops) - operations,
		Processes: len(h.Processes), Keys: len(h.Keys),
	}
}

// counts reports whether an operation has a place in the problem.
func counts(op *history.Op, ignoreNilReads bool) bool {
	if op.Kind != history.Read {
		return op.Outcome != history.Failed
	}
	return op.Outcome == history.OK && (op.Read != history.Nil || !ignoreNilReads)
}

func (p *Problem) markSettledReads() {
	if p.Semantics.Settle == nil {
		return
	}
	last := make([]*Op, p.Keys())
	for _, id := range p.ByEnd() {
		if op := &p.Ops[id]; op.Updates() {
			last[op.Key] = op
		}
	}
	for id := range p.Ops {
		if op := &p.Ops[id]; !op.Updates() && last[op.Key] != nil {
			quiet := p.Origin(op).StartTime - p.Origin(last[op.Key]).EndTime
			op.Final = op.Final || quiet >= p.Semantics.Settle.Nanoseconds()
		}
	}
}

func (p *Problem) rankValues() error {
	var updates []*history.Op
	var ids []ID
	for id := range p.Ops {
		updates = append(updates, p.Origin(&p.Ops[id]))
		if p.Ops[id].Updates() {
			ids = append(ids, ID(id))
		}
	}
	var err error
	compare := func(a, b ID) int {
		x, y := updates[a], updates[b]
		if x.Key != y.Key {
			return cmp.Compare(x.Key, y.Key)
		}
		order, ordered := p.History.Values.Compare(x.Wrote, y.Wrote)
		if !ordered && err == nil {
			err = fmt.Errorf("--resolve max needs values that have an order, but operation %d wrote %s and operation %d wrote %s",
				x.Index, p.History.Values.EDN(x.Wrote), y.Index, p.History.Values.EDN(y.Wrote))
		}
		return order
	}
	slices.SortFunc(ids, compare)
	p.ranks = make([]int32, len(p.Ops))
	for i := 1; i < len(ids); i++ {
		p.ranks[ids[i]] = p.ranks[ids[i-1]] + int32(min(1, compare(ids[i], ids[i-1])))
	}
	return err
}
