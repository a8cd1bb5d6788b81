package report

import (
	"fmt"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/read/syntax"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// Choices are the values of an option under their names, which the command's
// flags and a saved verdict share.
type Choices[T comparable] []struct {
	Name  string
	Value T
}

// The options that a saved verdict holds by name.
var (
	KeyModes    = Choices[history.KeyMode]{{"auto", history.KeysAuto}, {"tuple", history.KeysTuple}, {"single", history.KeysSingle}}
	NilReads    = Choices[bool]{{"strict", false}, {"ignore", true}}
	Tags        = Choices[bool]{{"use", false}, {"ignore", true}}
	Resolutions = Choices[verdict.Resolution]{{"lww", verdict.LastWriterWins}, {"siblings", verdict.Siblings}, {"max", verdict.Max}}
)

// Names lists the choices.
func (c Choices[T]) Names() []string {
	names := make([]string, len(c))
	for i := range c {
		names[i] = c[i].Name
	}
	return names
}

// Name returns the name of value, or "" if it is not a choice.
func (c Choices[T]) Name(value T) string {
	for _, choice := range c {
		if choice.Value == value {
			return choice.Name
		}
	}
	return ""
}

// Set stores the value of that name in target.
func (c Choices[T]) Set(target *T, name string) error {
	for _, choice := range c {
		if choice.Name == name {
			*target = choice.Value
			return nil
		}
	}
	return fmt.Errorf("%q is not one of %s", name, strings.Join(c.Names(), ", "))
}

// Flags returns the command's flags that repeat the saved options, leaving out
// those at their defaults.
func (s Saved) Flags() []string {
	defaults := append(options(Saved{Verdict: &verdict.Verdict{}}), field{"model", modelName(model.Register.Name)})
	var flags []string
	for _, option := range options(s) {
		if !slices.Contains(defaults, option) {
			flags = append(flags, "--"+option.name, syntax.ShellWord(fmt.Sprint(option.value)))
		}
	}
	return flags
}
