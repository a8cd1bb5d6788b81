package reference

import (
	"math/big"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// DecideKnown decides a partial level on a few hundred operations of registers,
// if the last writer wins and no reader has a choice of sources. Otherwise it is Unknown.
// Each ordering then holds the least one, and gains nothing by holding more.
func (m *Model) DecideKnown(l level.Level) verdict.Validity {
	if l.Convergence == level.Serial || !m.isRegister() || m.semantics.Resolve != verdict.LastWriterWins {
		return verdict.Unknown
	}
	ops, source, answer := m.neededOps()
	if answer != verdict.Holds {
		return answer
	}
	ordering := closure(len(ops), func(a, b int) bool { return source[ops[b]] == ops[a] || m.Requires(l, ops[a], ops[b]) })
	wins := map[[2]int]bool{}
	for b, op := range ops {
		own := slices.Index(ops, source[op])
		for a, earlier := range ops {
			if !ordering.has(a, b) {
				continue
			}
			if a == b || l.Relationship.Has(level.RealTimePrime) && EndsBefore(op, earlier) {
				return verdict.Violated
			}
			if IsReader(op) && Updates(earlier, op) && a != own {
				if own < 0 || ordering.has(own, a) {
					return verdict.Violated
				}
				wins[[2]int{own, a}] = l.Convergence == level.Convergent
			}
		}
	}
	arbitration := closure(len(ops), func(a, b int) bool { return ordering.has(a, b) || wins[[2]int{b, a}] })
	for i := range ops {
		if arbitration.has(i, i) {
			return verdict.Violated
		}
	}
	return verdict.Holds
}

// neededOps returns the acknowledged operations and those that they read, with
// each reader's source. It is Violated if one has none, and Unknown if one has several.
func (m *Model) neededOps() (ops []*history.Op, source map[*history.Op]*history.Op, answer verdict.Validity) {
	ops = slices.DeleteFunc(slices.Clone(m.Ops), func(op *history.Op) bool { return op.Outcome != history.OK })
	source = map[*history.Op]*history.Op{}
	for i := 0; i < len(ops); i++ {
		switch r := m.ResultOf(ops[i]); {
		case !IsReader(ops[i]) || r.Initial && len(r.Sources) == 0:
		case len(r.Sources) == 0:
			return nil, nil, verdict.Violated
		case r.Initial || len(r.Sources) > 1:
			return nil, nil, verdict.Unknown
		default:
			if source[ops[i]] = r.Sources[0]; !slices.Contains(ops, r.Sources[0]) {
				ops = append(ops, r.Sources[0])
			}
		}
	}
	return ops, source, verdict.Holds
}

// A relation has a row of bits for each operation: those that come after it.
type relation []big.Int

func (r relation) has(a, b int) bool { return r[a].Bit(b) == 1 }

func closure(size int, edge func(a, b int) bool) relation {
	r := make(relation, size)
	for a := range r {
		for b := range r {
			if edge(a, b) {
				r[a].SetBit(&r[a], b, 1)
			}
		}
	}
	for via := range r {
		for a := range r {
			if r.has(a, via) {
				r[a].Or(&r[a], &r[via])
			}
		}
	}
	return r
}
