//go:build unix

package main

import (
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
	"unicode/utf8"

	"github.com/creack/pty"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// startOnTerminal runs sop as a process whose output goes to a terminal.
func startOnTerminal(t *testing.T, stdin io.Reader, columns uint16, env ...string) (*exec.Cmd, *os.File) {
	t.Helper()
	command := exec.CommandContext(t.Context(), os.Args[0])
	command.Env = append(append(os.Environ(), asCommand+"=1"), env...)
	command.Stdin = stdin
	screen, err := pty.StartWithAttrs(command, &pty.Winsize{Cols: columns, Rows: 24}, nil)
	require.NoError(t, err)
	t.Cleanup(func() { _ = screen.Close() })
	return command, screen
}

// finish returns the rest of the screen and the exit status.
func finish(command *exec.Cmd, screen io.Reader) (string, int) {
	// On Linux, a terminal that the process has left gives an error, not an end.
	shown, _ := io.ReadAll(screen)
	_ = command.Wait()
	return string(shown), command.ProcessState.ExitCode()
}

func TestATerminalGetsTextInColour(t *testing.T) {
	shown, status := finish(startOnTerminal(t, strings.NewReader(staleRead), 80))
	assert.Equal(t, exitViolated, status)
	assert.Contains(t, shown, "\x1b[31m  ✗ linearizable")
}

func TestATerminalsWidthAndWishForNoColourAreHonoured(t *testing.T) {
	for _, env := range []string{"NO_COLOR=1", "TERM=dumb"} {
		shown, _ := finish(startOnTerminal(t, strings.NewReader(causalGap), 44, env))
		assert.Contains(t, shown, "✗ linearizable")
		assert.NotContains(t, shown, "\x1b")
		for line := range strings.SplitSeq(shown, "\r\n") {
			assert.LessOrEqual(t, utf8.RuneCountInString(line), 44, line)
		}
	}
}

func TestALongWaitShowsProgressAndCtrlCStillGivesAVerdict(t *testing.T) {
	silent, writer, err := os.Pipe()
	require.NoError(t, err)
	t.Cleanup(func() { _, _ = silent.Close(), writer.Close() })
	command, screen := startOnTerminal(t, silent, 80)

	var progress []byte
	for !strings.Contains(string(progress), "reading the history") {
		chunk := make([]byte, 256)
		n, err := screen.Read(chunk)
		require.NoError(t, err)
		progress = append(progress, chunk[:n]...)
	}
	require.NoError(t, command.Process.Signal(os.Interrupt))

	shown, status := finish(command, screen)
	assert.Equal(t, exitUnknown, status)
	assert.Contains(t, shown[strings.LastIndex(shown, eraseLine):], "unknown: interrupted")
}
