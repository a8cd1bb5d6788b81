package main

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/evidence/explain"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/sop"
	"sop.example/sop/checker-go/verdict"
)

// validateFiles refuses, before a long check and not after it, a --report or
// --counterexample that could not be written or would destroy something.
func (a *app) validateFiles(paths []string) error {
	if a.reportFile != "" && filepath.Clean(a.reportFile) == filepath.Clean(a.counterexampleFile) {
		return errors.New("--report and --counterexample name the same file")
	}
	for _, output := range [][2]string{{"--report", a.reportFile}, {"--counterexample", a.counterexampleFile}} {
		flag, file := output[0], output[1]
		switch {
		case file == "":
		case len(paths) > 1:
			return fmt.Errorf("%s writes one file, so it takes one PATH, not %d", flag, len(paths))
		case file == stdinPath:
			return fmt.Errorf("%s needs a file: standard output carries the verdict", flag)
		case isFolder(file):
			return fmt.Errorf("%s %s is a folder: name a file", flag, file)
		case !isFolder(filepath.Dir(file)):
			return fmt.Errorf("%s %s: there is no folder %s", flag, file, filepath.Dir(file))
		case a.isHistory(file, paths[0]):
			return fmt.Errorf("%s %s would overwrite the history: name another file", flag, file)
		}
	}
	return nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

// isHistory reports whether file is, or may be, what the input at path is read from.
func (a *app) isHistory(file, path string) bool {
	input, err := os.Stat(path)
	if stdin, ok := a.stdin.(*os.File); ok && path == stdinPath {
		input, err = stdin.Stat()
	}
	if err != nil {
		return false
	}
	name := filepath.Base(file)
	if input.IsDir() && (strings.HasPrefix(name, "history.") && filepath.Ext(name) != ".html" || name == "jepsen.log") {
		file = filepath.Dir(file)
	}
	output, err := os.Stat(file)
	return err == nil && os.SameFile(input, output)
}

func (a *app) writeReport(path string, h *history.History, v *verdict.Verdict) error {
	if a.reportFile == "" || a.reportOnlyViolation && report.MainViolation(v) == nil {
		return nil
	}
	title := path
	if path == stdinPath {
		title = ""
	}
	var page bytes.Buffer
	if err := sop.WriteReport(&page, h, v, title); err != nil {
		return fmt.Errorf("%w: %w", sop.ErrInternal, err)
	}
	return writeFile("--report", a.reportFile, page.Bytes())
}

func (a *app) writeCounterexample(h *history.History, v *verdict.Verdict) error {
	if a.counterexampleFile == "" {
		return nil
	}
	violated := report.MainViolation(v)
	if violated == nil {
		a.tell("no level is violated, so " + a.counterexampleFile + " was not written")
		return nil
	}
	if violated.Counterexample.Unshrunk {
		a.tell("the check was stopped before it had cut out a counterexample, so " + a.counterexampleFile + " was not written")
		return nil
	}
	// A few operations may not show whether they have keys, so the command says it.
	saved := report.Saved{Verdict: v, Keys: history.KeysSingle}
	if h.Keyed {
		saved.Keys = history.KeysTuple
	}
	var edn bytes.Buffer
	fmt.Fprintf(&edn, "; %s\n; sop --levels %s %s FILE\n",
		report.Inert(violated.Counterexample.Summary), violated.Name, report.Inert(strings.Join(saved.Flags(), " ")))
	if err := explain.Extract(h, v.Options, level.MustParse(violated.Name), violated.Counterexample).WriteEDN(&edn); err != nil {
		return fmt.Errorf("%w: %w", sop.ErrInternal, err)
	}
	return writeFile("--counterexample", a.counterexampleFile, edn.Bytes())
}

func writeFile(flag, path string, content []byte) error {
	if err := os.WriteFile(path, content, 0o666); err != nil { //nolint:gosec // The umask decides, as for any command's output.
		return fmt.Errorf("%s: %w", flag, err)
	}
	return nil
}
