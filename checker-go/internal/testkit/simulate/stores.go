package simulate

import (
	"fmt"
	"slices"
	"sort"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/plain"
)

// A version is an update: a register's value and tag, or another type's effect.
type version struct {
	value, tag history.Value
	effect     plain.Update
}

type store interface {
	// open returns the copy of a key that serves one operation. It is valid
	// until the next call.
	open(client, key int, kind history.Kind, now time.Duration) replicaOfKey
	// settle finishes all replication.
	settle()
}

type replicaOfKey interface {
	// get reads a register. It returns nothing for the initial value, and several
	// versions for siblings.
	get() []version
	// state reads another type. The caller must not change it.
	state() plain.Object
	put(version)
}

func newStore(config Config, d dice) store {
	switch config.Store {
	case OneCopy:
		return newOneCopy(config)
	case Lagging:
		return &lagging{dice: d, lag: config.Lag, keys: make([]keyLog, config.Keys), replays: newReplayLogs(config), seen: make([]int, config.Clients)}
	case Buffered:
		return &buffered{dice: d, lag: config.Lag, keys: newOneCopy(config), buffers: make([][]bufferedWrite, config.Clients)}
	case Causal, Roaming:
		return newReplicated(config, d)
	}
	panic(fmt.Sprintf("simulate: no store is called %q", config.Store))
}

type cell struct {
	versions []version
	object   plain.Object
}

func (c *cell) get() []version      { return c.versions }
func (c *cell) state() plain.Object { return c.object }

func (c *cell) put(v version) {
	if c.versions = append(c.versions[:0], v); v.effect.Kind.Updates() {
		c.object.Apply(v.effect)
	}
}

type oneCopy []cell

func newOneCopy(config Config) oneCopy {
	return slices.Repeat(oneCopy{{object: plain.Object{Type: config.Model}}}, config.Keys)
}

func (s oneCopy) open(_, key int, _ history.Kind, _ time.Duration) replicaOfKey { return &s[key] }
func (s oneCopy) settle()                                                       {}

// A keyLog is one key's share of the log.
type keyLog struct {
	positions []int
	versions  []version
}

type lagging struct {
	dice
	lag time.Duration
	// appended has the time of each entry of the log.
	appended []time.Duration
	keys     []keyLog
	replays  []replayLog
	// seen has the length of the longest prefix that each client knows.
	seen []int

	client, key int
	now         time.Duration
}

func (s *lagging) open(client, key int, kind history.Kind, now time.Duration) replicaOfKey {
	s.client, s.key, s.now = client, key, now
	prefix := len(s.appended)
	if kind == history.Read {
		prefix, _ = slices.BinarySearch(s.appended, now-s.delay(s.lag))
	}
	s.seen[client] = max(s.seen[client], prefix)
	return s
}

func (s *lagging) get() []version {
	log := &s.keys[s.key]
	visible := sort.SearchInts(log.positions, s.seen[s.client])
	return log.versions[max(visible-1, 0):visible]
}

func (s *lagging) state() plain.Object {
	return s.replays[s.key].after(sort.SearchInts(s.keys[s.key].positions, s.seen[s.client]))
}

func (s *lagging) put(v version) {
	log := &s.keys[s.key]
	if v.effect.Kind.Updates() {
		s.replays[s.key].insert(len(log.positions), v.effect)
	}
	log.positions, log.versions = append(log.positions, len(s.appended)), append(log.versions, v)
	s.appended = append(s.appended, s.now)
	s.seen[s.client] = len(s.appended)
}

func (s *lagging) settle() {
	for client := range s.seen {
		s.seen[client] = len(s.appended)
	}
}

type bufferedWrite struct {
	version
	key int
	due time.Duration
}

type buffered struct {
	dice
	lag     time.Duration
	keys    oneCopy
	buffers [][]bufferedWrite

	client, key int
	now         time.Duration
}

func (s *buffered) open(client, key int, kind history.Kind, now time.Duration) replicaOfKey {
	for other := range s.buffers {
		s.drain(other, now)
	}
	if kind.Reads() {
		s.drain(client, forever)
		return &s.keys[key]
	}
	s.client, s.key, s.now = client, key, now
	return s
}

func (s *buffered) get() []version      { return s.keys[s.key].get() }
func (s *buffered) state() plain.Object { return s.keys[s.key].state() }

func (s *buffered) put(v version) {
	s.buffers[s.client] = append(s.buffers[s.client], bufferedWrite{v, s.key, s.now + s.delay(s.lag)})
}

func (s *buffered) drain(client int, until time.Duration) {
	buffer := s.buffers[client]
	for ; len(buffer) > 0 && buffer[0].due <= until; buffer = buffer[1:] {
		s.keys[buffer[0].key].put(buffer[0].version)
	}
	s.buffers[client] = buffer
}

func (s *buffered) settle() {
	for client := range s.buffers {
		s.drain(client, forever)
	}
}

const forever = time.Duration(1<<63 - 1)
