package main

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/testkit/conformance"
	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/level"
)

// soon is how long an ordinary history may take.
const soon = 3 * time.Second

// corpusCases returns the histories of one folder of the corpus.
func (b *bench) corpusCases(folder string) ([]conformance.Case, error) {
	if b.corpus == "" {
		return nil, nil
	}
	return conformance.ReadCases(filepath.Join(b.corpus, folder, "expected.edn"))
}

// levelsOf returns the levels that a case speaks of.
func levelsOf(c conformance.Case) (levels []string) {
	for name := range c.Expect {
		levels = append(levels, string(name))
	}
	for _, name := range c.Decide {
		levels = append(levels, string(name))
	}
	slices.Sort(levels)
	return levels
}

func (b *bench) repeatedValues() error {
	b.section("The corpus's hard histories, whole process. Target: each level decided in 3 s.", "row", "answers", "sop", "target")
	cases, err := b.corpusCases("hard")
	for _, c := range cases {
		name := "repeated/" + c.Name
		if !b.wants(name) {
			continue
		}
		s, err := b.timeSop(c, "--timeout", soon.String(), "--levels", strings.Join(levelsOf(c), ","))
		if err != nil {
			return err
		}
		var answers []string
		for _, l := range levelsOf(c) {
			answers = append(answers, l+" "+s.levels[l])
		}
		for l, expected := range c.Expect {
			if err := agree(name, s.levels[string(l)], map[bool]string{true: holds, false: violated}[expected]); err != nil {
				return err
			}
		}
		b.line(name, strings.Join(answers, ", "), s.took(), b.target(name, s.decided()))
	}
	return err
}

// drawnRow is an ordinary history with repeated values, from any store.
func drawnRow(seed uint64) row {
	d := random.Dice{Rand: rand.New(rand.NewPCG(seed, 15))}
	c := simulate.Config{
		Seed: seed, Store: random.Pick(d, simulate.Stores()...), Operations: random.Pick(d, 300, 1000, 3000), Clients: random.Pick(d, 5, 10, 20),
		Keys: d.Between(1, 5), Values: random.Pick(d, 5, 10), Timeouts: random.Pick(d, 0, 0.01, 0.02, 0.05),
	}
	name := fmt.Sprintf("seed-%d-%s-%d-operations-%d-clients-%d-keys-%d-values-%gpc-timeouts",
		seed, c.Store, c.Operations, c.Clients, c.Keys, c.Values, 100*c.Timeouts)
	return row{name, c, c.Store.Provides()}
}

func (b *bench) drawn() error {
	const name = "drawn/all"
	if !b.wants(name) || b.draws < 1 {
		return nil
	}
	b.section("Drawn histories: four levels, whole process. Target: at most 1% leave a level unknown after 3 s.", "row", "levels", "sop", "target")
	var times []time.Duration
	undecided := 0
	for i := range uint64(b.draws) {
		r := drawnRow(b.seed + i)
		c, err := b.simulated(r)
		if err != nil {
			return err
		}
		s, err := b.runSop(c, 0, "--timeout", soon.String())
		if err != nil {
			return err
		}
		for l, answer := range s.levels {
			if level.MustParse(r.level).Implies(level.MustParse(l)) {
				err = cmp.Or(err, agree(r.name, answer, holds))
			}
		}
		if err != nil {
			return err
		}
		if times = append(times, s.Time); !s.decided() {
			undecided++
			b.line("drawn/"+r.name, s.marks(), s.took(), "")
		}
	}
	slices.Sort(times)
	within := func(percent int) string { return sample{Time: times[(len(times)-1)*percent/100]}.took() }
	b.line(name, strconv.Itoa(undecided)+" of "+strconv.Itoa(b.draws)+" undecided",
		"half in "+within(50)+", 95% in "+within(95), b.target(name, 100*undecided <= b.draws))
	return nil
}

// crowdedRows have unique values, and are hard for the number of their clients.
func crowdedRows() (rows []row) {
	for _, clients := range []int{100, 300, 1000} {
		config := simulate.Config{Store: simulate.Lagging, Operations: 100_000, Keys: 10, Clients: clients}
		rows = append(rows, row{fmt.Sprintf("100k-unique-%d-clients-lagging", clients), config, "sequential"})
	}
	return rows
}

func (b *bench) crowded() error {
	b.section("Many clients, whole process. Target: the levels shown hold within 5 s.", "row", "asked", "shown", "sop", "peak", "target")
	for _, r := range crowdedRows() {
		for _, run := range []struct {
			asked string
			shown []string
		}{{"sequential", []string{"sequential"}}, {"all", []string{"causal+", "weak"}}} {
			name := "crowded/" + r.name + "/" + run.asked
			if !b.wants(name) {
				continue
			}
			_, s, err := b.sopOn(r, "--levels", run.asked, "--timeout", "5s")
			if err != nil {
				return err
			}
			met := !slices.ContainsFunc(run.shown, func(l string) bool { return s.levels[l] != holds })
			b.line(name, run.asked, strings.Join(run.shown, ", "), s.took(), s.peak(), b.target(name, met))
		}
	}
	return nil
}
