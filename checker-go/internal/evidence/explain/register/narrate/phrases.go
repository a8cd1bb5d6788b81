package narrate

import (
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// verb is what a reader did with a value.
func (n *narrator) verb(reader int64) string {
	if op := n.origin(reader); op.Kind != history.Read || op.Missed {
		return "found"
	}
	return "returned"
}

// result says what a reader got from a source.
func (n *narrator) result(source int64) string {
	switch {
	case source == verdict.Initial && n.mutex:
		return "the lock " + n.lockState(n.InitialValue) + ", as at the start"
	case source == verdict.Initial:
		return "the initial value"
	case n.mutex:
		return "the lock as " + number(source) + " left it"
	case n.origin(source).Kind == history.Delete:
		return "the nil that " + number(source) + " left"
	default:
		return "what " + number(source) + " wrote"
	}
}

func (n *narrator) lockState(value history.Value) string {
	if value == history.Held {
		return "held"
	}
	return "free"
}

// got says that a reader has a source: "returned what #4 wrote".
func (n *narrator) got(reader, source int64) string {
	phrase := n.verb(reader) + " " + n.result(source)
	if source != verdict.Initial && n.op(reader).Wants == n.op(source).Tagged && n.origin(source).WroteTag != history.Nil {
		return phrase + " (by its tag)"
	}
	return phrase
}

// overwritten is what an update did to an earlier one's effect, as a participle.
func (n *narrator) overwritten(update int64) string {
	switch n.origin(update).Kind {
	case history.Acquire:
		return "acquired it"
	case history.Release:
		return "released it"
	case history.Delete:
		return "deleted it"
	default:
		return "overwritten it"
	}
}

// missing returns the reader's value or, of several, one that has no source.
func (n *narrator) missing(reader int64) history.Value {
	op, id := n.origin(reader), n.id(reader)
	members := n.Returned(op)
	for i, symbol := range n.Wanted(id) {
		if len(members) > 0 && n.OnlySource(id, symbol) == problem.Impossible {
			return members[i]
		}
	}
	return op.Read
}

// tagged writes a value of a reader's result, with the tag if that counts.
func (n *narrator) tagged(reader int64, value history.Value) string {
	if tag := n.origin(reader).ReadTag; tag != history.Nil && !n.Semantics.IgnoreTags && n.Siblings[n.id(reader)] == nil {
		return n.words.Value(value) + " with the tag " + n.words.Value(tag)
	}
	return n.words.Value(value)
}

// sourceKind is what a mutex's operation needs before it.
func (n *narrator) sourceKind(reader int64) string {
	if n.origin(reader).Kind == history.Acquire {
		return "release"
	}
	return "acquire"
}

// nothingGave says that a reader has no possible source.
func (n *narrator) nothingGave(reader int64) string {
	op, other := n.origin(reader), ""
	if n.mutex {
		return "the lock starts " + n.lockState(n.InitialValue) + ", and no " + n.sourceKind(reader) + " can have taken effect"
	}
	if op.Kind == history.CAS && op.Wrote == n.missing(reader) {
		other = " other"
	}
	return "no" + other + " update that can have taken effect wrote " + n.tagged(reader, n.missing(reader))
}

// possibleSources describes all the cases of a split on a reader's source:
// "3 updates that wrote 2", "the initial value and 1 delete".
func (n *narrator) possibleSources(reader int64, cases []verdict.Candidate) string {
	var sources []int64
	for _, c := range cases {
		sources = append(append(sources, c.Source), c.Alike...)
	}
	return n.describeSources(reader, sources)
}

func (n *narrator) describeSources(reader int64, sources []int64) string {
	var parts []string
	var initials, deletes, others int
	var value history.Value
	for _, source := range sources {
		switch {
		case source == verdict.Initial:
			initials++
		case n.origin(source).Kind == history.Delete:
			deletes++
		default:
			others, value = others+1, n.origin(source).Wrote
		}
	}
	add := func(count int, text string) {
		if count > 0 {
			parts = append(parts, text)
		}
	}
	if n.mutex {
		add(initials, "the lock's initial state")
		add(others, wording.Count(others, n.sourceKind(reader), n.sourceKind(reader)+"s"))
	} else {
		add(initials, "the initial value")
		add(deletes, wording.Count(deletes, "delete", "deletes"))
		add(others, wording.Count(others, "update", "updates")+" that wrote "+n.words.Value(value))
	}
	if parts == nil {
		return "none"
	}
	return wording.Listed(parts)
}
