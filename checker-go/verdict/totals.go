package verdict

import "time"

// Totals counts what became of a set's or a queue's elements, over all keys, as
// Jepsen's set, set-full and total-queue checkers do. It decides no level.
type Totals struct {
	// Attempted counts the elements that were to be added or enqueued, and
	// Acknowledged those for which that succeeded. OK counts the attempted ones
	// that are in a set's last read, or that a queue delivered.
	Attempted, Acknowledged, OK int
	// Lost elements were known to be in a set and are missing from its latest
	// read, or were acknowledged by a queue and never delivered. Unexpected ones
	// were never attempted. Recovered ones are OK but not Acknowledged.
	// Duplicated ones are twice in one read, or delivered more often than attempted.
	Lost, Unexpected, Recovered, Duplicated Tally
	// Visibility is set for a set.
	Visibility *Visibility
	// Drained says that each key of a queue was found empty after its last
	// acknowledged enqueue. Otherwise a Lost element may still be in the queue.
	Drained bool
}

// A Tally is a number of elements, and the least MaxListed of them as EDN text.
// In a history with keys each is written [key element].
type Tally struct {
	Count    int
	Elements []string
}

// MaxListed bounds the elements that a Tally lists.
const MaxListed = 32

// Visibility says when a set's elements showed in its reads.
type Visibility struct {
	// Stable counts the elements that are in every read from some time on.
	// Removed counts those that are left out of it and of Lost, Stale and
	// NeverRead because something may have removed them.
	Stable, Removed int
	// Stale elements are stable, but a read missed them that began after they were
	// known to be there. NeverRead ones are neither stable nor lost.
	Stale, NeverRead Tally
	// The latencies run from when an element was known to be there until the start
	// of the last read that missed it or, if it was lost, that had it. They are nil
	// without :time.
	StableLatencies, LostLatencies []Quantile
}

// A Quantile says that the fraction At of some latencies are at most Latency.
type Quantile struct {
	At      float64
	Latency time.Duration
}
