package replay

import (
	"slices"

	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
)

// HasUniqueParses is the condition for AsRegister. Each read of a list or a
// string has one parse, each piece in those has one append, and the level does not
// ask which operations are readers.
func HasUniqueParses(in *strategy.Input) bool {
	if slices.ContainsFunc(in.Level.Rules(), func(r level.Rule) bool { return r.From == level.Reader || r.To == level.Reader }) {
		return false
	}
	pl := planOf(in)
	if pl.sequences == nil || pl.refuted() {
		return false
	}
	for id := range problem.ID(len(pl.Ops)) {
		s := pl.sequences
		if pl.Ops[id].Reads() && s.ends[id].ambiguous {
			return false
		}
		if piece := s.pieceOf[id]; piece != nil && !pl.isPut(id) && (s.text[id] == "" || piece.uses != nil && len(piece.appends) > 1) {
			return false
		}
	}
	return true
}

// AsRegister decides a register whose values are the starts of the reads. An append
// that a read shows can only have extended one string, so it is a CAS from that one.
// Any other append leaves a string that nobody read, as a write of such a value does.
func AsRegister(in *strategy.Input) problem.Outcome {
	pl := planOf(in)
	register, ids := pl.asRegister()
	outcome := in.Decide(register, in.Level)
	if outcome.Ordering != nil {
		return extend(in, chain(nil, renamed(outcome.Ordering.Total, ids)), nil)
	}
	var readers []problem.ID
	for _, id := range renamed(outcome.Suspects, ids) {
		if piece := pl.sequences.pieceOf[id]; piece != nil && !pl.isPut(id) && piece.uses != nil {
			id = piece.uses[0].neededBy
		}
		if !slices.Contains(readers, id) {
			readers = append(readers, id)
		}
	}
	outcome.Suspects = readers
	return outcome
}

// asRegister also returns the ID that each of the register's operations has here.
func (pl *plan) asRegister() (register *problem.Problem, ids []problem.ID) {
	whole, s := *pl.Whole, pl.sequences
	whole.Type = model.Register
	// Symbols from 1 stand for what nobody read, one for each key.
	register = &problem.Problem{Whole: &whole, Processes: pl.Processes, Symbols: 1 + pl.Keys()}
	symbols := map[*boundary]problem.Symbol{}
	symbolOf := func(b *boundary, key int32) problem.Symbol {
		if b == nil || b.neededBy == noOp {
			return 1 + key
		}
		if symbols[b] == problem.NoSymbol {
			symbols[b] = problem.Symbol(register.Symbols)
			register.Symbols++
		}
		return symbols[b]
	}
	for key, start := range s.starts {
		register.Initials = append(register.Initials, problem.Offer{Value: symbolOf(start, int32(key))})
	}
	for id := range problem.ID(len(pl.Ops)) {
		op := pl.Ops[id]
		switch piece := s.pieceOf[id]; {
		case op.Reads():
			op.Wants = symbolOf(s.ends[id], op.Key)
		case !op.Updates():
			continue
		case pl.isPut(id):
			op.Value = symbolOf(piece.start, op.Key)
		case piece.uses == nil:
			op.Value = symbolOf(nil, op.Key)
		default:
			op.Wants, op.Value = symbolOf(piece.uses[0].parent, op.Key), symbolOf(piece.uses[0], op.Key)
		}
		register.Ops, ids = append(register.Ops, op), append(ids, id)
	}
	return register, ids
}
