package level

import "strings"

// A Relationship is a set of constraints on where operations stand in an ordering.
type Relationship uint16

// The elementary relationships.
const (
	RealTime Relationship = 1 << iota
	ReadYourWrites
	MonotonicWrites
	MonotonicReads
	WritesFollowReads
	PerKey
	RealTimeWrites
	Bounded
	// RealTimePrime requires no edge. It forbids ordering an operation before
	// one that had ended when it began.
	RealTimePrime
)

// The relationships that have a name but are unions of others.
const (
	None   Relationship = 0
	FIFO                = ReadYourWrites | MonotonicWrites | MonotonicReads
	Causal              = FIFO | WritesFollowReads
)

// Has reports whether r includes all of other.
func (r Relationship) Has(other Relationship) bool { return r&other == other }

// A Role selects operations for one side of a Rule.
type Role uint8

// An update is a write or a CAS. A reader is a read or a CAS.
const (
	AnyOp Role = iota
	Update
	Reader
	FinalRead
)

// A Scope is what the two operations of a Rule must share.
type Scope uint8

// The scopes combine as bits.
const (
	Anywhere    Scope = 0
	SameProcess Scope = 1
	SameKey     Scope = 2
)

// A Rule orders a before b when a has the role From, b has the role To, they
// share the Scope, and a ended before b began.
type Rule struct {
	Name     string
	From, To Role
	Scope    Scope
	// WhenDue narrows the rule to updates that are past a staleness bound.
	WhenDue bool
}

// relationships lists unions before their parts, so that names and rules come
// out in their shortest form.
var relationships = []struct {
	name string
	set  Relationship
	rule *Rule
}{
	{"rt", RealTime, &Rule{From: AnyOp, To: AnyOp}},
	{"casl", Causal, &Rule{From: AnyOp, To: AnyOp, Scope: SameProcess}},
	{"fifo", FIFO, nil},
	{"ryw", ReadYourWrites, &Rule{From: Update, To: Reader, Scope: SameProcess}},
	{"mw", MonotonicWrites, &Rule{From: Update, To: Update, Scope: SameProcess}},
	{"mr", MonotonicReads, &Rule{From: Reader, To: Reader, Scope: SameProcess}},
	{"wfr", WritesFollowReads, &Rule{From: Reader, To: Update, Scope: SameProcess}},
	{"per-key", PerKey, &Rule{From: AnyOp, To: AnyOp, Scope: SameProcess | SameKey}},
	{"rt-w", RealTimeWrites, &Rule{From: AnyOp, To: Update}},
	{"bounded", Bounded, &Rule{From: Update, To: Reader, Scope: SameKey, WhenDue: true}},
	{"rt-prime", RealTimePrime, nil},
}

// finalReads comes with the convergence constraint, not with a relationship.
var finalReads = Rule{Name: "final", From: Update, To: FinalRead, Scope: SameKey}

func (r Relationship) String() string {
	var names []string
	for _, row := range relationships {
		if r.Has(row.set) {
			names = append(names, row.name)
			r &^= row.set
		}
	}
	if names == nil {
		return "none"
	}
	return strings.Join(names, "+")
}

// entailed adds the relationships whose edges r already requires.
func (r Relationship) entailed() Relationship {
	if r.Has(RealTime) {
		return ^None
	}
	if r.Has(RealTimeWrites) {
		r |= MonotonicWrites | WritesFollowReads
	}
	if r.Has(Causal) {
		r |= PerKey
	}
	return r
}
