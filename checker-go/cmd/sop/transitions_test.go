package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestTableIsCheckedAndVerifiedWithItsTransitions(t *testing.T) {
	door := save(t, "door.edn", `{:initial 0 :transitions [{:f :open :value nil :steps [[0 1]]} {:f :shut :value nil :steps [[1 0]]}]}`)
	history := save(t, "history.edn", sequence("0 :open nil", "0 :open nil", "1 :shut nil"))

	checked := run("", "--model", "table", "--transitions", door, "--witness", "--format", "json", history)
	assert.Equal(t, false, checked.at(t, "valid?"))
	assert.Equal(t, true, checked.at(t, "levels", "sequential", "valid?"))
	assert.Zero(t, run(checked.stdout, "verify", "--transitions", door, history, "-").status)

	assert.Contains(t, run(checked.stdout, "verify", history, "-").stderr, "needs --transitions FILE")
	assert.Contains(t, run("", "--model", "table", history).stderr, "needs --transitions FILE")
	assert.Contains(t, run("", "--transitions", door, history).stderr, "only for --model table")
	assert.Contains(t, run("", "--model", "table", "--transitions", history, history).stderr, "more than one value")
}

func TestATableMayNameItsStates(t *testing.T) {
	door := save(t, "door.edn", `{:initial 0 :states [:closed :ajar] :transitions [{:f :open :value nil :steps [[0 1]]}]}`)
	assert.Contains(t, run(sequence("0 :open nil", "0 :open nil"), "--model", "table", "--transitions", door).stdout, ":ajar")
}
