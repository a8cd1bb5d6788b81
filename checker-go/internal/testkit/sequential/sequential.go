// Package sequential builds small problems for tests of the evidence packages.
package sequential

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/verdict"
)

// Problem compiles operations that do not overlap, each as "process type f value".
// They get the indexes 0, 2, 4 and so on.
func Problem(t *testing.T, semantics verdict.Semantics, ops ...string) *problem.Problem {
	t.Helper()
	var edn strings.Builder
	for _, op := range ops {
		parts := strings.SplitN(op, " ", 4)
		for _, eventType := range []string{"invoke", parts[1]} {
			edn.WriteString("{:process " + parts[0] + " :type :" + eventType + " :f :" + parts[2] + " :value " + parts[3] + "}\n")
		}
	}
	h, err := history.Decode(t.Context(), strings.NewReader(edn.String()), history.ReadOptions{Keys: history.KeysSingle})
	require.NoError(t, err)
	p, err := problem.Compile(h, semantics)
	require.NoError(t, err)
	return p
}
