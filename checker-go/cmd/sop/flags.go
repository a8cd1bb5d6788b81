package main

import (
	"errors"
	"strings"
	"time"

	"github.com/hashicorp/go-hclog"
	"github.com/spf13/cobra"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/sop"
)

const defaultTimeout = time.Minute

var (
	formats = report.Choices[sop.Format]{
		{Name: "edn", Value: sop.EDN}, {Name: "json", Value: sop.JSON}, {Name: "text", Value: sop.Text},
	}
	reportOn  = report.Choices[bool]{{Name: "always", Value: false}, {Name: "violation", Value: true}}
	logLevels = report.Choices[hclog.Level]{
		{Name: "trace", Value: hclog.Trace}, {Name: "debug", Value: hclog.Debug}, {Name: "info", Value: hclog.Info},
		{Name: "warn", Value: hclog.Warn}, {Name: "error", Value: hclog.Error}, {Name: "off", Value: hclog.Off},
	}
)

// flags holds what the command line set.
type flags struct {
	options                        sop.Options
	read                           history.ReadOptions
	format                         sop.Format
	timeout                        time.Duration
	logLevel                       hclog.Level
	reportFile, counterexampleFile string
	// table is the model that --transitions gave.
	table               *model.Type
	reportOnlyViolation bool
}

func (f *flags) addLevelFlags(command *cobra.Command) {
	add(command, "levels", "A,B", "", "the levels to check: names from 'sop levels', pairs such as cpo/fifo, or all (default linearizable,sequential,causal+,eventual)",
		func(list string) error {
			for name := range strings.SplitSeq(list, ",") {
				if name = strings.TrimSpace(name); name == "" {
					return errors.New("a level's name is empty")
				}
				f.options.Levels = append(f.options.Levels, name)
			}
			return nil
		}, completeLevels)
	add(command, "require", "LEVEL", "", "the level that decides :valid? and the exit status (default the first of --levels)",
		func(name string) error {
			f.options.Require = name
			_, err := level.Parse(name)
			return err
		}, cobra.FixedCompletions(levelNames(""), cobra.ShellCompDirectiveNoFileComp))
}

func (f *flags) addFormatFlag(command *cobra.Command) {
	addChoice(command, &f.format, formats, "format", "how to print the verdict (default text on a terminal, else edn)")
}

func (f *flags) addEvidenceFlags(command *cobra.Command) {
	set := command.Flags()
	set.BoolVar(&f.options.Witness, "witness", false, "add the ordering that was found to each level that holds")
	set.StringVar(&f.reportFile, "report", "", "write an HTML report to `FILE`")
	addChoice(command, &f.reportOnlyViolation, reportOn, "report-on", "when --report is written")
	set.StringVar(&f.counterexampleFile, "counterexample", "", "write the counterexample to `FILE`, as a history that fails by itself")
}

func (f *flags) addMeaningFlags(command *cobra.Command) {
	s := &f.options.Semantics
	addChoice(command, &f.read.Keys, report.KeyModes, "keys", "whether each :value is a [key value] tuple")
	add(command, "model", "NAME", model.Auto, "the data type: "+strings.Join(modelNames(), ", "), func(name string) (err error) {
		if f.read.Model = name; name != model.Auto {
			_, err = model.Named(name)
		}
		return err
	}, cobra.FixedCompletions(modelNames(), cobra.ShellCompDirectiveNoFileComp))
	f.addTransitionsFlag(command)
	add(command, "rename", "A=B,C=D", "", "read :f :A as :f :B", func(list string) error {
		f.read.Rename = strings.TrimPrefix(f.read.Rename+","+list, ",")
		return nil
	}, cobra.NoFileCompletions)
	add(command, "columns", "FIELD=NAME,...", "", "say which column or field of the history is which, as in key=account,start=sent", func(list string) error {
		f.read.Columns = strings.TrimPrefix(f.read.Columns+","+list, ",")
		return nil
	}, cobra.NoFileCompletions)
	add(command, "initial", "EDN", "nil", "the value that each key starts with", func(edn string) error {
		if s.Initial = edn; strings.TrimSpace(edn) == "" {
			return errors.New(`give a value in EDN, such as 0, nil or '""'`)
		}
		return nil
	}, cobra.NoFileCompletions)
	addChoice(command, &s.IgnoreNilReads, report.NilReads, "nil-reads", "whether a read of nil counts; Knossos ignores them")
	addChoice(command, &s.IgnoreTags, report.Tags, "tags", "whether :tstag narrows a reader's source")
	addChoice(command, &s.Resolve, report.Resolutions, "resolve", "how the store settles concurrent updates")
	addOptional(command, &s.Settle, parseDuration, "settle", "D", "a read is final if it began at least D after its key's last update")
}

func (f *flags) addBoundFlags(command *cobra.Command) {
	s := &f.options.Semantics
	addOptional(command, &s.StalenessTime, parseDuration, "staleness-time", "D", "a reader must see updates that ended more than D before it")
	addOptional(command, &s.StalenessVersions, parseCount, "staleness-versions", "K", "a reader must see an update once K later updates of its key have ended")
	addOptional(command, &s.StalenessWrites, parseCount, "staleness-writes", "J", "a reader must see an update once J later updates by its process have ended")
	command.Flags().BoolVar(&f.options.MeasureStaleness, "measure-staleness", false, "find the least time bound and the least version bound that hold")
}

func (f *flags) addLimitFlags(command *cobra.Command) {
	f.timeout, f.logLevel = defaultTimeout, hclog.Warn
	add(command, "timeout", "D", "60s", "the time for each history, reading included; 0 for no limit", func(text string) (err error) {
		f.timeout, err = parseDuration(text)
		return err
	}, cobra.NoFileCompletions)
	add(command, "max-memory", "SIZE", "", "answer unknown rather than use more, such as 512MiB or 4GB (default a safe share of the machine's)", func(text string) (err error) {
		f.options.MaxMemory, err = parseSize(text)
		return err
	}, cobra.NoFileCompletions)
	addChoice(command, &f.logLevel, logLevels, "log-level", "what to log to standard error")
}

// completeLevels completes the last name of a comma-separated list.
func completeLevels(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	earlier := typed[:strings.LastIndexByte(typed, ',')+1]
	return append(levelNames(earlier), earlier+"all"), cobra.ShellCompDirectiveNoFileComp | cobra.ShellCompDirectiveNoSpace
}

func modelNames() []string {
	names := []string{model.Auto}
	for _, t := range append(model.Builtin(), model.Stepped()...) {
		names = append(names, t.Name)
	}
	return names
}

func levelNames(prefix string) []string {
	var names []string
	for _, l := range level.Named() {
		names = append(names, prefix+l.Name)
	}
	return names
}
