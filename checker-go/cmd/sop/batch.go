package main

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"
)

// batchCommand runs many commands in one process, for the Jepsen checker: it
// may be called once for each of hundreds of keys, and starting a process takes
// longer than checking one. The exchange is private to the two.
//
// A request is a line with two lengths in bytes, then the arguments, separated
// by NULs, then the input. Its reply is a line with the exit status and two
// lengths, then the standard output, then the standard error.
func (a *app) batchCommand() *cobra.Command {
	return &cobra.Command{
		Use:    "__batch",
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE:   func(command *cobra.Command, _ []string) error { return a.answerRequests(command.Context()) },
	}
}

func (a *app) answerRequests(ctx context.Context) error {
	requests := bufio.NewReader(a.stdin)
	for ctx.Err() == nil {
		if _, err := requests.Peek(1); errors.Is(err, io.EOF) {
			break
		}
		args, input, err := readRequest(requests)
		if err != nil {
			return fmt.Errorf("reading a request: %w", err)
		}
		var stdout, stderr strings.Builder
		status := (&app{stdin: input, stdout: &stdout, stderr: &stderr}).run(ctx, args)
		if _, err := fmt.Fprintf(a.stdout, "%d %d %d\n%s%s", status, stdout.Len(), stderr.Len(), &stdout, &stderr); err != nil {
			return err
		}
	}
	return nil
}

func readRequest(r *bufio.Reader) (args []string, input io.Reader, err error) {
	var argsLength, inputLength uint32
	if _, err := fmt.Fscanln(r, &argsLength, &inputLength); err != nil {
		return nil, nil, err
	}
	var body bytes.Buffer
	if _, err := io.CopyN(&body, r, int64(argsLength)+int64(inputLength)); err != nil {
		return nil, nil, err
	}
	return strings.Split(string(body.Next(int(argsLength))), "\x00"), &body, nil
}
