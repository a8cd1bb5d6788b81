package simulate

import (
	"cmp"
	"slices"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
	"sop.example/sop/checker-go/verdict"
)

// An update is a version as replicas exchange it.
type update struct {
	version
	key, origin int
	lamport     int
	// past counts the updates of each replica that the origin had applied,
	// this one included.
	past []int
}

func (u *update) follows(other *update) bool {
	return u.past[other.origin] >= other.past[other.origin]
}

func byLamport(a, b *update) int {
	return cmp.Or(cmp.Compare(a.lamport, b.lamport), cmp.Compare(a.origin, b.origin))
}

type message struct {
	*update
	arrives time.Duration
}

type replica struct {
	// frontiers has, for each key, the updates that no applied update follows.
	frontiers [][]*update
	// arbitrated has each key's effects in Lamport order, and replays their states.
	arbitrated [][]*update
	replays    []replayLog
	applied    []int
	lamport    int
	// inboxes has a queue for each other replica.
	inboxes [][]message
}

func (r *replica) apply(u *update) {
	r.frontiers[u.key] = append(slices.DeleteFunc(r.frontiers[u.key], u.follows), u)
	if u.effect.Kind.Updates() {
		at, _ := slices.BinarySearchFunc(r.arbitrated[u.key], u, byLamport)
		r.arbitrated[u.key] = slices.Insert(r.arbitrated[u.key], at, u)
		r.replays[u.key].insert(at, u.effect)
	}
	r.applied[u.origin]++
	r.lamport = max(r.lamport, u.lamport)
}

// receive applies each update that has arrived, once its causes are applied.
func (r *replica) receive(now time.Duration) {
	for progress := true; progress; {
		progress = false
		for origin, inbox := range r.inboxes {
			if len(inbox) > 0 && inbox[0].arrives <= now && r.hasCauses(inbox[0].update) {
				r.apply(inbox[0].update)
				r.inboxes[origin], progress = inbox[1:], true
			}
		}
	}
}

func (r *replica) hasCauses(u *update) bool {
	for origin, count := range u.past {
		if origin != u.origin && r.applied[origin] < count {
			return false
		}
	}
	return true
}

type replicated struct {
	dice
	lag      time.Duration
	resolve  verdict.Resolution
	roaming  bool
	replicas []replica
	// integers compares values, which are inline and so the same in any table.
	integers history.Values

	at, key int
	now     time.Duration
}

func newReplicated(config Config, d dice) *replicated {
	s := &replicated{dice: d, lag: config.Lag, resolve: config.Resolve, roaming: config.Store == Roaming}
	for range config.Replicas {
		s.replicas = append(s.replicas, replica{
			frontiers:  make([][]*update, config.Keys),
			arbitrated: make([][]*update, config.Keys),
			replays:    newReplayLogs(config),
			applied:    make([]int, config.Replicas),
			inboxes:    make([][]message, config.Replicas),
		})
	}
	return s
}

func (s *replicated) open(client, key int, _ history.Kind, now time.Duration) replicaOfKey {
	s.at, s.key, s.now = client%len(s.replicas), key, now
	if s.roaming {
		s.at = s.IntN(len(s.replicas))
	}
	s.replicas[s.at].receive(now)
	return s
}

func (s *replicated) get() []version {
	frontier := s.replicas[s.at].frontiers[s.key]
	if len(frontier) > 0 && s.resolve != verdict.Siblings {
		return []version{slices.MaxFunc(frontier, s.compare).version}
	}
	versions := make([]version, len(frontier))
	for i, u := range frontier {
		versions[i] = u.version
	}
	return versions
}

func (s *replicated) state() plain.Object {
	log := &s.replicas[s.at].replays[s.key]
	return log.after(len(log.effects))
}

func (s *replicated) compare(a, b *update) int {
	byValue := 0
	if s.resolve == verdict.Max {
		byValue, _ = s.integers.Compare(a.value, b.value)
	}
	return cmp.Or(byValue, byLamport(a, b))
}

func (s *replicated) put(v version) {
	home := &s.replicas[s.at]
	u := &update{version: v, key: s.key, origin: s.at, lamport: home.lamport + 1, past: slices.Clone(home.applied)}
	u.past[s.at]++
	home.apply(u)
	for other := range s.replicas {
		if other != s.at {
			inbox := &s.replicas[other].inboxes[s.at]
			*inbox = append(*inbox, message{u, s.now + s.delay(s.lag)})
		}
	}
}

func (s *replicated) settle() {
	for i := range s.replicas {
		s.replicas[i].receive(forever)
	}
}
