// Command bench runs sop and Porcupine side by side, and says which of sop's
// targets are met. Run it through scripts/bench.
//
// Each measurement is a child process, so that its peak memory is its own. This
// process never holds a history.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"text/tabwriter"
	"time"

	"github.com/spf13/pflag"

	"sop.example/sop/checker-go/internal/testkit/conformance"
)

// A bench is one run of the benchmark.
type bench struct {
	sop, folder, corpus string
	rows                *regexp.Regexp
	// public is empty without a corpus.
	public []conformance.Case

	huge, each, alone, showWins bool
	// draws counts the drawn histories, and seed is that of the first.
	draws    int
	seed     uint64
	runs     int
	patience time.Duration

	table   *tabwriter.Writer
	heading string
	met     int
	missed  []string
}

func main() {
	var err error
	if encoded := os.Getenv(jobVariable); encoded != "" {
		err = serve(encoded)
	} else {
		err = run()
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func run() (err error) {
	b := &bench{table: tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', 0)}
	pflag.StringVar(&b.sop, "sop", "sop", "the `binary` to measure")
	rows := pflag.String("rows", "", "measure only the rows whose section/name matches this `regexp`")
	pflag.StringVar(&b.corpus, "corpus", os.Getenv("SOP_CORPUS"), "the `folder` of public histories")
	pflag.StringVar(&b.folder, "keep", "", "keep the simulated histories in this `folder`, and use those that are there")
	pflag.BoolVar(&b.huge, "huge", false, "add the rows of ten million operations, which need 4 GB of disk")
	pflag.BoolVar(&b.each, "each", false, "give each public history a line, not each folder")
	pflag.BoolVar(&b.alone, "alone", false, "leave Porcupine out of the hard rows")
	pflag.BoolVar(&b.showWins, "wins", false, "add what each strategy wins, on the rows wins/SECTION/NAME")
	pflag.IntVar(&b.draws, "draws", 500, "how many histories to draw")
	pflag.Uint64Var(&b.seed, "seed", 1_000_000, "the seed of the first drawn history; tune on others than these")
	pflag.IntVar(&b.runs, "runs", 7, "take the median of this many runs, or of fewer if they are slow")
	pflag.DurationVar(&b.patience, "timeout", 10*time.Second, "when to give up on a check that should take seconds at most")
	pflag.Parse()

	if b.rows, err = regexp.Compile(*rows); err != nil {
		return fmt.Errorf("--rows: %w", err)
	}
	if b.corpus == "" {
		fmt.Println("Skipping the public histories: set SOP_CORPUS or --corpus to their folder.")
	} else if b.public, err = conformance.PublicHistories(b.corpus); err != nil {
		return err
	}
	if b.folder == "" {
		if b.folder, err = os.MkdirTemp("", "sop-bench"); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, os.RemoveAll(b.folder)) }()
	} else if err := os.MkdirAll(b.folder, 0o755); err != nil {
		return err
	}
	return b.measureAll()
}

func (b *bench) measureAll() error {
	fmt.Printf("%s/%s, %d cores, %s\n", runtime.GOOS, runtime.GOARCH, runtime.NumCPU(), runtime.Version())
	for _, section := range []func() error{b.paper, b.linearizability, b.reading, b.hard, b.repeatedValues, b.drawn, b.crowded, b.types, b.keyValue, b.linearSets, b.scale, b.limits, b.wins} {
		if err := errors.Join(section(), b.table.Flush()); err != nil {
			return err
		}
	}
	if b.met+len(b.missed) == 0 && !b.showWins {
		return fmt.Errorf("no row with a target matches %q", b.rows)
	}
	fmt.Printf("\n%d targets met; missed: %s\n", b.met, cmp.Or(strings.Join(b.missed, ", "), "none"))
	return nil
}

func (b *bench) wants(name string) bool { return b.rows.MatchString(name) }

// section sets a heading, which is printed if a line follows.
func (b *bench) section(title string, columns ...string) {
	b.heading = "\n" + title + "\n" + strings.Join(columns, "\t") + "\n"
}

func (b *bench) line(cells ...string) {
	// Flush reports a failed write.
	_, _ = fmt.Fprintln(b.table, b.heading+strings.Join(cells, "\t"))
	b.heading = ""
}

// target counts a target, and returns the word for it.
func (b *bench) target(name string, met bool) string {
	if met {
		b.met++
		return "met"
	}
	b.missed = append(b.missed, name)
	return "MISSED"
}

// simulated returns the case of a row, and writes its file if that is not there.
func (b *bench) simulated(r row) (conformance.Case, error) {
	c := conformance.Case{Name: r.name, File: filepath.Join(b.folder, r.name+".edn")}
	if _, err := os.Stat(c.File); err == nil {
		return c, nil
	}
	_, err := spawn(job{Task: generate, Case: c, Config: r.config})
	return c, err
}
