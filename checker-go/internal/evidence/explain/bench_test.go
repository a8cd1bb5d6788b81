package explain

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/problem"
	"sop.example/sop/checker-go/internal/search"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// BenchmarkEvidence times all of a counterexample, and the check of its proof alone,
// on files of SOP_CORPUS.
func BenchmarkEvidence(b *testing.B) {
	if os.Getenv("SOP_CORPUS") == "" {
		b.Skip("SOP_CORPUS is not set")
	}
	for _, row := range []string{
		"histories/paper/etcd-stale linearizable", "histories/paper/etcd-txn sequential", "histories/paper/zookeeper-atoms linearizable",
		"histories/paper/zookeeper-local linearizable", "histories/paper/rabbitmq-p2p causal+",
		"histories/ratis/3.2.2-stale-reads consistent-prefix", "hard/every-cas-succeeds causal",
	} {
		file, name, _ := strings.Cut(row, " ")
		b.Run(filepath.Base(file), func(b *testing.B) {
			v := violationIn(b, filepath.Join(os.Getenv("SOP_CORPUS"), file+".edn"), level.MustParse(name))
			c, err := Counterexample(b.Context(), v, limit.Memory(0))
			require.NoError(b, err)
			b.Run("all", func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					_, _ = Counterexample(b.Context(), v, limit.Memory(0))
				}
			})
			b.Run("replay", func(b *testing.B) {
				for b.Loop() {
					_, _ = v.replay(b.Context(), c)
				}
			})
		})
	}
}

func violationIn(b *testing.B, path string, l level.Level) Violation {
	b.Helper()
	h, err := history.Open(b.Context(), path, history.ReadOptions{})
	require.NoError(b, err)
	p, err := problem.Compile(h, verdict.Semantics{})
	require.NoError(b, err)
	var result search.Result
	for task, round := search.NewTask(p, l), 0; !result.Decided(); round++ {
		result = task.Attempt(limit.Effort{Context: b.Context(), Round: round, Memory: limit.Memory(0)})
	}
	require.Equal(b, verdict.Violated, result.Valid)
	return Violation{Level: l, Refuted: l, Whole: p, Part: result.Part, Suspects: result.Suspects, Round: result.Round}
}
