package decide

import (
	"context"
	"fmt"
	"slices"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/engine"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/model"
	"sop.example/sop/checker-go/internal/syntax"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// warnings say what a user could misread in the verdict, or may have forgotten to pass.
func (c *check) warnings(ctx context.Context, v *verdict.Verdict) ([]string, error) {
	warnings := append(slices.Clone(c.model.History.Warnings), c.vacuity())
	if c.equivalent(linearizable).valid != verdict.Holds {
		ops := len(c.model.Ops)
		more, err := limit.Run(ctx, c.Memory, ops, 0, func(context.Context) ([]string, error) {
			return append(c.missingOptions(), c.futureReads(v)), nil
		})
		warnings = append(warnings, more...)
		if err == nil {
			var hint string
			hint, err = c.nilReads(ctx, v)
			warnings = append(warnings, hint)
		}
		if err != nil && !isLimit(err) {
			return nil, err
		}
	}
	return slices.DeleteFunc(warnings, func(warning string) bool { return warning == "" }), nil
}

func (c *check) vacuity() string {
	ops := c.model.Ops
	if !slices.ContainsFunc(ops, func(op model.Op) bool { return op.Reads() && !op.Optional() }) {
		return "No read or CAS was acknowledged, so nothing could violate any level."
	}
	for _, l := range c.Levels {
		if l.Convergence == level.Convergent && l.Relationship == level.None &&
			!slices.ContainsFunc(ops, func(op model.Op) bool { return op.Final }) {
			return "The history has no final reads, so " + l.Name + " asks no more than weak: that every value read was written. " +
				"Invoke reads with :final? true once the store has settled, or pass --settle."
		}
	}
	return ""
}

// futureReads warns of reads that ended before any update of their value began,
// if a level holds in spite of them.
func (c *check) futureReads(v *verdict.Verdict) string {
	if len(v.Strongest) == 0 {
		return ""
	}
	m, count := c.model, 0
	var reader, source model.ID
	for id := range model.ID(len(m.Ops)) {
		op := &m.Ops[id]
		if !op.Reads() || op.Optional() || m.Initials[op.Key].Serves(op.Wants) {
			continue
		}
		for _, symbol := range m.Wanted(id) {
			providers := m.Providers(symbol)
			if len(providers) > 0 && providers[0] == id {
				providers = providers[1:]
			}
			if len(providers) > 0 && m.Ops[providers[0]].Start > op.End {
				if count++; count == 1 {
					reader, source = id, providers[0]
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
	m, values := c.model, c.model.History.Values
	var initial, siblings string
	keyWasRead := make([]bool, m.Keys())
	for id := range model.ID(len(m.Ops)) {
		op := &m.Ops[id]
		if !op.Reads() || op.Optional() {
			continue
		}
		first := !keyWasRead[op.Key]
		if keyWasRead[op.Key] = true; m.OnlySource(id, op.Wants) != model.Impossible {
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
func (c *check) nilReads(ctx context.Context, v *verdict.Verdict) (string, error) {
	e := c.equivalent(linearizable)
	if !e.asked || e.valid != verdict.Violated || c.Semantics.IgnoreNilReads {
		return "", nil
	}
	// A counterexample without a read of nil stands whatever becomes of those.
	if example := v.Level(c.speaker(e).Name).Counterexample; !slices.ContainsFunc(example.Ops, func(op verdict.Op) bool {
		return op.Value == "nil" || op.Missed
	}) {
		return "", nil
	}
	lenient := c.Semantics
	lenient.IgnoreNilReads = true
	ops := len(c.model.Ops)
	m, err := limit.Run(ctx, c.Memory, ops, compileBytes*uint64(ops), func(context.Context) (*model.Model, error) {
		return model.Compile(c.model.History, lenient)
	})
	if err != nil {
		return "", err
	}
	const rounds = 3
	task, result := engine.NewTask(m, linearizable), engine.Result{}
	for round := 0; round < rounds && err == nil && !result.Decided(); round++ {
		result, err = c.attempt(ctx, task, round)
	}
	if result.Valid != verdict.Holds || err != nil {
		return "", err
	}
	return "Only reads of nil break linearizability. Knossos skips those, and would pass this history; " +
		"--nil-reads ignore gives its answer.", nil
}
