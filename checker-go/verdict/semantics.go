package verdict

import "time"

// Semantics are the options that change what a level means on a history. The
// zero value is the default.
type Semantics struct {
	// Initial is each key's initial value as EDN text. Empty means nil.
	Initial string
	// IgnoreNilReads leaves out reads of nil, as Knossos does.
	IgnoreNilReads bool
	// IgnoreTags drops every :tstag.
	IgnoreTags bool
	// Resolve is how the store settles concurrent updates.
	Resolve Resolution
	// Settle, if set, makes a read final when it began at least this long after
	// the last acknowledged update of its key ended.
	Settle *time.Duration
	// StalenessTime, if set, makes an update due for readers that began more
	// than this long after it ended.
	StalenessTime *time.Duration
	// StalenessVersions, if set, makes an update due once this many later
	// updates of its key have ended.
	StalenessVersions *int
	// StalenessWrites, if set, makes an update due once this many later updates
	// by its process have ended.
	StalenessWrites *int
	// Model names the data type. Empty means the one that the history was read
	// as, or else the one that its operations show. A verdict always names it.
	Model string
	// Rename is the renaming of :f with which a verdict's history was read. A
	// check takes it from the history.
	Rename string
	// Columns is the same for the mapping of its columns.
	Columns string
}

// HasBound reports whether any staleness bound is set.
func (s Semantics) HasBound() bool {
	return s.StalenessTime != nil || s.StalenessVersions != nil || s.StalenessWrites != nil
}

// A Resolution says what a convergent reader makes of concurrent updates.
type Resolution uint8

// The resolutions.
const (
	// LastWriterWins returns the last in one total order of all updates.
	LastWriterWins Resolution = iota
	// Siblings returns the set of all their values.
	Siblings
	// Max returns the greatest of their values.
	Max
)

func (r Resolution) String() string { return [...]string{"lww", "siblings", "max"}[r] }
