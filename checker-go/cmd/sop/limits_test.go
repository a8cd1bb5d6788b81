package main

import (
	"context"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
)

// stalled is a pipe whose writer has hung.
func stalled(t *testing.T) io.Reader {
	reader, writer := io.Pipe()
	t.Cleanup(func() { _ = writer.Close() })
	return io.MultiReader(strings.NewReader(freshRead), reader)
}

func assertUnknown(t *testing.T, o outcome, reason string) {
	t.Helper()
	assert.Equal(t, exitUnknown, o.status)
	assert.Equal(t, "unknown", o.at(t, "valid?"))
	assert.Equal(t, reason, o.at(t, "levels", "linearizable", "reason"))
	assert.NotEmpty(t, o.at(t, "levels", "linearizable", "advice"))
}

func TestTheTimeoutEndsAReadThatHasStalled(t *testing.T) {
	assertUnknown(t, runOn(t.Context(), stalled(t), "--timeout", "10ms", "--format", "json"), "timeout")
}

func TestTheMemoryLimitAppliesToReading(t *testing.T) {
	assertUnknown(t, runOn(t.Context(), stalled(t), "--max-memory", "1KiB", "--format", "json"), "memory")
}

func TestAnInterruptionGivesUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	assertUnknown(t, runOn(ctx, stalled(t), "--format", "json"), "interrupted")
}

func TestALimitLeavesAVerdictUnverified(t *testing.T) {
	for _, limit := range []string{"--timeout=10ms", "--max-memory=1KiB"} {
		o := runOn(t.Context(), stalled(t), "verify", limit, save(t, "history.edn", freshRead), "-")
		assert.Equal(t, exitUnknown, o.status, limit)
		assert.Contains(t, o.stderr, "nothing was verified", limit)
	}
}

func TestATimeoutOfZeroIsNoLimit(t *testing.T) {
	assert.Equal(t, exitHolds, run(freshRead, "--timeout", "0").status)
}

type panicking struct{}

func (panicking) Read([]byte) (int, error) { panic("a bug") }

func TestAPanicInAnotherGoroutineIsAnInternalError(t *testing.T) {
	o := runOn(t.Context(), panicking{})
	assert.Equal(t, exitInternal, o.status)
	assert.Contains(t, o.stderr, "a bug")
	assert.Empty(t, o.stdout)
}
