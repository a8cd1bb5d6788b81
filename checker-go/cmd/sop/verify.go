package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/report/text"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

func (a *app) verify(ctx context.Context, historyPath, verdictPath string) error {
	if historyPath == stdinPath && verdictPath == stdinPath {
		return errors.New("only one of HISTORY and VERDICT can come from standard input")
	}
	ctx, cancel := a.withTimeout(ctx)
	defer cancel()
	ctx, release := sop.LimitMemory(ctx, a.options.MaxMemory)
	defer release()
	audit, err := a.audit(ctx, historyPath, verdictPath)
	if _, ok := errors.AsType[limitReached](err); ok {
		a.tell("nothing was verified: " + err.Error())
		a.conclude(verdict.Unknown)
		return nil
	}
	if err != nil {
		return err
	}
	a.conclude(audit.Verified)
	if format := a.outputFormat(); format != sop.Text {
		return report.WriteAudit(a.stdout, syntaxOf(format), audit)
	}
	return text.WriteAudit(a.stdout, audit, a.style())
}

func (a *app) audit(ctx context.Context, historyPath, verdictPath string) (report.Audit, error) {
	var saved history.ReadOptions
	v, err := await(ctx, func() (v *verdict.Verdict, err error) {
		v, saved, err = a.readVerdict(verdictPath)
		return v, err
	})
	if err != nil {
		return report.Audit{}, err
	}
	h, err := a.readHistory(ctx, historyPath, saved)
	if err != nil {
		return report.Audit{}, err
	}
	results, err := sop.Verify(ctx, h, v)
	if err != nil {
		return report.Audit{}, fmt.Errorf("%s: %w", displayName(verdictPath), err)
	}
	return summarize(v, results), nil
}

func (a *app) readVerdict(path string) (*verdict.Verdict, history.ReadOptions, error) {
	input := a.stdin
	if path != stdinPath {
		file, err := os.Open(path) //nolint:gosec // The user names the file.
		if err != nil {
			return nil, history.ReadOptions{}, err
		}
		defer func() { _ = file.Close() }()
		input = file
	}
	v, saved, err := sop.ReadVerdict(input)
	if err != nil {
		return nil, saved, fmt.Errorf("%s: %w", displayName(path), err)
	}
	return v, saved, nil
}

// summarize calls a verdict verified when it claims something, and each claim's
// evidence was accepted. An unknown level claims nothing.
func summarize(v *verdict.Verdict, results []sop.Verified) report.Audit {
	var audit report.Audit
	var accepted, rejected, unproven bool
	for _, result := range results {
		l := report.AuditedLevel{Name: result.Level, Claim: v.Level(result.Level).Valid, Reason: result.Skipped, Searched: result.Searched}
		switch {
		case result.Err != nil:
			l.Verified, l.Reason, rejected = verdict.Violated, result.Err.Error(), true
		case result.Skipped == "":
			l.Verified, accepted = verdict.Holds, true
		case l.Claim != verdict.Unknown:
			unproven = true
		}
		audit.Levels = append(audit.Levels, l)
	}
	if rejected {
		audit.Verified = verdict.Violated
	} else if accepted && !unproven {
		audit.Verified = verdict.Holds
	}
	return audit
}
