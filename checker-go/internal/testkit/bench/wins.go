package main

import (
	"cmp"
	"context"
	"slices"
	"strconv"
	"time"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/internal/search/strategy"
	"sop.example/sop/checker-go/internal/testkit/conformance"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// A win is a level that a strategy decided, and how the table fares without it.
type win struct {
	By            string
	With, Without time.Duration
	// Alone says that no other strategy decided it in time.
	Alone bool
}

// wins reports what each strategy is worth. One that wins nothing, or nothing
// that the others do not decide as fast, should go.
func (b *bench) wins() error {
	if !b.showWins {
		return nil
	}
	jobs, err := b.winJobs()
	if err != nil {
		return err
	}
	won := map[string][]win{}
	for _, j := range jobs {
		s, err := spawn(j)
		if err != nil {
			return err
		}
		for _, w := range s.Wins {
			won[w.By] = append(won[w.By], w)
		}
	}
	b.section("Strategies: the levels that each decided, one level at a time, and the same without it.",
		"strategy", "wins", "unknown without it", "time", "time without it")
	for _, s := range search.Strategies {
		var with, without sample
		alone := 0
		for _, w := range won[s.Name] {
			if with.Time, without.Time = with.Time+w.With, without.Time+w.Without; w.Alone {
				alone++
			}
		}
		b.line("wins/"+s.Name, strconv.Itoa(len(won[s.Name])), strconv.Itoa(alone), with.took(), without.took())
	}
	return nil
}

// withoutCAS has no lost update to give it away.
var withoutCAS = row{"300k-unique-no-cas-causal", simulate.Config{
	Store: simulate.Causal, Operations: 300_000, Keys: 5, Mix: simulate.Mix{Reads: 1, Writes: 1},
}, "causal+"}

// winJobs has a job for each history that --rows picks.
func (b *bench) winJobs() (jobs []job, err error) {
	add := func(c conformance.Case, levels ...string) {
		jobs = append(jobs, job{Task: findWins, Case: c, Levels: levels, Patience: min(b.patience, soon)})
	}
	defaults := []string{linearizable, "sequential", "causal+", "eventual"}
	hard, err := b.corpusCases("hard")
	models, modelsErr := b.corpusCases("models")
	if err := cmp.Or(err, modelsErr); err != nil {
		return nil, err
	}
	for section, cases := range map[string][]conformance.Case{"repeated/": hard, "models/": models, "public/": b.public} {
		for _, c := range cases {
			if b.wants("wins/" + section + c.Name) {
				add(c, defaults...)
			}
		}
	}
	var drawn []row
	for i := range uint64(b.draws) {
		drawn = append(drawn, drawnRow(b.seed+i))
	}
	for section, rows := range map[string][]row{
		"ordinary/": ordinaryRows, "hard/": hardRows, "types/": typeRows(), "crowded/": crowdedRows(), "scale/": {scaleRows[1][0], withoutCAS}, "drawn/": drawn,
	} {
		for _, r := range rows {
			if !b.wants("wins/" + section + r.name) {
				continue
			}
			c, err := b.simulated(r)
			if err != nil {
				return nil, err
			}
			if r.config.Model != "" {
				c.Flags = []string{"--model", r.config.Model}
			}
			if section == "drawn/" || section == "scale/" {
				add(c, defaults...)
			} else {
				add(c, slices.Compact([]string{linearizable, r.level})...)
			}
		}
	}
	return jobs, nil
}

// findWins decides the levels, which are strongest first, until one holds.
func (j job) findWins(trial conformance.Trial) (s sample, err error) {
	table := search.Strategies
	for _, name := range j.Levels {
		search.Strategies = table
		result, with, err := j.decide(trial, level.MustParse(name))
		if err != nil {
			return s, err
		}
		if !result.Decided() {
			continue
		}
		search.Strategies = slices.DeleteFunc(slices.Clone(table), func(s strategy.Strategy) bool { return s.Name == result.By })
		other, without, err := j.decide(trial, level.MustParse(name))
		if err := cmp.Or(err, agree(j.Case.Name, result.Valid.String(), other.Valid.String())); err != nil {
			return s, err
		}
		if s.Wins = append(s.Wins, win{result.By, with, without, !other.Decided()}); result.Valid == verdict.Holds {
			break
		}
	}
	return s, nil
}

// decide compiles afresh, since a problem caches what a search has asked of it.
func (j job) decide(trial conformance.Trial, l level.Level) (result search.Result, took time.Duration, err error) {
	p, err := problem.Compile(trial.History, trial.Semantics)
	if err != nil || p.Type.Has(l) != nil {
		return result, 0, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), j.Patience)
	defer cancel()
	start, task := time.Now(), search.NewTask(p, l)
	for round := 0; !result.Decided() && ctx.Err() == nil; round++ {
		result = task.Attempt(limit.Effort{Context: ctx, Round: round, Memory: limit.Memory(0)})
	}
	return result, time.Since(start), nil
}
