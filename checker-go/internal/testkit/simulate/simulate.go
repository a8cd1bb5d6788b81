// Package simulate runs seeded clients against model stores of known
// consistency, and returns what the clients saw. The stores really replicate,
// lag and lose requests: no history is arranged to pass.
package simulate

import (
	"cmp"
	"math/rand/v2"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/verdict"
)

// Store names a kind of store.
type Store string

// The stores.
const (
	// OneCopy applies each operation at one instant.
	OneCopy Store = "one-copy"
	// Lagging appends updates to one log. A read sees an old prefix of the log,
	// but never less than its client wrote or saw.
	Lagging Store = "lagging"
	// Buffered acknowledges a write before it reaches the one copy. A client
	// waits for its own writes before it reads.
	Buffered Store = "buffered"
	// Causal keeps each client at one replica. Replicas exchange updates late,
	// in causal order.
	Causal Store = "causal"
	// Roaming has Causal's replicas, but sends each operation to any of them.
	Roaming Store = "roaming"
)

// Stores lists the stores, strongest first.
func Stores() []Store { return []Store{OneCopy, Lagging, Buffered, Causal, Roaming} }

// Provides names the strongest level that holds on all of the store's
// histories, unless a stale read was injected.
func (s Store) Provides() string {
	return map[Store]string{
		OneCopy:  "linearizable",
		Lagging:  "regular-sequential",
		Buffered: "sequential",
		Causal:   "real-time-causal",
		Roaming:  "eventual",
	}[s]
}

// Mix weighs the kinds of operation against each other.
type Mix struct{ Reads, Writes, CAS int }

// Config describes a run. A zero field has the default that its comment gives.
type Config struct {
	Store Store // OneCopy
	Seed  uint64
	// Operations does not count final reads, nor those of StaleRead.
	Operations int
	Clients    int // 10
	Keys       int // 1
	Replicas   int // 5
	// Values is how many different values are written. With 0 each is new.
	Values int
	Mix    Mix // equal shares
	// Lag is the mean delay of replication. An operation takes 2 ms on average.
	Lag time.Duration // 20 ms
	// Resolve is how replicas settle concurrent updates.
	Resolve verdict.Resolution
	// Timeouts is the share of operations that get no answer. Such an update
	// applies in time, late or never, and its client goes on as a new process.
	Timeouts float64
	// Tags gives each update a unique tag, which readers return.
	Tags bool
	// Observed makes a CAS that misses report the value that it saw.
	Observed bool
	// FinalReads lets the store settle, and has each client read each key.
	FinalReads bool
	// StaleRead ends the run with two writes and a read of the first, one after
	// another. No update of that value times out, so linearizability is
	// certainly violated. Values must not be 1.
	StaleRead bool
}

// Run returns the history of one run. The same Config gives the same history.
func Run(config Config) *history.History {
	config.Store = cmp.Or(config.Store, OneCopy)
	config.Clients = cmp.Or(config.Clients, 10)
	config.Keys = cmp.Or(config.Keys, 1)
	config.Replicas = cmp.Or(config.Replicas, 5)
	config.Mix = cmp.Or(config.Mix, Mix{1, 1, 1})
	config.Lag = cmp.Or(config.Lag, 20*time.Millisecond)

	r := newRun(config)
	r.drive()
	r.store.settle()
	if config.FinalReads {
		r.readEverything()
	}
	if config.StaleRead {
		r.readStale()
	}
	return r.builder.History()
}

// dice is a run's one source of chance.
type dice struct{ *rand.Rand }

// delay draws from an exponential distribution, whose long tail makes a few
// operations overlap many.
func (d dice) delay(mean time.Duration) time.Duration {
	return 1 + time.Duration(d.ExpFloat64()*float64(mean))
}
