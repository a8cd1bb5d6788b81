// Package read turns the bytes of a history into operations. It knows no History.
//
// A source undoes compression and encodings. Package form cuts the text into
// events, chunk by chunk and side by side. Package assemble pairs the events up,
// in order, and hands each operation to a sink.
package read

import (
	"cmp"
	"context"
	"errors"
	"io"

	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/form"
	"sop.example/sop/checker-go/internal/read/intern"
)

// Some models change how a file is read.
const (
	// textModel takes a cell of CSV as text, even if it looks like a number.
	textModel = "string"
	// opaqueModel takes any :f, with any value.
	opaqueModel = "table"
	// transactionModel takes a transaction as one operation, however short.
	transactionModel = "multi-register"
)

// Options settle what a file leaves open.
type Options struct {
	// Values is where the history's values go.
	Values *intern.Table
	Keys   assemble.KeyMode
	// Each is the argument of the flag of that name.
	Model, Rename, Columns string
	// Tests vary these. Neither may change the result.
	ChunkSize   int
	GeneralOnly bool
}

// Read puts the operations of a history in sink. Input that is not a history
// gives an [*event.Error]. When ctx ends, Read returns its cause at once, and may
// leave a goroutine waiting in r.Read, or at work on the sink.
func Read(ctx context.Context, r io.Reader, sink assemble.Sink, options Options) error {
	format, err := form.NewFormat(form.Options{
		Rename: options.Rename, Columns: options.Columns,
		Opaque: options.Model == opaqueModel, Textual: options.Model == textModel, GeneralOnly: options.GeneralOnly,
	})
	if err != nil {
		return err
	}
	if ctx.Err() != nil {
		return context.Cause(ctx)
	}
	running, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	p := &pipeline{chunkSize: cmp.Or(options.ChunkSize, defaultChunkSize), format: format, stop: stop, stopped: running.Done()}

	// The caller does no work itself, so that a stalled Read cannot hold it.
	finished := make(chan error, 1)
	go func() {
		p.run(func() error { return p.start(r, &options, sink) })
		p.workers.Wait()
		err := context.Cause(running)
		if err == io.EOF { //nolint:errorlint // An Error may wrap a reader's EOF; only the bare one is success.
			err = guarded(p.merger.finish)
		}
		finished <- err
	}()
	select {
	case err := <-finished:
		return err
	case <-ctx.Done():
		// One worker may have found bad input while another was stalled.
		if refusal, ok := errors.AsType[*event.Error](context.Cause(running)); ok {
			return refusal
		}
		return context.Cause(ctx)
	}
}
