package sop

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/decide"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// Options steer Check. The zero value checks the default levels.
type Options struct {
	// Levels are names, pairs such as "cpo/fifo", or "all". The default is
	// linearizable, sequential, causal+ and eventual.
	Levels []string
	// Require is the level that decides Verdict.Valid. It is always checked.
	// The default is the first of Levels.
	Require string
	verdict.Semantics
	// Witness keeps the ordering found for each level that holds.
	Witness bool
	// MeasureStaleness asks for the least bounds under which bounded staleness holds.
	MeasureStaleness bool
	// MaxMemory is the size in bytes that the process should stay under. The
	// default is a safe share of the machine's memory.
	MaxMemory uint64
	// Progress, if set, is called on Check's goroutine whenever work on a level starts.
	Progress func(Progress)
	// Logger, if set, is told what each search did.
	Logger hclog.Logger
}

// Progress is the state of a running check.
type Progress struct {
	// Level is the one being worked on.
	Level string
	// Decided counts the levels that have an answer, out of Total.
	Decided, Total int
	Elapsed        time.Duration
}

// Validate returns what is wrong with the options, whatever the history.
func (o Options) Validate() error {
	_, err := o.request()
	return err
}

func (o Options) request() (decide.Request, error) {
	request := decide.Request{
		Semantics: o.Semantics, Witness: o.Witness, MeasureStaleness: o.MeasureStaleness,
		Memory: limit.Memory(o.MaxMemory), Logger: o.Logger,
	}
	names := o.levelNames()
	for _, name := range names {
		l, err := level.Parse(name)
		if err != nil {
			return request, err
		}
		if l.Relationship.Has(level.Bounded) && !o.HasBound() {
			return request, fmt.Errorf("%s needs a bound: give --staleness-time, --staleness-versions or --staleness-writes", name)
		}
		request.Levels = append(request.Levels, l)
		if name != o.Require && !slices.ContainsFunc(o.Levels, func(given string) bool { return strings.TrimSpace(given) == name }) {
			request.Implicit = append(request.Implicit, name)
		}
	}
	request.Required = cmp.Or(o.Require, names[0])
	return request, validateSemantics(o.Semantics)
}

// levelNames spells out "all" and the default, and adds the required level.
func (o Options) levelNames() (names []string) {
	add := func(name string) {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(o.Levels) == 0 {
		names = []string{"linearizable", "sequential", "causal+", "eventual"}
	}
	for _, name := range o.Levels {
		if name = strings.TrimSpace(name); name != "all" {
			add(name)
			continue
		}
		for _, l := range level.Named() {
			if o.HasBound() || !l.Relationship.Has(level.Bounded) {
				add(l.Name)
			}
		}
	}
	if o.Require != "" {
		add(o.Require)
	}
	return names
}

func validateSemantics(s Semantics) error {
	if s.Initial != "" {
		if _, err := new(history.Values).Parse(s.Initial); err != nil {
			return fmt.Errorf("--initial must be one EDN value: %w", err)
		}
	}
	switch {
	case s.Resolve > verdict.Max:
		return fmt.Errorf("%d is not a resolution", s.Resolve)
	case negative(s.Settle), negative(s.StalenessTime), negative(s.StalenessVersions), negative(s.StalenessWrites):
		return errors.New("--settle and the staleness bounds must not be negative")
	}
	return nil
}

func negative[T int | time.Duration](bound *T) bool { return bound != nil && *bound < 0 }
