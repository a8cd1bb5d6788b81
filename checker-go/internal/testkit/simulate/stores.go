package simulate

import (
	"fmt"
	"slices"
	"sort"
	"time"

	"sop.example/sop/checker-go/history"
)

type version struct{ value, tag history.Value }

type store interface {
	// open returns the copy of a key that serves one operation. It is valid
	// until the next call.
	open(client, key int, kind history.Kind, now time.Duration) register
	// settle finishes all replication.
	settle()
}

type register interface {
	// get returns nothing for the initial value, and several versions for siblings.
	get() []version
	put(version)
}

func newStore(config Config, d dice) store {
	switch config.Store {
	case OneCopy:
		return make(oneCopy, config.Keys)
	case Lagging:
		return &lagging{dice: d, lag: config.Lag, keys: make([]keyLog, config.Keys), seen: make([]int, config.Clients)}
	case Buffered:
		return &buffered{dice: d, lag: config.Lag, keys: make(oneCopy, config.Keys), buffers: make([][]bufferedWrite, config.Clients)}
	case Causal, Roaming:
		return newReplicated(config, d)
	}
	panic(fmt.Sprintf("simulate: no store is called %q", config.Store))
}

type cell struct{ versions []version }

func (c *cell) get() []version { return c.versions }
func (c *cell) put(v version)  { c.versions = append(c.versions[:0], v) }

type oneCopy []cell

func (s oneCopy) open(_, key int, _ history.Kind, _ time.Duration) register { return &s[key] }
func (s oneCopy) settle()                                                   {}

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
	// seen has the length of the longest prefix that each client knows.
	seen []int

	client, key int
	now         time.Duration
}

func (s *lagging) open(client, key int, kind history.Kind, now time.Duration) register {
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

func (s *lagging) put(v version) {
	log := &s.keys[s.key]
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

func (s *buffered) open(client, key int, kind history.Kind, now time.Duration) register {
	for other := range s.buffers {
		s.drain(other, now)
	}
	if kind != history.Write {
		s.drain(client, forever)
		return &s.keys[key]
	}
	s.client, s.key, s.now = client, key, now
	return s
}

func (s *buffered) get() []version { return s.keys[s.key].get() }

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
