package strategy

import (
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search/graph"
	"sop.example/sop/checker-go/level"
)

// An Input is one round's attempt on one level of one problem. The strategies
// get it in turn.
type Input struct {
	*problem.Problem
	Level  level.Level
	Effort limit.Effort
	// Budget belongs to the strategy that is running.
	Budget *limit.Budget
	// Suspects are where the latest strategy to name any gave up.
	Suspects []problem.ID

	table Table
	// steps counts those of the strategies that have run.
	steps        int64
	shared, kept []any
}

// NextRound returns the input for a later attempt. It has only what was Kept, and
// of a long history nothing: every open level would hold that memory at once.
func (in *Input) NextRound() *Input {
	const mostOps = 250_000
	next := &Input{Problem: in.Problem, Level: in.Level}
	if len(in.Ops) <= mostOps {
		next.kept = in.kept
	}
	return next
}

// Shared returns the input's one value of type *T, and builds it on first use.
// Strategies use it for the set-up that they have in common.
func Shared[T any](in *Input, build func(*Input) *T) *T { return once(&in.shared, in, build) }

// Kept is like Shared, but the value outlasts the round, so that a search can go
// on where it stopped.
func Kept[T any](in *Input, build func(*Input) *T) *T { return once(&in.kept, in, build) }

func once[T any](values *[]any, in *Input, build func(*Input) *T) *T {
	for _, value := range *values {
		if built, ok := value.(*T); ok {
			return built
		}
	}
	built := build(in)
	*values = append(*values, built)
	return built
}

// Required returns the edges of the level's rules. Clone it before adding any.
func (in *Input) Required() *graph.Graph {
	return Shared(in, func(in *Input) *graph.Graph { return graph.Required(in.Problem, in.Level.Rules()) })
}

// Sources returns what the level says of each reader's source. The type must overwrite.
func (in *Input) Sources() *problem.Sources {
	return Shared(in, func(in *Input) *problem.Sources { return in.SourcesUnder(in.Level) })
}

// Overwrites is the condition that the type is a register or a mutex.
func Overwrites(in *Input) bool { return in.Type.Overwrites }

// Serial is the condition that the level needs a total order.
func Serial(in *Input) bool { return in.Level.Convergence == level.Serial }

// Requires returns the condition that every ordering of the level meets r.
func Requires(r level.Relationship) func(*Input) bool {
	return func(in *Input) bool { return in.Level.Requires(r) }
}
