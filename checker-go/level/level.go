// Package level is the table of consistency levels. A level is a convergence
// constraint and a relationship constraint on an ordering of operations, so a
// new level is a new row.
package level

import (
	"fmt"
	"slices"
	"strings"
)

// Convergence constrains the shape of an ordering and what a reader returns.
type Convergence uint8

// The convergence constraints, strongest first.
const (
	// Serial orderings are total.
	Serial Convergence = iota
	// Convergent orderings are partial, and a reader resolves its whole frontier.
	Convergent
	// NonConvergent orderings are partial, and a reader picks from its frontier.
	NonConvergent
)

var convergenceNames = []string{"so", "cpo", "npo"}

func (c Convergence) String() string { return convergenceNames[c] }

// A Level is a pair of constraints under a name.
type Level struct {
	Name         string
	Convergence  Convergence
	Relationship Relationship
	// Availability is the best that a store of a named level can offer under
	// partitions: "weak", "sticky" or "total".
	Availability string
}

// named puts each level before all that it implies.
var named = []Level{
	{"linearizable", Serial, RealTime, "weak"},
	{"regular-sequential", Serial, Causal | RealTimeWrites, "weak"},
	{"sequential", Serial, Causal, "weak"},
	{"bounded-staleness", NonConvergent, Causal | Bounded, "weak"},
	{"real-time-causal", Convergent, Causal | RealTimePrime, "sticky"},
	{"causal+", Convergent, Causal, "sticky"},
	{"causal", NonConvergent, Causal, "sticky"},
	{"pram", NonConvergent, FIFO, "sticky"},
	{"consistent-prefix", NonConvergent, MonotonicWrites | MonotonicReads, "total"},
	{"per-key-sequential", Serial, PerKey, "sticky"},
	{"eventual", Convergent, None, "total"},
	{"weak", NonConvergent, None, "total"},
}

// Named returns the named levels, each before all that it implies.
func Named() []Level { return slices.Clone(named) }

// Parse reads a level's name, or a pair such as "npo/mw+mr".
func Parse(name string) (Level, error) {
	for _, l := range named {
		if l.Name == name {
			return l, nil
		}
	}
	left, right, isPair := strings.Cut(name, "/")
	if !isPair {
		names := make([]string, len(named))
		for i, l := range named {
			names[i] = l.Name
		}
		return Level{}, fmt.Errorf("unknown level %q: use one of %s, or a pair such as cpo/fifo", name, strings.Join(names, ", "))
	}
	convergence := slices.Index(convergenceNames, left)
	if convergence < 0 {
		return Level{}, fmt.Errorf("unknown convergence %q in level %q: use so, cpo or npo", left, name)
	}
	l := Level{Name: name, Convergence: Convergence(convergence)}
	for part := range strings.SplitSeq(right, "+") {
		set, err := parseRelationship(part)
		if err != nil {
			return Level{}, fmt.Errorf("level %q: %w", name, err)
		}
		l.Relationship |= set
	}
	return l, nil
}

// MustParse is Parse for a name known to be right.
func MustParse(name string) Level {
	l, err := Parse(name)
	if err != nil {
		panic(err)
	}
	return l
}

func parseRelationship(name string) (Relationship, error) {
	if name == "none" {
		return None, nil
	}
	var names []string
	for _, row := range relationships {
		if row.name == name {
			return row.set, nil
		}
		names = append(names, row.name)
	}
	return None, fmt.Errorf("unknown relationship %q: use %s or none, joined by +", name, strings.Join(names, ", "))
}

// Constraints writes the level as a pair, such as "so/casl+rt-w".
func (l Level) Constraints() string {
	return l.Convergence.String() + "/" + l.Relationship.String()
}

// Requires reports whether every ordering of the level meets r.
func (l Level) Requires(r Relationship) bool { return l.effective().entailed().Has(r) }

// effective is the level's relationship, given that a total order which never
// goes against real time follows it.
func (l Level) effective() Relationship {
	if l.Relationship.Has(RealTime) || l.Convergence == Serial && l.Relationship.Has(RealTimePrime) {
		return RealTime
	}
	return l.Relationship
}

// Rules returns the rules that give the level's required edges.
func (l Level) Rules() []Rule {
	rules := make([]Rule, 0, 2)
	left := l.effective()
	for _, row := range relationships {
		if row.rule != nil && left.Has(row.set) {
			rule := *row.rule
			rule.Name = row.name
			rules = append(rules, rule)
			left &^= row.set
		}
	}
	if l.Convergence != NonConvergent && !l.Requires(RealTime) {
		rules = append(rules, finalReads)
	}
	return rules
}

// Implies reports whether other holds on every history on which l does.
func (l Level) Implies(other Level) bool {
	if l.Convergence > other.Convergence {
		return false
	}
	needed := other.effective()
	// When updates follow real time, only a read can stand too early. A partial
	// order is free to leave that read unordered.
	if l.Convergence == Serial && other.Convergence != Serial && l.Requires(Causal|RealTimeWrites) {
		needed &^= RealTimePrime
	}
	return l.Requires(needed)
}

// DirectlyImplies returns the named levels that l implies through no other.
func (l Level) DirectlyImplies() []Level {
	var weaker []Level
	for _, other := range named {
		if l.Implies(other) && !other.Implies(l) {
			weaker = append(weaker, other)
		}
	}
	return Strongest(weaker)
}

// Strongest returns the levels that no other among them implies. Of two that
// imply each other it keeps the first.
func Strongest(levels []Level) []Level {
	var strongest []Level
next:
	for i, l := range levels {
		for j, other := range levels {
			if i != j && other.Implies(l) && (j < i || !l.Implies(other)) {
				continue next
			}
		}
		strongest = append(strongest, l)
	}
	return strongest
}
