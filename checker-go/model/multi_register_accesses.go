package model

import (
	"iter"

	"sop.example/sop/checker-go/history"
)

// Reads yields each register that the transaction read before writing it, with its value.
// It and Writes let a proof speak of one register at a time.
func (t *transaction) Reads() iter.Seq2[history.Value, history.Value] {
	return func(yield func(key, value history.Value) bool) {
		for _, read := range t.reads {
			if !yield(read.key, read.value) {
				return
			}
		}
	}
}

// Writes returns what the transaction leaves in a register, if it writes there.
func (t *transaction) Writes(key history.Value) (value history.Value, writes bool) {
	for _, write := range t.writes {
		if write.key == key {
			value, writes = write.value, true
		}
	}
	return value, writes
}
