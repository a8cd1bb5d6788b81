package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"
	"runtime/metrics"
	"time"

	"sop.example/sop/checker-go/internal/testkit/conformance"
	"sop.example/sop/checker-go/internal/testkit/reference"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// jobVariable holds the job of a child process.
const jobVariable = "SOP_BENCH_JOB"

// porcupineMemory is where Porcupine is stopped, before the machine suffers.
const porcupineMemory = 4 << 30

type task uint8

const (
	generate task = iota
	// These five time only their own step.
	read
	checkWithSop
	checkWithPorcupine
	kvWithStepFunction
	kvWithPorcupine
	// ednAndPorcupine is timed as a whole process.
	ednAndPorcupine
	// findWins times each of its levels.
	findWins
)

type job struct {
	Task     task
	Case     conformance.Case
	Config   simulate.Config
	Levels   []string
	Runs     int
	Patience time.Duration
}

func serve(encoded string) error {
	var j job
	if err := json.Unmarshal([]byte(encoded), &j); err != nil {
		return err
	}
	s, err := j.do()
	if err != nil {
		return err
	}
	return reply(s)
}

func reply(s sample) error {
	fields := map[string]any{"Answer": s.Answer, "Refusal": s.Refusal, "Allocated": s.Allocated, "Wins": s.Wins}
	if s.Time > 0 {
		fields["Time"] = s.Time
	}
	return json.NewEncoder(os.Stdout).Encode(fields)
}

func (j job) do() (sample, error) {
	switch j.Task {
	case generate:
		return sample{}, writeHistory(j.Case.File, j.Config)
	case ednAndPorcupine:
		h, err := readWithLibrary(j.Case.File)
		if err != nil {
			return sample{}, err
		}
		return sample{Answer: reference.New(h, verdict.Semantics{}).Porcupine()(j.Patience).String()}, nil
	}

	start := time.Now()
	trial, err := j.Case.Load(context.Background())
	if j.Task == read {
		return sample{Time: time.Since(start)}, err
	} else if err != nil {
		return sample{Refusal: err.Error()}, nil //nolint:nilerr // the refusal is the answer
	}
	switch j.Task {
	case findWins:
		return j.findWins(trial)
	case checkWithSop:
		return j.repeat(func() (verdict.Validity, error) { return j.checkWithSop(trial) })
	case kvWithStepFunction:
		return j.repeat(j.kvWithStepFunction(trial.History))
	case kvWithPorcupine:
		return j.repeat(j.kvWithPorcupine(trial.History))
	}
	porcupine := reference.New(trial.History, trial.Semantics).Porcupine()
	go guardMemory(time.Now())
	return j.repeat(func() (verdict.Validity, error) { return porcupine(j.Patience), nil })
}

func (j job) checkWithSop(trial conformance.Trial) (verdict.Validity, error) {
	ctx, cancel := context.WithTimeout(context.Background(), j.Patience)
	defer cancel()
	v, err := sop.Check(ctx, trial.History, sop.Options{Levels: []string{linearizable}, Semantics: trial.Semantics})
	if err != nil {
		return verdict.Unknown, err
	}
	return v.Valid, nil
}

// repeat times a check warm, as Go's benchmarks do: the first runs on a small
// history would measure page faults. A slow check is run only once.
func (j job) repeat(check func() (verdict.Validity, error)) (sample, error) {
	var runs uint64
	once := func() (sample, error) {
		runs++
		start := time.Now()
		answer, err := check()
		return sample{Time: time.Since(start), Answer: answer.String()}, err
	}
	before := allocated()
	s, err := once()
	if err == nil && s.Time <= time.Second && j.Runs > 1 {
		const briefly = 100 * time.Millisecond
		s, err = median(math.MaxInt, min(time.Second, max(briefly, time.Duration(j.Runs)*s.Time)), once)
	}
	s.Allocated = (allocated() - before) / runs
	return s, err
}

func allocated() uint64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return stats.TotalAlloc
}

// writeHistory leaves no half of a file for a later run to take for a whole one.
func writeHistory(path string, config simulate.Config) error {
	file, err := os.Create(path + ".part")
	if err != nil {
		return err
	}
	if err := errors.Join(simulate.Run(config).WriteEDN(file), file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

func guardMemory(start time.Time) {
	heap := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	for range time.Tick(50 * time.Millisecond) {
		if metrics.Read(heap); heap[0].Value.Uint64() > porcupineMemory {
			if err := reply(sample{Time: time.Since(start), Answer: "out of memory"}); err != nil {
				fmt.Fprintln(os.Stderr, err)
			}
			os.Exit(0)
		}
	}
}
