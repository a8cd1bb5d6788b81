package terse

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
)

// InTurn reads operations that ran one at a time, such as "0 add 7; 1 read #{7}; 2 add 8 info".
func InTurn(t *testing.T, model, ops string) *history.History {
	t.Helper()
	var edn strings.Builder
	for op := range strings.SplitSeq(ops, "; ") {
		fields, outcome := strings.SplitN(op+" ", " ", 3), "ok"
		f, isFinal := strings.CutPrefix(fields[1], "final-")
		result := strings.TrimSpace(fields[2])
		for _, other := range []string{"info", "fail"} {
			if rest, has := strings.CutSuffix(result, " "+other); has {
				result, outcome = rest, other
			}
		}
		argument := result
		if f == "read" || f == "get" || f == "dequeue" || f == "drain" {
			argument = "nil"
		}
		fmt.Fprintf(&edn, "{:type :invoke, :process %s, :f :%s, :value %s, :final? %t}\n", fields[0], f, argument, isFinal)
		fmt.Fprintf(&edn, "{:type :%s, :process %s, :f :%s, :value %s}\n", outcome, fields[0], f, result)
	}
	h, err := history.Decode(t.Context(), strings.NewReader(edn.String()), history.ReadOptions{Model: model})
	require.NoError(t, err)
	return h
}
