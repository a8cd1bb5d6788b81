// Package conformance tests verdicts through the public API: against public
// histories, the brute-force reference, Porcupine and simulated stores.
//
// SOP_CORPUS names the folder of public histories, and SOP_SOAK multiplies the
// number of seeds. SOP_SEED is the first seed, to repeat a failure or to go on
// from where a soak ended. SOP_PATIENCE is the timeout of one check, in seconds.
//
//	SOP_SOAK=100 go test -timeout 0 ./checker-go/internal/testkit/conformance
package conformance

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
)

// A Case is a history of the corpus, with the answers that are known for it.
type Case struct {
	Name  string
	Flags []string
	// Expect says whether each level holds.
	Expect map[edn.Keyword]bool
	// Decide has levels whose answer is not known, and must not end unknown.
	Decide []edn.Keyword
	// Exit is the command's status. Says and Never have words that its text
	// output or its error must have, and must not have.
	Exit        *int
	Says, Never []string
	// Either File or History has the events.
	File    string
	History edn.RawMessage
}

// SmallCases returns the corpus's histories that were decided by exhaustive search.
func SmallCases(corpus string) ([]Case, error) {
	paths, err := filepath.Glob(filepath.Join(corpus, "cases", "*.edn"))
	if err != nil || len(paths) == 0 {
		return nil, errors.Join(fmt.Errorf("%s has no cases", corpus), err)
	}
	var all []Case
	for _, path := range paths {
		cases, err := ReadCases(path)
		if err != nil {
			return nil, err
		}
		all = append(all, cases...)
	}
	return all, nil
}

// PublicHistories returns the corpus's histories of real systems.
func PublicHistories(corpus string) ([]Case, error) {
	return ReadCases(filepath.Join(corpus, "histories", "expected.edn"))
}

// ReadCases reads a file with a case on each line. A case's own file lies beside it.
func ReadCases(path string) ([]Case, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var cases []Case
	for decoder := edn.NewDecoder(bufio.NewReader(bytes.NewReader(text))); ; {
		var c Case
		if err := decoder.Decode(&c); errors.Is(err, io.EOF) {
			return cases, nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		if c.File != "" {
			c.Name, c.File = c.File, filepath.Join(filepath.Dir(path), c.File)
		}
		cases = append(cases, c)
	}
}

// Load reads the history under the case's flags.
func (c Case) Load(ctx context.Context) (Trial, error) {
	semantics, options, err := parseFlags(c.Flags)
	if err != nil {
		return Trial{}, err
	}
	trial := Trial{Semantics: semantics}
	if c.File != "" {
		trial.History, err = history.Open(ctx, c.File, options)
	} else {
		trial.History, err = history.Decode(ctx, bytes.NewReader(c.History), options)
	}
	return trial, err
}
