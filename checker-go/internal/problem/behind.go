package problem

import "slices"

// WithWritesBehind returns the problem as if each write had ended only with its
// process's next reader, as in a store that acknowledges writes before it applies
// them. It is a guide for a search, and no basis for a verdict.
func (p *Problem) WithWritesBehind() *Problem {
	behind := p.clone(p.Whole)
	nextReaderEnds, longestDelay := Filled(p.Processes, Never), int32(0)
	var unread []*Op
	for id := range slices.Backward(behind.Ops) {
		switch op := &behind.Ops[id]; {
		case op.Optional():
		case op.Reads():
			nextReaderEnds[op.Process] = op.End
		case nextReaderEnds[op.Process] == Never:
			unread = append(unread, op)
		default:
			longestDelay = max(longestDelay, nextReaderEnds[op.Process]-op.End)
			op.End = nextReaderEnds[op.Process]
		}
	}
	for _, op := range unread {
		op.End += longestDelay
	}
	return behind
}

func (p *Problem) clone(whole *Whole) *Problem {
	return &Problem{
		Whole: whole, Ops: slices.Clone(p.Ops), Processes: p.Processes,
		Symbols: p.Symbols, Initials: p.Initials, Siblings: p.Siblings,
	}
}
