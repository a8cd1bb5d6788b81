package main

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"strconv"
	"time"

	"sop.example/sop/checker-go/internal/testkit/simulate"
)

// typeRows are histories of the types other than the register.
func typeRows() (rows []row) {
	add := func(c simulate.Config) {
		name := fmt.Sprintf("%s-%gk-%s", c.Model, float64(c.Operations)/1000, c.Store)
		if c.StaleRead {
			name += "-stale"
		}
		rows = append(rows, row{name, c, c.Store.Provides()})
	}
	for _, model := range []string{"set", "list"} {
		for _, store := range simulate.Stores() {
			add(simulate.Config{Model: model, Store: store, Operations: 4000, Keys: 10, Timeouts: 0.02, FinalReads: true})
		}
	}
	for _, c := range []simulate.Config{
		{Model: "counter", Operations: 20_000, Clients: 20, Timeouts: 0.02},
		{Model: "string", Operations: 20_000, Clients: 30, Keys: 5, Timeouts: 0.02},
		{Model: "mutex", Operations: 20_000, Clients: 30, Timeouts: 0.02},
		{Model: "queue", Operations: 50_000, Clients: 50},
		{Model: "unordered-queue", Operations: 50_000, Clients: 50},
	} {
		c.Store = simulate.OneCopy
		for _, c.StaleRead = range []bool{false, true} {
			add(c)
		}
	}
	add(simulate.Config{Model: "counter", Store: simulate.Lagging, Operations: 5000})
	add(simulate.Config{Model: "string", Store: simulate.Lagging, Operations: 5000, Keys: 5})
	add(simulate.Config{Model: "counter", Store: simulate.Roaming, Operations: 2000, FinalReads: true})
	add(simulate.Config{Model: "unordered-queue", Store: simulate.Causal, Operations: 1500, FinalReads: true})
	return rows
}

func (b *bench) types() error {
	b.section("Data types: one level, whole process. Targets: decided in 3 s; a set's or a list's counterexample has at most 6 operations.",
		"row", "answer", "counterexample", "sop", "cpu", "peak", "target")
	for _, r := range typeRows() {
		for _, asked := range slices.Compact([]string{r.level, linearizable}) {
			name := "types/" + r.name + "/" + asked
			if !b.wants(name) {
				continue
			}
			_, s, err := b.sopOn(r, "--levels", asked, "--model", r.config.Model, "--timeout", b.patience.String())
			if err != nil {
				return err
			}
			met, size := s.decided() && s.Time <= 3*time.Second, ""
			if s.Answer == violated {
				size = strconv.Itoa(s.exhibited)
				met = met && s.exhibited > 0 && (s.exhibited <= 6 || r.config.Model != "set" && r.config.Model != "list")
			}
			b.line(name, s.Answer, size, s.took(), sample{Time: s.cpu}.took(), s.peak(), b.target(name, met))
		}
	}
	return nil
}

// setRows are quadratic in their operations, since each read lists the elements.
var setRows = [2]row{
	{"set-20mb", simulate.Config{Model: "set", Operations: 5800}, linearizable},
	{"set-200mb", simulate.Config{Model: "set", Operations: 17_500}, linearizable},
}

func (b *bench) linearSets() error {
	const name = "linear/set"
	if !b.wants(name) {
		return nil
	}
	b.section("A set of one key: four levels, whole process. Target: a byte of the large file costs at most 1.3 times one of the small.",
		"row", "size", "levels", "sop", "peak", "target", "growth")
	var samples [2]sample
	var sizes [2]float64
	for i, r := range setRows {
		c, s, err := b.sopOn(r)
		file, statErr := os.Stat(c.File)
		if err := cmp.Or(err, statErr); err != nil {
			return err
		}
		samples[i], sizes[i] = s, float64(file.Size())/1e6
	}
	small, large := samples[0], samples[1]
	longer, slower, larger := sizes[1]/sizes[0], ratio(large, small), float64(large.memory)/float64(small.memory)
	b.line("linear/"+setRows[0].name, fmt.Sprintf("%.0f MB", sizes[0]), small.marks(), small.took(), small.peak(), "", "")
	b.line("linear/"+setRows[1].name, fmt.Sprintf("%.0f MB", sizes[1]), large.marks(), large.took(), large.peak(),
		b.target(name, small.decided() && large.decided() && max(slower, larger) <= 1.3*longer),
		times(longer)+" the size, "+times(slower)+" the time, "+times(larger)+" the memory")
	return nil
}
