package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"syscall"
	"time"

	"sop.example/sop/checker-go/internal/testkit/conformance"
)

// The answers, as verdict.Validity prints them.
const (
	holds    = "holds"
	violated = "violated"
	unknown  = "unknown"
)

// A sample is what one run took, and what it answered.
type sample struct {
	// Time is the whole process's, or else the part that a job timed.
	Time   time.Duration
	Answer string
	// Refusal says why a history to be checked was not read.
	Refusal string
	// Allocated is the bytes that a check allocated, on average.
	Allocated uint64
	Wins      []win

	cpu    time.Duration
	memory int64
	// levels has sop's answer for each level, and reason says why one is unknown.
	levels map[string]string
	reason string
	// exhibited counts the operations of the largest counterexample.
	exhibited int
}

// median repeats a measurement, but starts no new run after the budget is spent.
func median(runs int, budget time.Duration, measure func() (sample, error)) (sample, error) {
	var samples []sample
	for start := time.Now(); len(samples) == 0 || len(samples) < runs && time.Since(start) < budget; {
		s, err := measure()
		if err != nil {
			return s, err
		}
		samples = append(samples, s)
	}
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.Time, b.Time) })
	return samples[len(samples)/2], nil
}

// execute runs a command to its end and, unless interruptAfter is 0, interrupts
// it on the way. Exit statuses up to 2 are verdicts.
func execute(command *exec.Cmd, interruptAfter time.Duration) (sample, []byte, error) {
	var stdout, stderr bytes.Buffer
	command.Stdout, command.Stderr = &stdout, &stderr
	start := time.Now()
	if err := command.Start(); err != nil {
		return sample{}, nil, err
	}
	if interruptAfter > 0 {
		// The signal fails only if the process has ended, which its time then shows.
		defer time.AfterFunc(interruptAfter, func() { _ = command.Process.Signal(os.Interrupt) }).Stop()
	}
	err := command.Wait()
	elapsed, state := time.Since(start), command.ProcessState
	if code := state.ExitCode(); code < 0 || code > 2 || code > 0 && stdout.Len() == 0 {
		return sample{}, nil, fmt.Errorf("%s: %w\n%s", command, err, &stderr)
	}
	peak := state.SysUsage().(*syscall.Rusage).Maxrss
	if runtime.GOOS != "darwin" {
		peak *= 1024
	}
	return sample{Time: elapsed, cpu: state.UserTime() + state.SystemTime(), memory: peak}, stdout.Bytes(), nil
}

// spawn has a new process of this program do a job.
func spawn(j job) (sample, error) {
	self, err := os.Executable()
	if err != nil {
		return sample{}, err
	}
	encoded, err := json.Marshal(j)
	if err != nil {
		return sample{}, err
	}
	command := exec.Command(self)
	command.Env = append(os.Environ(), jobVariable+"="+string(encoded))
	s, output, err := execute(command, 0)
	if err != nil {
		return s, err
	}
	return s, json.Unmarshal(output, &s)
}

// runSop runs the command as a user would.
func (b *bench) runSop(c conformance.Case, interruptAfter time.Duration, flags ...string) (sample, error) {
	args := slices.Concat([]string{"--format", "json", c.File}, c.Flags, flags)
	s, output, err := execute(exec.Command(b.sop, args...), interruptAfter)
	if err != nil {
		return s, err
	}
	type answer struct {
		Valid          any `json:"valid?"`
		Reason         string
		Counterexample struct{ Ops []struct{} }
	}
	var v struct {
		answer
		Levels map[string]answer
	}
	if err := json.Unmarshal(output, &v); err != nil {
		return s, fmt.Errorf("the verdict on %s: %w", c.Name, err)
	}
	words := map[any]string{true: holds, false: violated, unknown: unknown}
	s.Answer, s.levels = words[v.Valid], map[string]string{}
	for name, l := range v.Levels {
		s.levels[name], s.reason = words[l.Valid], cmp.Or(s.reason, l.Reason)
		s.exhibited = max(s.exhibited, len(l.Counterexample.Ops))
	}
	return s, nil
}

func (b *bench) timeSop(c conformance.Case, flags ...string) (sample, error) {
	return median(b.runs, 4*time.Second, func() (sample, error) { return b.runSop(c, 0, flags...) })
}

// agree fails if both answers are definite and they differ.
func agree(name, got, want string) error {
	if got == holds && want == violated || got == violated && want == holds {
		return fmt.Errorf("%s: the answers differ: %s against %s", name, got, want)
	}
	return nil
}

func (s sample) decided() bool { return (s.Answer == holds || s.Answer == violated) && s.reason == "" }

func (s sample) took() string {
	if s.Time >= time.Second {
		return fmt.Sprintf("%.2f s", s.Time.Seconds())
	}
	return fmt.Sprintf("%.3g ms", s.Time.Seconds()*1000)
}

func (s sample) peak() string { return fmt.Sprintf("%.0f MB", float64(s.memory)/1e6) }

// marks shows the four default levels as the paper does.
func (s sample) marks() string {
	var marks string
	for _, name := range []string{linearizable, "sequential", "causal+", "eventual"} {
		marks += map[string]string{holds: "●", violated: "○", unknown: "?"}[s.levels[name]]
	}
	return marks
}

func ratio(a, b sample) float64  { return float64(a.Time) / float64(b.Time) }
func times(ratio float64) string { return fmt.Sprintf("%.1fx", ratio) }
