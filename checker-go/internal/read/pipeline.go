package read

import (
	"context"
	"errors"
	"io"
	"math"
	"runtime"
	"slices"
	"sync"

	"sop.example/sop/checker-go/internal/limit"
	"sop.example/sop/checker-go/internal/read/assemble"
	"sop.example/sop/checker-go/internal/read/event"
	"sop.example/sop/checker-go/internal/read/form"
)

// Workers take turns to cut a chunk from the source, parse chunks side by side,
// and merge them in order. Only a few chunks exist, and they are used again and again.

const (
	// A chunk and its events stay in a core's cache.
	defaultChunkSize = 64 << 10
	// A chunk grows by up to this factor to hold whole events, so that long ones too are parsed side by side.
	maxGrowth = 16
	// Merging is serial, and more parsers than this would only wait for it.
	maxWorkers = 4
)

type chunk struct {
	form.Parser
	number int
	text   []byte
	// ended is io.EOF or the failure that followed text, or nil if more follows.
	ended error
}

type pipeline struct {
	chunkSize int
	// stop ends every worker. Its cause is the outcome: io.EOF when all went well.
	stop    context.CancelCauseFunc
	stopped <-chan struct{}
	workers sync.WaitGroup
	idle    chan *chunk

	reading sync.Mutex
	source  *source
	format  *form.Format
	unsent  []byte
	sent    int
	drained bool

	ordering sync.Mutex
	parsed   []*chunk // by number, modulo its length
	merged   int
	merging  bool
	merger   *merger
}

// guarded turns a panic into an error.
func guarded(work func() error) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = limit.Panic(cause)
		}
	}()
	return work()
}

// run stops the pipeline if work fails.
func (p *pipeline) run(work func() error) {
	if err := guarded(work); err != nil {
		p.stop(err)
	}
}

func (p *pipeline) start(r io.Reader, options *Options, sink assemble.Sink) (err error) {
	if p.source, err = openSource(r); err != nil {
		return err
	}
	lines := p.source.recognize(p.format)
	blank := form.Parser{Format: p.format}
	assembler := assemble.New(sink, options.Values, assemble.Options{
		Keys: options.Keys, Opaque: options.Model == opaqueModel, Transactions: options.Model == transactionModel, Log: p.format.IsLog(),
	})
	p.merger = &merger{Assembler: assembler, sink: sink, values: options.Values, parser: blank, lines: lines, size: p.source.size}

	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	if p.source.isShorterThan(p.chunkSize) {
		workers = 1
	}
	p.parsed = make([]*chunk, 2*workers)
	p.idle = make(chan *chunk, len(p.parsed))
	for range p.parsed {
		p.idle <- &chunk{Parser: blank}
	}
	for range workers - 1 {
		p.workers.Go(func() { p.run(p.work) })
	}
	return p.work()
}

func (p *pipeline) work() error {
	for {
		select {
		case <-p.stopped:
			return nil
		case c := <-p.idle:
			if !p.read(c) {
				return nil
			}
			if c.Events == nil {
				const usualEventSize = 80
				c.Events = make([]event.Event, 0, min(len(c.text), p.chunkSize)/usualEventSize)
			}
			c.Parse(c.text, errors.Is(c.ended, io.EOF), math.MaxInt)
			if err := p.deliver(c); err != nil {
				return err
			}
		}
	}
}

// read fills c with the next text, up to what looks like the end of an event.
func (p *pipeline) read(c *chunk) bool {
	p.reading.Lock()
	defer p.reading.Unlock()
	if p.drained {
		return false
	}
	c.text = append(c.text[:0], p.unsent...)
	end := 0
	for size := max(p.chunkSize, 4*len(p.unsent)); end == 0; size *= 2 {
		size = min(size, len(p.unsent)+maxGrowth*p.chunkSize)
		c.text, c.ended = fill(p.source, slices.Grow(c.text, size-len(c.text)), size)
		if p.drained = c.ended != nil; !p.drained {
			end = p.format.LastBoundary(c.text)
		}
		if end == 0 && (p.drained || size >= maxGrowth*p.chunkSize) {
			end = len(c.text)
			break
		}
	}
	c.text, p.unsent = c.text[:end], append(p.unsent[:0], c.text[end:]...)
	c.number = p.sent
	p.sent++
	return true
}

// deliver merges c and those after it if their turn has come. Otherwise it
// leaves c for the worker that merges the one before, so no worker waits.
func (p *pipeline) deliver(c *chunk) error {
	for c = p.takeTurn(c, false); c != nil; c = p.takeTurn(nil, true) {
		if err := p.merger.merge(c); err != nil {
			return err
		}
		p.idle <- c
	}
	return nil
}

// takeTurn files a parsed chunk, or reports that the caller has merged one. It
// returns the chunk that the caller must merge next, if any.
func (p *pipeline) takeTurn(parsed *chunk, hasMerged bool) *chunk {
	p.ordering.Lock()
	defer p.ordering.Unlock()
	if !hasMerged {
		if p.parsed[parsed.number%len(p.parsed)] = parsed; p.merging {
			return nil
		}
	}
	slot := &p.parsed[p.merged%len(p.parsed)]
	next := *slot
	if p.merging = next != nil; p.merging {
		*slot = nil
		p.merged++
	}
	return next
}
