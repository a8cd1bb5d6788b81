package main

import "sop.example/sop/checker-go/internal/testkit/simulate"

// A row is a simulated history, and the answer that its store must get.
type row struct {
	name   string
	config simulate.Config
	level  string
}

func (r row) expected() string {
	if r.config.StaleRead {
		return violated
	}
	return holds
}

const linearizable = "linearizable"

// ordinaryRows are within Porcupine's reach.
var ordinaryRows = []row{
	{"1k-5-values", simulate.Config{Operations: 1000, Values: 5}, linearizable},
	{"10k-5-values", simulate.Config{Operations: 10_000, Values: 5}, linearizable},
	{"10k-unique", simulate.Config{Operations: 10_000}, linearizable},
	{"10k-5-values-stale", simulate.Config{Operations: 10_000, Clients: 5, Values: 5, StaleRead: true}, linearizable},
	{"10k-unique-stale", simulate.Config{Operations: 10_000, Clients: 5, StaleRead: true}, linearizable},
	{"2k-5-values-1pc-timeouts", simulate.Config{Operations: 2000, Clients: 5, Values: 5, Timeouts: 0.01}, linearizable},
	{"100k-5-values-100-keys", simulate.Config{Operations: 100_000, Values: 5, Keys: 100}, linearizable},
	{"100k-unique-100-keys", simulate.Config{Operations: 100_000, Keys: 100}, linearizable},
}

var hardRows = []row{
	{"100k-5-values-5-clients", simulate.Config{Operations: 100_000, Values: 5, Clients: 5}, linearizable},
	{"5k-5-values-20-clients", simulate.Config{Operations: 5000, Values: 5, Clients: 20}, linearizable},
	{"5k-5-values-50-clients", simulate.Config{Operations: 5000, Values: 5, Clients: 50}, linearizable},
	{"20k-unique-50-clients", simulate.Config{Operations: 20_000, Clients: 50}, linearizable},
	{"5k-5-values-2pc-timeouts-stale", simulate.Config{Operations: 5000, Values: 5, Timeouts: 0.02, StaleRead: true}, linearizable},
	{"20k-unique-10pc-timeouts-stale", simulate.Config{Operations: 20_000, Timeouts: 0.1, StaleRead: true}, linearizable},
	{"5k-5-values-10pc-timeouts", simulate.Config{Operations: 5000, Values: 5, Timeouts: 0.1}, linearizable},
	{"20k-10-values-5-keys-lagging", simulate.Config{Store: simulate.Lagging, Operations: 20_000, Values: 10, Keys: 5}, "sequential"},
	{"20k-10-values-5-keys-causal", simulate.Config{Store: simulate.Causal, Operations: 20_000, Values: 10, Keys: 5}, "causal+"},
	{"100k-unique-2pc-timeouts-causal", simulate.Config{Store: simulate.Causal, Operations: 100_000, Keys: 5, Timeouts: 0.02}, "causal+"},
}

// scaleRows pairs a million operations with ten million.
var scaleRows = [][2]row{
	{
		{"1m-unique-one-copy", simulate.Config{Operations: 1_000_000, Keys: 5}, linearizable},
		{"10m-unique-one-copy", simulate.Config{Operations: 10_000_000, Keys: 5}, linearizable},
	},
	{
		{"1m-unique-causal", simulate.Config{Store: simulate.Causal, Operations: 1_000_000, Keys: 5}, "causal+"},
		{"10m-unique-causal", simulate.Config{Store: simulate.Causal, Operations: 10_000_000, Keys: 5}, "causal+"},
	},
}

// openRow is a search that sop does not finish, on which its limits are tried.
var openRow = row{"20k-5-values-5-clients-causal", simulate.Config{Store: simulate.Causal, Seed: 327, Operations: 20_000, Values: 5, Clients: 5, Keys: 5}, "sequential"}
