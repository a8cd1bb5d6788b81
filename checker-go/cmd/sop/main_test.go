package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// asCommand makes the test binary act as sop, for tests that need a process.
const asCommand = "SOP_TEST_AS_COMMAND"

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	for _, name := range []string{"COLUMNS", "NO_COLOR", "TERM"} {
		_ = os.Unsetenv(name)
	}
	os.Exit(m.Run())
}

var (
	freshRead = sequence("0 :write 1", "1 :read 1")
	staleRead = sequence("0 :write 1", "0 :write 2", "1 :read 1")
	// Process 2 sees the reply to a message, and then not the message.
	causalGap = sequence("0 :write [:x 1]", "1 :read [:x 1]", "1 :write [:y 1]", "2 :read [:y 1]", "2 :read [:x nil]")
)

// sequence writes a history of operations that do not overlap, with a second
// between events. Each is "process f value", and then any other fields.
func sequence(ops ...string) string {
	var edn strings.Builder
	for i, op := range ops {
		parts := strings.SplitN(op, " ", 3)
		for j, eventType := range []string{"invoke", "ok"} {
			fmt.Fprintf(&edn, "{:time %d, :process %s, :type :%s, :f %s, :value %s}\n", (2*i+j)*1e9, parts[0], eventType, parts[1], parts[2])
		}
	}
	return edn.String()
}

type outcome struct {
	status         int
	stdout, stderr string
}

func runOn(ctx context.Context, stdin io.Reader, args ...string) outcome {
	var stdout, stderr strings.Builder
	a := &app{stdin: stdin, stdout: &stdout, stderr: &stderr}
	// With nil, cobra would read the test's own arguments.
	status := a.run(ctx, append([]string{}, args...))
	return outcome{status, stdout.String(), stderr.String()}
}

func run(stdin string, args ...string) outcome {
	return runOn(context.Background(), strings.NewReader(stdin), args...)
}

// at returns the part of a JSON output that lies under these keys.
func (o outcome) at(t *testing.T, keys ...string) any {
	t.Helper()
	var part any
	require.NoError(t, json.Unmarshal([]byte(o.stdout), &part), o.stderr)
	for _, key := range keys {
		require.Contains(t, part, key)
		part = part.(map[string]any)[key]
	}
	return part
}

func save(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func load(t *testing.T, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(content)
}
