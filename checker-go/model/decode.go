package model

import (
	"fmt"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
)

// valueOf returns a read's result, or an update's argument.
func valueOf(op *history.Op) history.Value {
	if op.Kind.Reads() {
		return op.Read
	}
	return op.Wrote
}

// decodeElements reads an update of one element, or a read of a collection.
func decodeElements(h *history.History, op *history.Op) (Op, error) {
	if op.Kind != history.Read || op.Read == history.Nil {
		return Op{Element: valueOf(op)}, nil
	}
	elements, ok := h.Values.Elements(op.Read)
	if !ok {
		return Op{}, isNot(h, op.Read, "a collection")
	}
	return Op{Elements: elements}, nil
}

// decodeSequence is decodeElements for a type in which order counts.
func decodeSequence(h *history.History, op *history.Op) (Op, error) {
	decoded, err := decodeElements(h, op)
	if len(decoded.Elements) > 1 && h.Values.EDN(op.Read)[0] == '#' {
		return Op{}, isNot(h, op.Read, "a sequence: a set has no order")
	}
	return decoded, err
}

func isNot(h *history.History, v history.Value, expected string) error {
	return fmt.Errorf("%s is not %s", syntax.Excerpt([]byte(h.Values.EDN(v))), expected)
}

// pop removes the last item of a stack, and returns it.
func pop[T any](stack *[]T) T {
	last := (*stack)[len(*stack)-1]
	*stack = (*stack)[:len(*stack)-1]
	return last
}
