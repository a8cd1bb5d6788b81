package decide

import (
	"context"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// warnings say what a user could misread in the verdict, or may have forgotten to pass.
func (c *check) warnings(ctx context.Context, v *verdict.Verdict) ([]string, error) {
	warnings := append(slices.Clone(c.problem.History.Warnings), c.vacuity(v))
	if c.equivalent(linearizable).valid != verdict.Holds {
		more, err := limit.Run(ctx, c.Memory, len(c.problem.Ops), 0, func(ctx context.Context) ([]string, error) {
			if len(v.Strongest) == 0 {
				return append(c.missingOptions(), c.nilReads(ctx, v)), nil
			}
			return []string{c.futureReads(), c.nilReads(ctx, v)}, nil
		})
		if warnings = append(warnings, more...); err != nil && !isLimit(err) {
			return nil, err
		}
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" }), nil
}

func (c *check) vacuity(v *verdict.Verdict) string {
	ops := c.problem.Ops
	if !slices.ContainsFunc(ops, func(op problem.Op) bool { return op.Reads() && !op.Optional() }) {
		return "No read or CAS was acknowledged, so nothing could violate any level."
	}
	for _, l := range c.Levels {
		if l.Convergence == level.Convergent && l.Relationship == level.None && v.Level(l.Name).Valid == verdict.Holds &&
			!slices.ContainsFunc(ops, func(op problem.Op) bool { return op.Final }) {
			return "The history has no final reads, so " + l.Name + " asks no more than weak: that every value read was written. " +
				"Invoke reads with :final? true once the store has settled, or pass --settle."
		}
	}
	return ""
}

// futureReads warns of reads that ended before any update of their value began.
func (c *check) futureReads() string {
	m, count := c.problem, 0
	firstProvider := problem.Filled(m.Symbols, problem.Initial)
	for id := problem.ID(len(m.Ops)) - 1; id >= 0; id-- {
		firstProvider[m.Ops[id].Value], firstProvider[m.Ops[id].Tagged] = id, id
	}
	var reader, source problem.ID
	for id := range problem.ID(len(m.Ops)) {
		op := &m.Ops[id]
		if !op.Reads() || op.Optional() || m.Initials[op.Key].Serves(op.Wants) {
			continue
		}
		for _, symbol := range m.Wanted(id) {
			first := firstProvider[symbol]
			if first == id && len(m.Providers(symbol)) > 1 {
				first = m.Providers(symbol)[1]
			}
			if first > id && m.Ops[first].Start > op.End {
				if count++; count == 1 {
					reader, source = id, first
				}
				break
			}
		}
	}
	if count == 0 {
		return ""
	}
	warning := fmt.Sprintf("Operation #%d returned a value whose write, #%d, had not begun", m.Index(reader), m.Index(source))
	if count > 1 {
		warning += fmt.Sprintf(" (%d readers did so)", count)
	}
	return warning + ". Only levels with a real-time constraint forbid a read from the future."
}

// missingOptions hints at the flag that would explain a value that nothing wrote.
func (c *check) missingOptions() []string {
	m, values := c.problem, c.problem.History.Values
	var initial, siblings string
	keyWasRead := make([]bool, m.Keys())
	for id := range problem.ID(len(m.Ops)) {
		op := &m.Ops[id]
		if !op.Reads() || op.Optional() {
			continue
		}
		first := !keyWasRead[op.Key]
		if keyWasRead[op.Key] = true; m.OnlySource(id, op.Wants) != problem.Impossible {
			continue
		}
		value := m.Origin(op).Read
		text := syntax.Excerpt([]byte(values.EDN(value)))
		_, isSet := values.Members(value)
		switch {
		case isSet && siblings == "" && c.Semantics.Resolve != verdict.Siblings:
			siblings = fmt.Sprintf("Operation #%d returned the set %s, which nothing wrote. "+
				"If the store returns concurrent writes together, pass --resolve siblings.", m.Index(id), text)
		case !isSet && initial == "" && (value == history.Int(0) || first) && value != m.InitialValue:
			initial = fmt.Sprintf("Operation #%d returned %s, which nothing wrote. "+
				"If that is the value that keys start with, pass --initial %s.", m.Index(id), text, text)
		}
	}
	return []string{initial, siblings}
}

// nilReads explains why Knossos would pass a history that is not linearizable.
func (c *check) nilReads(ctx context.Context, v *verdict.Verdict) string {
	e := c.equivalent(linearizable)
	if !e.asked || e.valid != verdict.Violated || c.Semantics.IgnoreNilReads {
		return ""
	}
	// A counterexample without a read of nil stands whatever becomes of those.
	example := v.Level(c.speaker(e).Name).Counterexample
	if !slices.ContainsFunc(example.Ops, func(op verdict.Op) bool { return op.F == "read" && op.Value == "nil" }) {
		return ""
	}
	task := search.NewTask(c.problem, linearizable)
	if e.settledBy == e {
		task = e.task // it knows the keys that hold
	}
	lenient := task.WithoutReads(func(op *problem.Op) bool { return !op.Updates() && c.problem.Origin(op).Read == history.Nil })
	const rounds = 3
	var result search.Result
	for round := 0; round < rounds && !result.Decided(); round++ {
		result = lenient.Refute(limit.Effort{Context: ctx, Round: round, Memory: c.Memory})
	}
	if result.Valid != verdict.Holds {
		return ""
	}
	return "Only reads of nil break linearizability. Knossos skips those, and would pass this history; " +
		"--nil-reads ignore gives its answer."
}
