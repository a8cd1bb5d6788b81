package main

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"time"

	"sop.example/sop/checker-go/internal/testkit/conformance"
)

func (b *bench) reading() error {
	b.section("Reading, in a new process. Target: 200 MB/s.", "row", "size", "time", "speed", "peak", "cores", "target")
	cases := b.papers()
	if large := scaleRows[0][0]; b.wants("read/" + large.name) {
		c, err := b.simulated(large)
		if err != nil {
			return err
		}
		cases = append(cases, c)
	}
	for _, c := range cases {
		name := "read/" + path.Base(c.Name)
		if !b.wants(name) {
			continue
		}
		file, err := os.Stat(c.File)
		if err != nil {
			return err
		}
		var cores float64
		s, err := median(b.runs, 4*time.Second, func() (sample, error) {
			start := time.Now()
			s, err := spawn(job{Task: read, Case: c})
			cores = max(cores, float64(s.cpu)/float64(time.Since(start)))
			return s, err
		})
		if err != nil {
			return err
		}
		size := float64(file.Size()) / 1e6
		speed := size / s.Time.Seconds()
		b.line(name, fmt.Sprintf("%.1f MB", size), s.took(), fmt.Sprintf("%.0f MB/s", speed), s.peak(), fmt.Sprintf("%.1f", cores),
			b.target(name, speed >= 200))
	}
	return nil
}

// sopOn times sop on a simulated history, and checks its answer.
func (b *bench) sopOn(r row, flags ...string) (conformance.Case, sample, error) {
	c, err := b.simulated(r)
	if err != nil {
		return c, sample{}, err
	}
	s, err := b.timeSop(c, flags...)
	return c, s, cmp.Or(err, agree(r.name, s.levels[r.level], r.expected()))
}

func (b *bench) hard() error {
	b.section("Hard histories: sop as a whole process, Porcupine's check alone. Target: decided in 2 s and 256 MB.",
		"row", "level", "answer", "sop", "peak", "target", "Porcupine", "time", "peak", "ratio")
	line := func(name, level string, s sample, theirs ...string) {
		met := s.decided() && s.Time <= 2*time.Second && s.memory <= 256e6
		b.line(append([]string{name, level, s.Answer, s.took(), s.peak(), b.target(name, met)}, theirs...)...)
	}
	for _, r := range hardRows {
		if !b.wants("hard/" + r.name) {
			continue
		}
		c, ours, err := b.sopOn(r, "--levels", r.level, "--timeout", b.patience.String())
		if err != nil {
			return err
		}
		if r.level != linearizable || b.alone {
			line("hard/"+r.name, r.level, ours, "")
			continue
		}
		theirs, err := spawn(job{Task: checkWithPorcupine, Case: c, Runs: 1, Patience: b.patience})
		if err := cmp.Or(err, agree(r.name, theirs.Answer, r.expected())); err != nil {
			return err
		}
		line("hard/"+r.name, r.level, ours, theirs.Answer, theirs.took(), theirs.peak(), race{r.name, ours, theirs}.gainInWords())
	}
	for _, c := range b.papers() {
		if name := "hard/etcd-txn-tags-ignored"; c.Name == "paper/etcd-txn.edn" && b.wants(name) {
			s, err := b.timeSop(c, "--tags", "ignore", "--levels", "causal+", "--timeout", b.patience.String())
			if err := cmp.Or(err, agree(name, s.Answer, holds)); err != nil {
				return err
			}
			line(name, "causal+", s, "")
		}
	}
	return nil
}

func (b *bench) scale() error {
	b.section("Scale: four levels, whole process. Targets: a million operations in 5 s and 1 GiB, ten million at 13 times the cost.",
		"row", "levels", "sop", "peak", "target", "growth")
	for _, pair := range scaleRows {
		name, hugeName := "scale/"+pair[0].name, "scale/"+pair[1].name
		wantsHuge := b.huge && b.wants(hugeName)
		if !b.wants(name) && !wantsHuge {
			continue
		}
		_, s, err := b.sopOn(pair[0])
		if err != nil {
			return err
		}
		b.line(name, s.marks(), s.took(), s.peak(), b.target(name, s.decided() && s.Time <= 5*time.Second && s.memory <= 1<<30), "")
		if !wantsHuge {
			continue
		}
		_, huge, err := b.sopOn(pair[1], "--timeout", "5m")
		if err != nil {
			return err
		}
		slower, larger := ratio(huge, s), float64(huge.memory)/float64(s.memory)
		b.line(hugeName, huge.marks(), huge.took(), huge.peak(), b.target(hugeName, huge.decided() && max(slower, larger) <= 13),
			times(slower)+" the time, "+times(larger)+" the memory")
	}
	return nil
}

func (b *bench) limits() error {
	b.section("Limits. Targets: a verdict with the right reason, within 10% of the time or under the memory given.",
		"row", "limit", "levels", "reason", "sop", "peak", "target")
	const wait = 2 * time.Second
	inTime := func(s sample) bool { return s.Time <= wait+wait/10 && s.levels["eventual"] == holds }
	for _, limit := range []struct {
		reason, given  string
		row            row
		interruptAfter time.Duration
		flags          []string
		met            func(sample) bool
	}{
		{"timeout", "2 s", openRow, 0, []string{"--timeout", wait.String()}, inTime},
		{"interrupted", "Ctrl-C at 2 s", openRow, wait, nil, inTime},
		{"memory", "128 MB", scaleRows[1][0], 0, []string{"--max-memory", "128MB"}, func(s sample) bool { return s.memory <= 128e6 }},
	} {
		name := "limit/" + limit.reason
		if !b.wants(name) {
			continue
		}
		c, err := b.simulated(limit.row)
		if err != nil {
			return err
		}
		s, err := b.runSop(c, limit.interruptAfter, limit.flags...)
		if err != nil {
			return err
		}
		b.line(name, limit.given, s.marks(), s.reason, s.took(), s.peak(), b.target(name, s.reason == limit.reason && limit.met(s)))
	}
	return nil
}
