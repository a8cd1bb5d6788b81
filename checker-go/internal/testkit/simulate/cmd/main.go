// Command cmd writes the history of a simulated store to standard output, as EDN.
//
//	go run ./checker-go/internal/testkit/simulate/cmd --store causal --keys 5 --values 10 | sop
package main

import (
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/pflag"

	"sop.example/sop/checker-go/internal/testkit/random"
	"sop.example/sop/checker-go/internal/testkit/simulate"
	"sop.example/sop/checker-go/verdict"
)

func main() {
	config, err := parseFlags()
	if err == nil {
		err = simulate.Run(config).WriteEDN(os.Stdout)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "simulate:", err)
		os.Exit(1)
	}
}

func parseFlags() (simulate.Config, error) {
	var c simulate.Config
	pflag.StringVar((*string)(&c.Store), "store", string(simulate.OneCopy), fmt.Sprint("one of ", simulate.Stores()))
	pflag.StringVar(&c.Model, "model", "register", fmt.Sprint("one of ", random.Types()))
	pflag.StringVar((*string)(&c.Fault), "fault", "", "halfway through, one update is lost or repeated")
	pflag.Uint64Var(&c.Seed, "seed", 0, "the same seed and flags give the same history")
	pflag.IntVar(&c.Operations, "operations", 5000, "number of operations")
	pflag.IntVar(&c.Clients, "clients", 10, "number of concurrent clients")
	pflag.IntVar(&c.Keys, "keys", 1, "number of keys")
	pflag.IntVar(&c.Replicas, "replicas", 5, "number of replicas of a causal or roaming store")
	pflag.IntVar(&c.Values, "values", 0, "number of different values; 0 makes each new")
	pflag.IntVar(&c.Mix.Reads, "reads", 0, "weight of reads, dequeues or releases (default: the model's own mix)")
	pflag.IntVar(&c.Mix.Writes, "writes", 0, "weight of writes, adds, appends, enqueues or acquires")
	pflag.IntVar(&c.Mix.CAS, "cas", 0, "weight of CAS operations")
	pflag.IntVar(&c.Mix.Removes, "removes", 0, "weight of deletes, removes, negative adds or puts")
	pflag.DurationVar(&c.Lag, "lag", 0, "mean delay of replication (default 20ms)")
	pflag.Float64Var(&c.Timeouts, "timeouts", 0, "share of operations that time out")
	pflag.BoolVar(&c.Tags, "tags", false, "tag each update")
	pflag.BoolVar(&c.Observed, "observed", false, "a CAS that misses reports what it saw")
	pflag.BoolVar(&c.FinalReads, "final-reads", false, "settle, then read or drain each key from each client")
	pflag.BoolVar(&c.StaleRead, "stale-read", false, "end with a stale read")
	resolve := pflag.String("resolve", "lww", "lww, siblings or max")
	pflag.Parse()

	switch {
	case !slices.Contains(simulate.Stores(), c.Store):
		return c, fmt.Errorf("--store must be one of %v", simulate.Stores())
	case !slices.Contains(random.Types(), c.Model):
		return c, fmt.Errorf("--model must be one of %v", random.Types())
	case !slices.Contains([]simulate.Fault{"", simulate.LostUpdate, simulate.RepeatedUpdate}, c.Fault):
		return c, errors.New("--fault must be lost or repeated")
	case c.Mix.CAS > 0 && c.Model != "register":
		return c, errors.New("--cas is for registers")
	case min(c.Clients, c.Keys, c.Replicas, c.Values, c.Mix.Reads, c.Mix.Writes, c.Mix.CAS, c.Mix.Removes) < 0:
		return c, errors.New("counts and weights must not be negative")
	case c.StaleRead && c.Values == 1 && c.Model == "register":
		return c, errors.New("--stale-read needs more than one value")
	}
	for _, c.Resolve = range []verdict.Resolution{verdict.LastWriterWins, verdict.Siblings, verdict.Max} {
		if c.Resolve.String() == *resolve {
			return c, nil
		}
	}
	return c, errors.New("--resolve must be lww, siblings or max")
}
