package sop_test

import (
	"context"
	"fmt"
	"log"

	"sop.example/sop/checker-go/sop"
)

type kvInput struct{ op, key, value string }

// A Porcupine test of a key-value store, moved over.
func ExampleModel() {
	kv := sop.Model[string, kvInput, string]{
		Init:      func() string { return "" },
		Partition: func(in kvInput) any { return in.key },
		Step: func(state string, in kvInput, out string) (bool, string) {
			switch in.op {
			case "get":
				return out == state, state
			case "put":
				return true, in.value
			default:
				return true, state + in.value
			}
		},
	}
	operations := []sop.Operation[kvInput, string]{
		{ClientID: 0, Input: kvInput{"put", "x", "a"}, Call: 0, Return: 10},
		{ClientID: 0, Input: kvInput{"append", "x", "b"}, Call: 20, Return: 30},
		{ClientID: 1, Input: kvInput{"get", "x", ""}, Output: "a", Call: 40, Return: 50},
	}

	h, err := kv.History(operations)
	if err != nil {
		log.Fatal(err)
	}
	v, err := sop.Check(context.Background(), h, sop.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, level := range v.Levels {
		fmt.Println(level.Name, level.Valid)
	}
	// Output:
	// linearizable violated
	// sequential holds
}

// A cache may drop its entry at any time, but must not bring it back.
func ExampleModel_nondeterministic() {
	const missing = 0
	cache := sop.Model[int, int, int]{
		Init: func() int { return missing },
		// An input other than 0 is stored. An input of 0 is a lookup.
		Steps: func(state, in, out int) []int {
			switch {
			case in != 0:
				return []int{in, missing}
			case out == state:
				return []int{state, missing}
			default:
				return nil
			}
		},
	}
	operations := []sop.Operation[int, int]{
		{Input: 7, Call: 0, Return: 1},
		{Output: missing, Call: 2, Return: 3},
		{Output: 7, Call: 4, Return: 5},
	}
	for _, count := range []int{2, 3} {
		h, err := cache.History(operations[:count])
		if err != nil {
			log.Fatal(err)
		}
		v, err := sop.Check(context.Background(), h, sop.Options{})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(count, "operations:", v.Valid)
	}
	// Output:
	// 2 operations: holds
	// 3 operations: violated
}

// A set, with times from the caller's own clock. The read misses a finished add.
func ExampleRecorder_Between() {
	var recorder sop.Recorder
	recorder.Between(0, 10).Add("a", "members", 1).OK()
	recorder.Between(5, 15).Add("b", "members", 2).OK()
	recorder.Between(20, 30).Read("a", "members").Observed([]int{1})

	h, err := recorder.History()
	if err != nil {
		log.Fatal(err)
	}
	v, err := sop.Check(context.Background(), h, sop.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Options.Model, v.Valid, v.Strongest)
	// Output: set violated [sequential]
}
