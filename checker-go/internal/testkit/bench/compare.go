package main

import (
	"cmp"
	"fmt"
	"math"
	"os/exec"
	"path"
	"slices"
	"strings"
	"time"

	"sop.example/sop/checker-go/internal/testkit/conformance"
)

// papers returns the paper's six histories, under default flags.
func (b *bench) papers() []conformance.Case {
	return slices.DeleteFunc(slices.Clone(b.public), func(c conformance.Case) bool {
		return path.Dir(c.Name) != "paper" || len(c.Flags) > 0
	})
}

func (b *bench) paper() error {
	b.section("Whole process: sop for four levels, against the EDN library and Porcupine for one. Target: 15x.",
		"row", "levels", "sop", "peak", "Porcupine", "peak", "ratio", "target")
	for _, c := range b.papers() {
		if !b.wants(c.Name) {
			continue
		}
		ours, err := b.timeSop(c)
		if err != nil {
			return err
		}
		theirs, err := median(b.runs, 4*time.Second, func() (sample, error) {
			return spawn(job{Task: ednAndPorcupine, Case: c, Patience: b.patience})
		})
		if err := cmp.Or(err, agree(c.Name, ours.Answer, theirs.Answer)); err != nil {
			return err
		}
		gain := ratio(theirs, ours)
		b.line(c.Name, ours.marks(), ours.took(), ours.peak(), theirs.took(), theirs.peak(), times(gain),
			b.target(c.Name, ours.decided() && gain >= 15))
	}
	if !b.wants("paper/start-up") {
		return nil
	}
	idle, err := median(b.runs, 4*time.Second, func() (sample, error) {
		s, _, err := execute(exec.Command(b.sop, "--version"), 0)
		return s, err
	})
	b.line("paper/start-up (sop --version)", "", idle.took(), idle.peak(), "")
	return err
}

// A race is both checkers on one history.
type race struct {
	name         string
	ours, theirs sample
}

func (r race) gain() float64 { return ratio(r.theirs, r.ours) }

// gainInWords marks a gain that is only a lower bound, because Porcupine was stopped.
func (r race) gainInWords() string {
	if !r.theirs.decided() {
		return "over " + times(r.gain())
	}
	return times(r.gain())
}

// slow races are those in which start-up costs do not decide.
func (r race) slow() bool { return r.theirs.Time > time.Millisecond }

func (b *bench) race(name string, c conformance.Case) (race, error) {
	ours, err := spawn(job{Task: checkWithSop, Case: c, Runs: b.runs, Patience: b.patience})
	if err != nil {
		return race{}, err
	}
	theirs, err := spawn(job{Task: checkWithPorcupine, Case: c, Runs: b.runs, Patience: b.patience})
	return race{name, ours, theirs}, cmp.Or(err, agree(name, ours.Answer, theirs.Answer))
}

func (b *bench) linearizability() error {
	b.section("Linearizability alone, on a history in memory. sop's time includes its evidence.",
		"row", "answer", "sop", "Porcupine", "ratio")
	cases, err := b.raceCases()
	if err != nil {
		return err
	}
	var all []race
	var folders []string
	byFolder := map[string][]race{}
	for _, c := range cases {
		r, err := b.race(c.Name, c)
		if err != nil {
			return err
		}
		if r.ours.Refusal != "" {
			fmt.Println("Skipping", r.ours.Refusal)
			continue
		}
		all = append(all, r)
		folder := strings.Split(c.Name, "/")[1]
		if b.each || folder == "paper" || folder == "simulated" {
			b.line(r.name, r.ours.Answer, r.ours.took(), r.theirs.took(), r.gainInWords())
		} else if byFolder[folder] = append(byFolder[folder], r); len(byFolder[folder]) == 1 {
			folders = append(folders, folder)
		}
	}
	for _, folder := range folders {
		b.mean("check/"+folder, byFolder[folder])
	}
	if len(all) == 0 {
		return nil
	}
	b.mean("all", all, "target 5x: "+b.target("check/mean", geometricMean(all, race.gain) >= 5))
	b.mean("those that Porcupine decides", slices.DeleteFunc(slices.Clone(all), func(r race) bool { return !r.theirs.decided() }))
	if slow := slices.DeleteFunc(all, func(r race) bool { return !r.slow() }); len(slow) > 0 {
		b.mean("those that take Porcupine over 1 ms", slow)
		worst := slices.MinFunc(slow, func(a, b race) int { return cmp.Compare(a.gain(), b.gain()) })
		b.line("worst of those, "+worst.name, worst.ours.Answer, worst.ours.took(), worst.theirs.took(), times(worst.gain()),
			"target 1x: "+b.target("check/worst", worst.gain() >= 1))
	}
	return nil
}

// raceCases has every public history, the paper's also without tags, and the
// simulated rows that ask for linearizability.
func (b *bench) raceCases() ([]conformance.Case, error) {
	var cases []conformance.Case
	add := func(c conformance.Case, suffix string) {
		if c.Name = "check/" + c.Name + suffix; b.wants(c.Name) {
			cases = append(cases, c)
		}
	}
	for _, c := range b.papers() {
		add(c, "")
		c.Flags = []string{"--tags", "ignore"}
		add(c, ", tags ignored")
	}
	for _, c := range b.public {
		if path.Dir(c.Name) != "paper" {
			add(c, "")
		}
	}
	for _, r := range slices.Concat(ordinaryRows, hardRows) {
		if r.level == linearizable && b.wants("check/simulated/"+r.name) {
			c, err := b.simulated(r)
			if err != nil {
				return nil, err
			}
			c.Name = "simulated/" + c.Name
			add(c, "")
		}
	}
	return cases, nil
}

func (b *bench) mean(name string, races []race, notes ...string) {
	ours := sample{Time: time.Duration(geometricMean(races, func(r race) float64 { return float64(r.ours.Time) }))}
	theirs := sample{Time: time.Duration(geometricMean(races, func(r race) float64 { return float64(r.theirs.Time) }))}
	cells := []string{fmt.Sprintf("%s (geometric mean of %d)", name, len(races)), "", ours.took(), theirs.took(), times(ratio(theirs, ours))}
	b.line(append(cells, notes...)...)
}

func geometricMean(races []race, of func(race) float64) float64 {
	sum := 0.0
	for _, r := range races {
		sum += math.Log(of(r))
	}
	return math.Exp(sum / float64(len(races)))
}
