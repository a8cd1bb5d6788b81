package problem

// DivergentReads returns two final reads that cannot both be right if the last
// writer wins, or nil. They are of one key, they returned different values, and
// both began after every update that either could have read had ended. So each
// sees the other's source, and would have it lose to its own.
func (p *Problem) DivergentReads() []ID {
	var firstSettled []ID
	var lastEnd map[Symbol]int32
	for id := range p.Ops {
		op := &p.Ops[id]
		if !op.Final || p.Initials[op.Key].Serves(op.Wants) {
			continue
		}
		if firstSettled == nil {
			firstSettled, lastEnd = Filled(p.Keys(), Initial), map[Symbol]int32{}
		}
		if _, known := lastEnd[op.Wants]; !known {
			for _, provider := range p.Providers(op.Wants) {
				lastEnd[op.Wants] = max(lastEnd[op.Wants], p.Ops[provider].End)
			}
		}
		switch first := firstSettled[op.Key]; {
		case first == Initial && lastEnd[op.Wants] < op.Start:
			firstSettled[op.Key] = ID(id)
		case first != Initial && lastEnd[op.Wants] < p.Ops[first].Start && p.Origin(op).Read != p.Origin(&p.Ops[first]).Read:
			return []ID{first, ID(id)}
		}
	}
	return nil
}
