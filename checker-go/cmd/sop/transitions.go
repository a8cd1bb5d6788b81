package main

import (
	"errors"
	"os"

	"github.com/spf13/cobra"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/model"
)

func (f *flags) addTransitionsFlag(command *cobra.Command) {
	add(command, "transitions", "FILE", "", "the states and steps of --model table, in EDN", func(path string) error {
		text, err := os.ReadFile(path) //nolint:gosec // The user names the file.
		if err == nil {
			f.table, err = model.ParseTable(text)
		}
		return err
	}, cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault))
}

// withTable reads a history as one of the model that --transitions gave, if any.
func (f *flags) withTable(options history.ReadOptions, read func(history.ReadOptions) (*history.History, error)) (*history.History, error) {
	switch isTable := options.Model == model.Table.Name; {
	case f.table == nil && isTable:
		return nil, errors.New("the model table needs --transitions FILE")
	case f.table == nil:
		return read(options)
	case !isTable:
		return nil, errors.New("--transitions is only for --model table")
	}
	h, err := read(options)
	if err == nil {
		h.Definition = f.table
	}
	return h, err
}
