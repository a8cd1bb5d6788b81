package main

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"olympos.io/encoding/edn"

	"sop.example/sop/checker-go/history"
)

type event struct {
	Type, F               edn.Keyword
	Process, Value, Tstag any
}

var (
	kinds    = map[edn.Keyword]history.Kind{"read": history.Read, "write": history.Write, "cas": history.CAS}
	outcomes = map[edn.Keyword]history.Outcome{"ok": history.OK, "fail": history.Failed, "info": history.Indeterminate}
)

// readWithLibrary reads one of the paper's histories as a user of Porcupine
// would: with the EDN library, into a struct of only the fields needed.
func readWithLibrary(path string) (*history.History, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	builder, pending := history.NewBuilder(true), map[int64]int{}
	for decoder := edn.NewDecoder(bufio.NewReader(bytes.NewReader(text))); ; {
		var e event
		if err := decoder.Decode(&e); errors.Is(err, io.EOF) {
			return builder.History(), nil
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		process, isClient := e.Process.(int64)
		if !isClient {
			continue
		}
		key, value := halves(e.Value)
		read, wrote := halves(value)
		readTag, wroteTag := halves(e.Tstag)
		if e.Type == "invoke" {
			pending[process], err = builder.Invoke(history.Call{
				Process: history.Int(process), Key: integer(key), Kind: kinds[e.F],
				Read: integer(read), Wrote: integer(wrote), WroteTag: integer(wroteTag),
			})
		} else {
			err = builder.Complete(pending[process], history.Result{Outcome: outcomes[e.Type], Read: integer(read), ReadTag: integer(readTag)})
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
	}
}

// halves splits a pair. Anything else is both of its halves.
func halves(v any) (first, second any) {
	if pair, ok := v.([]any); ok && len(pair) == 2 {
		return pair[0], pair[1]
	}
	return v, v
}

func integer(v any) history.Value {
	if n, ok := v.(int64); ok {
		return history.Int(n)
	}
	return history.Nil
}
