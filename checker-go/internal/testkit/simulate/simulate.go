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
// histories, unless a fault or a stale read was injected.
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
type Mix struct {
	// Reads are also dequeues and releases. Writes are also adds, appends,
	// enqueues and acquires. Only a register has CAS.
	Reads, Writes, CAS int
	// Removes are a register's deletes, a set's removes, a counter's negative
	// adds and a string's puts.
	Removes int
}

// A Fault is what a store does wrong with one acknowledged update, halfway
// through a run. Whether a client notices is left to chance.
type Fault string

// The faults.
const (
	LostUpdate     Fault = "lost"
	RepeatedUpdate Fault = "repeated"
)

// Config describes a run. A zero field has the default that its comment gives.
type Config struct {
	Model string // "register"
	Store Store  // OneCopy
	Seed  uint64
	// Operations does not count final reads, nor those of StaleRead.
	Operations int
	Clients    int // 10
	Keys       int // 1
	Replicas   int // 5
	// Values is how many different values are written. With 0 each is new,
	// but a counter adds from 1 to 5.
	Values int
	Mix    Mix // equal shares, with no Removes but a string's one in nine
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
	// FinalReads lets the store settle, and has each client read or drain each key.
	FinalReads bool
	// StaleRead ends the run with an update, and then a reader that misses it.
	// No timeout can explain that, so linearizability is certainly violated.
	// A register's Values must not be 1.
	StaleRead bool
	Fault     Fault
}

// Run returns the history of one run. The same Config gives the same history.
func Run(config Config) *history.History {
	config.Store = cmp.Or(config.Store, OneCopy)
	config.Clients = cmp.Or(config.Clients, 10)
	config.Keys = cmp.Or(config.Keys, 1)
	config.Replicas = cmp.Or(config.Replicas, 5)
	config.Model = cmp.Or(config.Model, "register")
	if config.Model == "string" {
		config.Mix = cmp.Or(config.Mix, Mix{Reads: 4, Writes: 4, Removes: 1})
	}
	config.Mix = cmp.Or(config.Mix, Mix{Reads: 1, Writes: 1, CAS: 1})
	config.Lag = cmp.Or(config.Lag, 20*time.Millisecond)

	r := newRun(config)
	r.drive()
	r.store.settle()
	if config.FinalReads {
		for client := range r.Clients {
			for key := range r.Keys {
				r.workload.readFinally(client, key)
			}
		}
	}
	if config.StaleRead {
		r.workload.readStale()
	}
	h := r.builder.History()
	h.Model = config.Model
	return h
}

// dice is a run's one source of chance.
type dice struct{ *rand.Rand }

// delay draws from an exponential distribution, whose long tail makes a few
// operations overlap many.
func (d dice) delay(mean time.Duration) time.Duration {
	return 1 + time.Duration(d.ExpFloat64()*float64(mean))
}
