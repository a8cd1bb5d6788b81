package main

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

const (
	helpWidth = 80
	// headingKey annotates a flag with the heading that it stands under in --help.
	headingKey = "heading"
)

// addGroup puts the flags that add defines under one heading.
func addGroup(command *cobra.Command, heading string, add ...func(*cobra.Command)) {
	command.Flags().SortFlags = false
	for _, addFlags := range add {
		addFlags(command)
	}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		if flag.Annotations == nil {
			flag.Annotations = map[string][]string{headingKey: {heading}}
		}
	})
}

// usage replaces cobra's, which neither groups flags nor wraps them.
func usage(command *cobra.Command) error {
	var out strings.Builder
	fmt.Fprintf(&out, "Usage:\n  %s\n", command.UseLine())
	if command.HasExample() {
		fmt.Fprintf(&out, "\nExamples:\n%s\n", command.Example)
	}
	if command.HasAvailableSubCommands() {
		out.WriteString("\nCommands:\n")
		for _, sub := range command.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&out, "  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
			}
		}
	}
	var headings []string
	groups := map[string]*pflag.FlagSet{}
	command.Flags().VisitAll(func(flag *pflag.Flag) {
		heading := "Flags"
		if len(headings) > 0 && headings[0] != heading {
			heading = "Other flags"
		}
		if named := flag.Annotations[headingKey]; named != nil {
			heading = named[0]
		}
		if groups[heading] == nil {
			headings, groups[heading] = append(headings, heading), &pflag.FlagSet{}
		}
		groups[heading].AddFlag(flag)
	})
	for _, heading := range headings {
		fmt.Fprintf(&out, "\n%s:\n%s", heading, groups[heading].FlagUsagesWrapped(helpWidth))
	}
	_, err := fmt.Fprint(command.OutOrStderr(), out.String())
	return err
}
