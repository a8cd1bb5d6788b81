package history

import (
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"sop.example/sop/checker-go/internal/read"
	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/event"
)

// KeyMode says whether each :value is a [key value] tuple.
type KeyMode uint8

// KeysAuto tells tuples from the values of one register by their shapes.
const (
	KeysAuto KeyMode = iota
	KeysTuple
	KeysSingle
)

// ReadOptions settle what a file leaves open. The zero value suits most files.
type ReadOptions struct {
	Keys KeyMode
	// Model names the data type. If it is empty or "auto", the operations tell.
	Model string
	// Rename reads one :f as another, as in "insert=add,scan=read".
	Rename string
	// Columns says which fields have which meaning, as in "key=account,start=sent".
	Columns string
}

// Decode reads a history in any form that Jepsen and its relatives write (EDN,
// JSON, history.txt or a log), or as one row for each operation (CSV, JSON or
// EDN), plain or gzipped. It tells them apart by content.
//
// Input that is not a history gives an [*Error]. When ctx ends, Decode returns
// its cause at once, and may leave a goroutine waiting in r.Read.
func Decode(ctx context.Context, r io.Reader, options ReadOptions) (*History, error) {
	if options.Keys > KeysSingle {
		return nil, errors.New("history: ReadOptions.Keys is not KeysAuto, KeysTuple or KeysSingle")
	}
	c := &collector{Builder: NewBuilder(false), options: options}
	err := read.Read(ctx, r, c, read.Options{
		Values: &c.values.table, Keys: assemble.KeyMode(options.Keys), Model: options.Model, Rename: options.Rename, Columns: options.Columns,
	})
	if refusal, ok := errors.AsType[*event.Error](err); ok {
		return nil, &Error{Line: refusal.Line, Cause: refusal.Cause, Advice: refusal.Advice, wrapped: refusal.Wrapped}
	} else if err != nil {
		return nil, err
	}
	return c.history, nil
}

// Open is [Decode] for a file, or for the folder of a Jepsen run.
func Open(ctx context.Context, path string, options ReadOptions) (*History, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		if path, err = findInFolder(path); err != nil {
			return nil, err
		}
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &Error{File: path, Cause: read.Describe(err), wrapped: err}
	}
	defer func() { _ = file.Close() }()
	h, err := Decode(ctx, file, options)
	if refusal, ok := errors.AsType[*Error](err); ok {
		refusal.File = path
	}
	return h, err
}

// runFiles are where a run keeps its history, best first. The last two lack
// tags and final reads.
var runFiles = [...]string{"history.edn", "history.json", "history.jsonl", "history.txt", "jepsen.log"}

func findInFolder(folder string) (string, error) {
	has := func(name string) bool {
		_, err := os.Lstat(filepath.Join(folder, name))
		return !errors.Is(err, fs.ErrNotExist)
	}
	for _, plain := range runFiles {
		for _, name := range []string{plain, plain + ".gz"} {
			if has(name) {
				return filepath.Join(folder, name), nil
			}
		}
	}
	refusal := &Error{
		File:   folder,
		Cause:  "the folder has no history.edn, history.json, history.txt or jepsen.log",
		Advice: "name a history file, or the folder of one run",
	}
	switch {
	case has("test.jepsen"):
		refusal.Advice = "its test.jepsen is Jepsen's binary store, from which Jepsen's analyze command writes history.edn"
	case has("latest"):
		refusal.Advice += ", such as the folder latest inside this one"
	}
	return "", refusal
}
