package main

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/go-hclog"

	"sop.example/sop/checker-go/cmd/sop/internal/heap"
	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func (a *app) checkAll(ctx context.Context, paths []string) error {
	if err := a.options.Validate(); err != nil {
		return err
	}
	implicit := len(paths) == 0
	if implicit {
		paths = []string{stdinPath}
	}
	if first := slices.Index(paths, stdinPath); first >= 0 && slices.Contains(paths[first+1:], stdinPath) {
		return errors.New(`standard input can be read only once, and "-" is given twice`)
	}
	if err := a.validateFiles(paths); err != nil {
		return err
	}
	if _, typed := terminal(a.stdin); typed && implicit {
		a.tell("reading a history from the terminal; give a PATH instead, or see 'sop --help'")
	}
	a.options.Logger = hclog.New(&hclog.LoggerOptions{Name: "sop", Level: a.logLevel, Output: a.stderr})

	defer heap.Confine(a.options.MaxMemory)()

	style := a.style()
	output := sop.Output{Format: a.outputFormat(), Keys: a.read.Keys, Width: style.Width, Color: style.Color}
	for i, path := range paths {
		if len(paths) > 1 {
			output.File = path
		}
		if i > 0 && output.Format == sop.Text {
			_, _ = fmt.Fprintln(a.stdout)
		}
		a.fail(guard(func() error { return a.checkOne(ctx, path, output) }))
	}
	return nil
}

func (a *app) checkOne(ctx context.Context, path string, output sop.Output) error {
	h, v, err := a.decide(ctx, path)
	if err != nil {
		if output.File != "" && output.Format != sop.Text {
			a.fail(report.WriteRefusal(a.stdout, syntaxOf(output.Format), path, err))
		}
		return err
	}
	a.conclude(v.Valid)
	printed := v
	if !a.options.Witness {
		printed = report.WithoutWitnesses(v)
	}
	// No failure to write one of these keeps the others from being written.
	a.fail(sop.WriteVerdict(a.stdout, h, printed, output))
	a.fail(a.writeReport(path, h, v))
	return a.writeCounterexample(h, v)
}

// decide reads and checks one history. The history is nil if a limit stopped the reading.
func (a *app) decide(ctx context.Context, path string) (*history.History, *verdict.Verdict, error) {
	ctx, cancel := a.withTimeout(ctx)
	defer cancel()
	options := a.options
	options.Witness = options.Witness || a.reportFile != ""
	// Log lines would tear the progress line, and they tell more.
	if width, ok := terminal(a.stderr); ok && obeysEscapes() && !options.Logger.IsInfo() {
		progress := startProgress(a.stderr, width)
		defer progress.stop()
		options.Progress = progress.update
	}

	began := time.Now()
	h, err := a.readHistory(ctx, path, a.read)
	if limit, ok := errors.AsType[limitReached](err); ok {
		return nil, sop.Undecided(options, limit.cause), nil
	}
	if err != nil {
		return nil, nil, err
	}
	options.Logger.Info("read", "path", path, "operations", len(h.Ops), "took", time.Since(began))

	began = time.Now()
	v, err := sop.Check(ctx, h, options)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", displayName(path), err)
	}
	options.Logger.Info("checked", "path", path, v.Required, v.Valid, "took", time.Since(began))
	return h, v, nil
}

func displayName(path string) string {
	if path == stdinPath {
		return "standard input"
	}
	return path
}
