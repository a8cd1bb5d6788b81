// Command sop says which consistency levels hold on a history.
// Run sop --help for its flags.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"strings"
	"syscall"
	"time"

	"sop.example/sop/checker-go/cmd/sop/internal/heap"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// The exit statuses are Jepsen's. Of several, the greatest is the worst.
const (
	exitHolds    = 0
	exitViolated = 1
	exitUnknown  = 2
	exitRefused  = 254
	exitInternal = 255
)

func main() {
	// What no recover can catch, such as a stack overflow, would exit with 2
	// and pass for an unknown verdict. This makes it abort instead.
	debug.SetTraceback("crash")
	heap.Tune()
	a := &app{stdin: os.Stdin, stdout: os.Stdout, stderr: os.Stderr}
	os.Exit(a.run(untilInterrupted(), os.Args[1:]))
}

// untilInterrupted returns a context that the first Ctrl-C cancels, so that
// what is decided gets printed. The second ends the process at once.
func untilInterrupted() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	// Listening takes two threads, which a short check is better without.
	time.AfterFunc(20*time.Millisecond, func() {
		signals := make(chan os.Signal, 1)
		signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
		<-signals
		signal.Stop(signals)
		cancel()
	})
	return ctx
}

// An app is one run of the command.
type app struct {
	stdin          io.Reader
	stdout, stderr io.Writer
	flags
	status int
}

func (a *app) run(ctx context.Context, args []string) int {
	a.fail(guard(func() error {
		command := a.command()
		command.SetArgs(args)
		return command.ExecuteContext(ctx)
	}))
	return a.status
}

// guard turns a panic in work into an internal error.
func guard(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("%w: panic: %v\n%s", sop.ErrInternal, cause, strings.ReplaceAll(string(debug.Stack()), "\t", "    "))
		}
	}()
	return work()
}

// conclude lets an answer worsen the exit status.
func (a *app) conclude(answer verdict.Validity) {
	statuses := [...]int{verdict.Holds: exitHolds, verdict.Violated: exitViolated, verdict.Unknown: exitUnknown}
	a.status = max(a.status, statuses[answer])
}

// fail reports err, if there is one, and lets it worsen the exit status.
func (a *app) fail(err error) {
	if err == nil {
		return
	}
	a.status = max(a.status, exitRefused)
	if errors.Is(err, sop.ErrInternal) {
		a.status = exitInternal
	}
	a.tell(err.Error())
}

// tell writes to standard error whatever the log level.
func (a *app) tell(message string) {
	for line := range strings.SplitSeq("sop: "+message, "\n") {
		_, _ = fmt.Fprintln(a.stderr, report.Inert(line))
	}
}
