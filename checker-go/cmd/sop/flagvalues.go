package main

import (
	"errors"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/spf13/cobra"

	"sop.example/sop/checker-go/internal/report"
)

// A flagValue hands a flag's text to a function, and tells --help what to show.
type flagValue struct {
	placeholder, byDefault string
	set                    func(string) error
}

func (v *flagValue) Set(text string) error { return v.set(text) }
func (v *flagValue) String() string        { return v.byDefault }
func (v *flagValue) Type() string          { return v.placeholder }

func add(command *cobra.Command, name, placeholder, byDefault, usage string, set func(string) error, complete cobra.CompletionFunc) {
	command.Flags().Var(&flagValue{placeholder, byDefault, set}, name, usage)
	if err := command.RegisterFlagCompletionFunc(name, complete); err != nil {
		panic(err)
	}
}

// addChoice adds a flag that takes one of a few names. Its default is what target holds.
func addChoice[T comparable](command *cobra.Command, target *T, choices report.Choices[T], name, usage string) {
	names := choices.Names()
	add(command, name, "NAME", choices.Name(*target), strings.Join(names, "|")+": "+usage,
		func(text string) error { return choices.Set(target, text) },
		cobra.FixedCompletions(names, cobra.ShellCompDirectiveNoFileComp))
}

// addOptional adds a flag whose target stays nil unless it is given.
func addOptional[T any](command *cobra.Command, target **T, parse func(string) (T, error), name, placeholder, usage string) {
	add(command, name, placeholder, "", usage, func(text string) error {
		value, err := parse(text)
		*target = &value
		return err
	}, cobra.NoFileCompletions)
}

func parseDuration(text string) (time.Duration, error) {
	d, err := time.ParseDuration(text)
	if err != nil || d < 0 {
		return 0, errors.New("give a duration with its unit, such as 250ms, 30s or 5m")
	}
	return d, nil
}

func parseCount(text string) (int, error) {
	n, err := strconv.Atoi(text)
	if err != nil || n < 0 {
		return 0, errors.New("give a whole number, 0 or more")
	}
	return n, nil
}

// parseSize reads a number of bytes. MB is decimal and MiB binary. A bare M is
// binary too, as it is for Docker and the JVM.
func parseSize(text string) (uint64, error) {
	number := strings.TrimRightFunc(text, unicode.IsLetter)
	unit := strings.ToLower(text[len(number):])
	size, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	known := unit == "" || unit == "b"
	for i, prefix := range []string{"k", "m", "g", "t"} {
		switch unit {
		case prefix + "b":
			size, known = size*math.Pow(1000, float64(i+1)), true
		case prefix, prefix + "i", prefix + "ib":
			size, known = size*math.Pow(1024, float64(i+1)), true
		}
	}
	if err != nil || !known || math.IsNaN(size) || size < 1 || size >= math.MaxInt64 {
		return 0, errors.New("give a size such as 512MiB or 4GB")
	}
	return uint64(size), nil
}
