package model

// DivergentReads returns two final reads that cannot both be right if the last
// writer wins, or nil. They are of one key, they returned different values, and
// both began after every update that either could have read had ended. So each
// sees the other's source, and would have it lose to its own.
func (m *Model) DivergentReads() []ID {
	var firstSettled []ID
	var lastEnd map[Symbol]int32
	for id := range m.Ops {
		op := &m.Ops[id]
		if !op.Final || m.Initials[op.Key].Serves(op.Wants) {
			continue
		}
		if firstSettled == nil {
			firstSettled, lastEnd = Filled(m.Keys(), Initial), map[Symbol]int32{}
		}
		if _, known := lastEnd[op.Wants]; !known {
			for _, provider := range m.Providers(op.Wants) {
				lastEnd[op.Wants] = max(lastEnd[op.Wants], m.Ops[provider].End)
			}
		}
		switch first := firstSettled[op.Key]; {
		case first == Initial && lastEnd[op.Wants] < op.Start:
			firstSettled[op.Key] = ID(id)
		case first != Initial && lastEnd[op.Wants] < m.Ops[first].Start && m.Origin(op).Read != m.Origin(&m.Ops[first]).Read:
			return []ID{first, ID(id)}
		}
	}
	return nil
}
