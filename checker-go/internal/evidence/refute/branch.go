package refute

import (
	"fmt"
	"slices"

	"sop.example/sop/checker-go/internal/evidence/demand"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// A branch is what is known on one path through a proof's cases. Its lists only
// grow, so a case works on a copy of the struct, and leaves its parent's intact.
type branch struct {
	*checker
	// bindings has the sources that the open cases suppose, innermost last.
	bindings []binding
	// ordered has edges of the ordering. arbitrated has those, and also the ones
	// that hold only in the order in which all readers replay updates.
	ordered, arbitrated []edge
	// sources has an edge from each source that was stated or supposed to its reader.
	sources []edge
	// doubted has the indeterminate operations that steps have named. Each edge of
	// needed says that its start happened if its end did, or outright if that is nil.
	doubted []*operand
	needed  []edge
	// facts has what is known of a type that does not overwrite, besides arbitrated.
	facts []demand.Fact
}

type binding struct {
	index   int64
	operand *operand
}

type edge struct{ from, to *operand }

func (b *branch) order(x, y *operand) {
	b.ordered = append(b.ordered, edge{x, y})
	b.arbitrate(x, y)
}

func (b *branch) arbitrate(x, y *operand) { b.arbitrated = append(b.arbitrated, edge{x, y}) }

// before reports whether the steps so far order x before y. The initial value is before all.
func (b *branch) before(x, y *operand) bool { return y != nil && (x == nil || leads(b.ordered, x, y)) }

// leads reports whether the edges have a path from x to y.
func leads(edges []edge, x, y *operand) bool {
	reached := []*operand{x}
	for i := 0; i < len(reached); i++ {
		for _, e := range edges {
			switch {
			case e.from != reached[i]:
			case e.to == y:
				return true
			case !slices.Contains(reached, e.to):
				reached = append(reached, e.to)
			}
		}
	}
	return false
}

// allHappened checks that each operation named so far must be in the ordering.
func (b *branch) allHappened() error {
	// Package demand takes what did not happen to be in the ordering, before nothing.
	if len(b.doubted) == 0 || b.trustsSources || !b.Type.Overwrites {
		return nil
	}
	needed := slices.Clone(b.needed)
	for _, e := range b.needed {
		if e.to != nil && !e.to.Optional() {
			needed = append(needed, edge{e.to, nil})
		}
	}
	for _, x := range b.doubted {
		if !leads(needed, x, nil) {
			return fmt.Errorf("#%d need not have happened", b.Index(x.members[0]))
		}
	}
	b.doubted = nil
	return nil
}

// cases accepts a split on which of the possible operations has some part, such
// as that of a reader's source. They are in order, and may include the initial
// value. suppose adds to a case's branch that x has the part.
func (b *branch) cases(cases []verdict.Candidate, possible []problem.ID, suppose func(inner *branch, x *operand)) error {
	if err := b.allHappened(); err != nil {
		return err
	}
	covered := make([]bool, len(possible))
	for _, c := range cases {
		x, err := b.group(c, possible, covered)
		if err != nil {
			return err
		}
		inner := *b
		inner.bindings = append(inner.bindings, binding{c.Source, x})
		if x != nil {
			inner.needed = append(inner.needed, edge{x, nil})
		}
		suppose(&inner, x)
		if err := inner.follow(c.Proof); err != nil {
			return fmt.Errorf("in the case of %s: %w", name(c.Source), err)
		}
	}
	if left := slices.Index(covered, false); left >= 0 && !b.trustsSources {
		return fmt.Errorf("no case rules out %s", name(b.Index(possible[left])))
	}
	return nil
}

// group returns the operand that a case supposes, and marks its members as covered.
func (b *branch) group(c verdict.Candidate, possible []problem.ID, covered []bool) (*operand, error) {
	var members []problem.ID
	for _, index := range append([]int64{c.Source}, c.Alike...) {
		id, err := b.id(index)
		if err != nil {
			return nil, err
		}
		at, found := slices.BinarySearch(possible, id)
		if !found || covered[at] {
			return nil, fmt.Errorf("%s is no candidate, or has two cases", name(index))
		}
		covered[at], members = true, append(members, id)
	}
	if len(members) == 1 || b.trustsSources {
		return b.single(members[0]), nil
	}
	if slices.Sort(members); members[0] == problem.Initial {
		return nil, fmt.Errorf("the initial value is not like %s", name(b.Index(members[1])))
	}
	return &operand{b.SpanOf(members...), members}, nil
}

func name(index int64) string {
	if index == verdict.Initial {
		return "the initial value"
	}
	return fmt.Sprint("#", index)
}
