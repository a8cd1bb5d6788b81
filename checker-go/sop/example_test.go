package sop_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"strings"
	"sync"
	"time"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/sop"
)

// Four clients share a sync.Map, which is linearizable.
func Example() {
	var store sync.Map
	recorder := sop.NewRecorder()

	var clients sync.WaitGroup
	for client := range 4 {
		clients.Go(func() {
			for i := range 100 {
				value := client*100 + i
				write := recorder.Write(client, "x", value)
				store.Store("x", value)
				write.OK()

				read := recorder.Read(client, "x")
				seen, _ := store.Load("x")
				read.Observed(seen)
			}
		})
	}
	clients.Wait()

	h, err := recorder.History()
	if err != nil {
		log.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	v, err := sop.Check(ctx, h, sop.Options{})
	cancel()
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Required, v.Valid)
	// Output: linearizable holds
}

// A replica lags: its reader gets 1 after 2 was acknowledged.
func ExampleCheck() {
	recorder := sop.NewRecorder()
	recorder.Write("writer", "x", 1).OK()
	recorder.Write("writer", "x", 2).OK()
	recorder.Read("reader", "x").Observed(1)

	h, err := recorder.History()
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
	fmt.Println(v.Level("linearizable").Counterexample.Anomaly)
	// Output:
	// linearizable violated
	// sequential holds
	// causal+ holds
	// eventual holds
	// stale-read
}

// A write that timed out may take effect long after.
func ExampleOp_Indeterminate() {
	recorder := sop.NewRecorder()
	recorder.Write(0, "x", 1).Indeterminate()
	recorder.Read(1, "x").Observed(nil)
	recorder.Read(1, "x").Observed(1)

	h, err := recorder.History()
	if err != nil {
		log.Fatal(err)
	}
	v, err := sop.Check(context.Background(), h, sop.Options{Levels: []string{"linearizable"}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(v.Valid)
	// Output: holds
}

// A Jepsen history, checked and printed as the sop command would.
func ExampleWriteVerdict() {
	h, err := history.Decode(context.Background(), strings.NewReader(`
		{:process 0, :type :invoke, :f :write, :value 1}
		{:process 0, :type :ok,     :f :write, :value 1}
		{:process 1, :type :invoke, :f :read,  :value nil}
		{:process 1, :type :ok,     :f :read,  :value 1}`), history.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	v, err := sop.Check(context.Background(), h, sop.Options{Levels: []string{"linearizable"}, Witness: true})
	if err != nil {
		log.Fatal(err)
	}
	if err := sop.WriteVerdict(os.Stdout, h, v, sop.Output{Format: sop.EDN}); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {:valid? true
	//  :required :linearizable
	//  :strongest [:linearizable]
	//  :levels
	//  {:linearizable
	//   {:valid? true
	//    :witness
	//    {:order [0 2]}}}
	//  :warnings []
	//  :stats {:operations 2, :processes 2, :keys 1, :indeterminate 0, :left-out 0}
	//  :options {:model :register, :keys :auto, :initial "nil", :nil-reads :strict, :tags :use, :resolve :lww}
	//  :format-version 1}
}
