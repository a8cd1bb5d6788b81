package simulate

import (
	"slices"

	"sop.example/sop/checker-go/internal/testkit/plain"
)

const checkpointEvery = 32

// A replayLog has one key's updates in the order in which they apply.
type replayLog struct {
	effects []plain.Update
	// checkpoints has the state after each checkpointEvery effects, so far as known.
	checkpoints []plain.Object
}

func newReplayLogs(config Config) []replayLog {
	logs := make([]replayLog, config.Keys)
	for key := range logs {
		logs[key].checkpoints = []plain.Object{{Type: config.Model}}
	}
	return logs
}

func (l *replayLog) insert(at int, effect plain.Update) {
	l.effects = slices.Insert(l.effects, at, effect)
	l.checkpoints = l.checkpoints[:min(len(l.checkpoints), at/checkpointEvery+1)]
}

// after returns the state that the first count effects leave.
func (l *replayLog) after(count int) plain.Object {
	from := min(len(l.checkpoints)-1, count/checkpointEvery)
	state := l.checkpoints[from].Clone()
	for done := from * checkpointEvery; done < count; {
		state.Apply(l.effects[done])
		if done++; done == len(l.checkpoints)*checkpointEvery {
			l.checkpoints = append(l.checkpoints, state.Clone())
		}
	}
	return state
}
