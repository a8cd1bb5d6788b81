package visibility

import (
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/model"
)

// ruleOf returns the rule that a type's traits allow, or nil.
func ruleOf(t *model.Type) func(*search) rule {
	switch {
	case t.Members:
		return newMemberRule
	case t.Spell != nil:
		return newSequenceRule
	case t.Delivery != model.NoQueue:
		return newQueueRule
	case t.Sums:
		return newCounterRule
	default:
		return nil
	}
}

// HasRule is the condition that the type's traits say what a result shows.
func HasRule(in *strategy.Input) bool { return ruleOf(in.Type) != nil }

// ForcedViews adds only what every ordering has. That decides the level when no
// result can be explained in two ways, as when each element is added once.
func ForcedViews(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	s.forcedOnly = true
	return s.run(ruleOf(in.Type)(s))
}

// GuessedViews also guesses which of several updates a result comes of.
func GuessedViews(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	return s.run(ruleOf(in.Type)(s))
}

// ViewsInRealTime lets no reader see an update that began after it ended. No store
// shows such updates, and guessing them leads far astray.
func ViewsInRealTime(in *strategy.Input) problem.Outcome {
	s := newSearch(in)
	s.realTime = true
	return s.run(ruleOf(in.Type)(s))
}
