package main

import (
	"fmt"
	"runtime"
	"runtime/debug"

	"github.com/spf13/cobra"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/report/text"
	"sop.example/sop/checker-go/sop"
)

// version is set by scripts/release. Other builds take it from the module.
var version string

const checkHelp = `sop reads a history of operations on registers, sets, counters, lists, strings,
queues or locks, and says which consistency levels hold on it, with evidence for
each answer.

A PATH is a history file (EDN, JSON, CSV, history.txt or a Jepsen log, plain or
gzipped) or a Jepsen run's folder. With no PATH, or "-", sop reads standard
input. Several PATHs give one verdict each.

Exit status: 0 the required level holds, 1 it is violated, 2 it is unknown,
254 bad arguments or input, 255 internal error. Of several, the greatest.`

const checkExamples = `  sop store/latest                            the four default levels
  sop --levels all --report out.html h.edn    every level, with a picture
  sop --require causal+ h.edn                 exit with 0 if causal+ holds
  sop --model queue h.csv                     a queue that must keep its order
  sop --nil-reads ignore --tags ignore h.edn  as Knossos would see it`

const verifyHelp = `Verify checks a saved verdict's evidence against its history, under the options
saved in the verdict. Save the verdict with --witness, as EDN or JSON. Either
argument may be "-" for standard input. Orderings and proofs are replayed by code
that shares nothing with the search. A violation with no complete proof is
searched for again, and the output says so.

Exit status: 0 every answer is verified, 1 some evidence is rejected, 2 some
answer has no evidence to check, 254 bad arguments or input, 255 internal error.`

func (a *app) command() *cobra.Command {
	root := a.checkCommand("sop [flags] [PATH ...]")
	root.Version = fmt.Sprintf("%s (%s %s/%s)", moduleVersion(), runtime.Version(), runtime.GOOS, runtime.GOARCH)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetUsageFunc(usage)
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w\nRun '%s --help' for the flags", err, command.CommandPath())
	})
	root.AddCommand(a.checkCommand("check [flags] [PATH ...]"), a.levelsCommand(), a.verifyCommand(), a.batchCommand())
	return root
}

func (a *app) checkCommand(use string) *cobra.Command {
	command := &cobra.Command{
		Use:     use,
		Short:   "Say which levels hold on a history (the default command)",
		Long:    checkHelp,
		Example: checkExamples,
		Args:    cobra.ArbitraryArgs,
		RunE:    func(command *cobra.Command, paths []string) error { return a.checkAll(command.Context(), paths) },
		// Without this, cobra offers only subcommands for the first PATH.
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault),
	}
	addGroup(command, "What to check", a.addLevelFlags)
	addGroup(command, "What to write", a.addFormatFlag, a.addEvidenceFlags)
	addGroup(command, "What the history means", a.addMeaningFlags)
	addGroup(command, "Bounds for bounded-staleness", a.addBoundFlags)
	addGroup(command, "Limits and logs", a.addLimitFlags)
	return command
}

func (a *app) levelsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:               "levels",
		Short:             "List the levels, their constraints and what they imply",
		Args:              cobra.NoArgs,
		ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			// The table is for people, even through a pager.
			if a.format == "" || a.format == sop.Text {
				return text.WriteLevels(a.stdout, a.style())
			}
			return report.WriteLevels(a.stdout, syntaxOf(a.format))
		},
	}
	addChoice(command, &a.format, formats, "format", "how to print the table (default text)")
	return command
}

func (a *app) verifyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:     "verify [flags] HISTORY VERDICT",
		Short:   "Check a saved verdict's evidence against its history",
		Long:    verifyHelp,
		Example: "  sop --witness history.edn > verdict.edn\n  sop verify history.edn verdict.edn",
		RunE: func(command *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("verify takes two arguments, HISTORY and VERDICT, and was given %d", len(args))
			}
			return a.verify(command.Context(), args[0], args[1])
		},
	}
	a.addFormatFlag(command)
	a.addTransitionsFlag(command)
	a.addLimitFlags(command)
	return command
}

func moduleVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
