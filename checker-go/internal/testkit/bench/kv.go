package main

import (
	"cmp"
	"fmt"
	"hash/maphash"
	"path/filepath"
	"slices"

	"github.com/anishathalye/porcupine"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/testkit/conformance"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func (b *bench) keyValue() error {
	b.section("Porcupine's kv files, linearizability, in memory: time, bytes allocated, peak of the process. "+
		"Targets, in the geometric mean: the built-in model 5x; a user's step function 1x, and less memory.",
		"row", "answer", "built-in", "step function", "Porcupine", "built-in ratio", "step ratio")
	files, err := filepath.Glob(filepath.Join(b.corpus, "models", "porcupine", "*.txt"))
	if err != nil || b.corpus == "" {
		return err
	}
	var builtIn, stepped []race
	for _, file := range files {
		name := "kv/" + filepath.Base(file)
		if !b.wants(name) {
			continue
		}
		var samples [3]sample
		for i, task := range []task{checkWithSop, kvWithStepFunction, kvWithPorcupine} {
			j := job{Task: task, Case: conformance.Case{File: file}, Runs: b.runs, Patience: b.patience}
			if samples[i], err = spawnWithPeak(j); err != nil || samples[i].Refusal != "" {
				return cmp.Or(err, fmt.Errorf("%s: %s", name, samples[i].Refusal))
			}
			if err := agree(name, samples[i].Answer, samples[0].Answer); err != nil {
				return err
			}
		}
		first, second := race{name, samples[0], samples[2]}, race{name, samples[1], samples[2]}
		builtIn, stepped = append(builtIn, first), append(stepped, second)
		b.line(name, samples[0].Answer, samples[0].cost(), samples[1].cost(), samples[2].cost(), first.gainInWords(), second.gainInWords())
	}
	if len(builtIn) == 0 {
		return nil
	}
	decided := !slices.ContainsFunc(slices.Concat(builtIn, stepped), func(r race) bool { return !r.ours.decided() })
	builtInGain, stepGain := geometricMean(builtIn, race.gain), geometricMean(stepped, race.gain)
	allocated := geometricMean(stepped, func(r race) float64 { return float64(r.theirs.Allocated) / float64(r.ours.Allocated) })
	peak := geometricMean(stepped, func(r race) float64 { return float64(r.theirs.memory) / float64(r.ours.memory) })
	b.line("time", "", "", "", "", times(builtInGain)+" "+b.target("kv/built-in", decided && builtInGain >= 5),
		times(stepGain)+" "+b.target("kv/step-function", decided && stepGain >= 1))
	b.line("allocated, peak", "", "", "", "", "", times(allocated)+", "+times(peak)+" "+b.target("kv/memory", min(allocated, peak) > 1))
	return nil
}

// spawnWithPeak takes the peak memory from a process that does the job only once.
func spawnWithPeak(j job) (sample, error) {
	s, err := spawn(j)
	if j.Runs > 1 && err == nil {
		j.Runs = 1
		var once sample
		once, err = spawn(j)
		s.memory = once.memory
	}
	return s, err
}

func (s sample) cost() string {
	return fmt.Sprintf("%s, %.3g MB, %s", s.took(), float64(s.Allocated)/1e6, s.peak())
}

type kvInput struct {
	kind       history.Kind
	key, value string
}

// kvStep is the one step function that both checkers get.
func kvStep(state string, input kvInput, output string) (bool, string) {
	switch input.kind {
	case history.Read:
		return output == state, state
	case history.Write:
		return true, input.value
	default:
		return true, state + input.value
	}
}

// kvOperations takes every operation for acknowledged, as those of the files are.
func kvOperations(h *history.History) (operations []sop.Operation[kvInput, string]) {
	text := func(v history.Value) string {
		s, _ := h.Values.Text(v)
		return s
	}
	for _, op := range h.Ops {
		operations = append(operations, sop.Operation[kvInput, string]{
			ClientID: int(op.Process), Call: int64(op.Start), Return: int64(op.End),
			Input: kvInput{op.Kind, text(h.Keys[op.Key]), text(op.Wrote)}, Output: text(op.Read),
		})
	}
	return operations
}

// kvWithStepFunction gives sop no more than Porcupine gets: it does not say which operations only read.
func (j job) kvWithStepFunction(h *history.History) func() (verdict.Validity, error) {
	operations := kvOperations(h)
	model := sop.Model[string, kvInput, string]{
		Init: func() string { return "" }, Step: kvStep, Partition: func(input kvInput) any { return input.key },
	}
	return func() (verdict.Validity, error) {
		h, err := model.History(operations)
		if err != nil {
			return verdict.Unknown, err
		}
		return j.checkWithSop(conformance.Trial{History: h})
	}
}

func (j job) kvWithPorcupine(h *history.History) func() (verdict.Validity, error) {
	var operations []porcupine.Operation
	for _, op := range kvOperations(h) {
		operations = append(operations, porcupine.Operation{Input: op.Input, Output: op.Output, Call: op.Call, Return: op.Return})
	}
	seed := maphash.MakeSeed()
	model := porcupine.Model{
		Partition: partitionByKey,
		Init:      func() any { return "" },
		Hash:      func(state any) uint64 { return maphash.String(seed, state.(string)) },
		Step: func(state, input, output any) (bool, any) {
			ok, next := kvStep(state.(string), input.(kvInput), output.(string))
			if input.(kvInput).kind == history.Read {
				return ok, state // It is boxed already.
			}
			return ok, next
		},
	}
	answers := map[porcupine.CheckResult]verdict.Validity{porcupine.Ok: verdict.Holds, porcupine.Illegal: verdict.Violated, porcupine.Unknown: verdict.Unknown}
	return func() (verdict.Validity, error) {
		return answers[porcupine.CheckOperationsTimeout(model, operations, j.Patience)], nil
	}
}

func partitionByKey(operations []porcupine.Operation) (parts [][]porcupine.Operation) {
	places := map[string]int{}
	for _, op := range operations {
		key := op.Input.(kvInput).key
		if _, known := places[key]; !known {
			places[key], parts = len(parts), append(parts, nil)
		}
		parts[places[key]] = append(parts[places[key]], op)
	}
	return parts
}
