package model

import "slices"

// WithWritesBehind returns the model as if each write had ended only with its
// process's next reader, as in a store that acknowledges writes before it applies
// them. It is a guide for a search, and no basis for a verdict.
func (m *Model) WithWritesBehind() *Model {
	behind := m.clone(m.Whole)
	nextReaderEnds, longestDelay := Filled(m.Processes, Never), int32(0)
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

func (m *Model) clone(whole *Whole) *Model {
	return &Model{
		Whole: whole, Ops: slices.Clone(m.Ops), Processes: m.Processes,
		Symbols: m.Symbols, Initials: m.Initials, Siblings: m.Siblings,
	}
}
