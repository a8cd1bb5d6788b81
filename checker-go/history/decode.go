package history

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"sop.example/sop/checker-go/internal/syntax"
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
}

// Open reads the history in a file, or in the folder of a Jepsen run.
func Open(ctx context.Context, path string, options ReadOptions) (*History, error) {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		path = filepath.Join(path, "history.edn")
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, &Error{File: path, Cause: errors.Unwrap(err).Error(), wrapped: err}
	}
	defer func() { _ = file.Close() }()
	h, err := Decode(ctx, file, options)
	if refusal, ok := errors.AsType[*Error](err); ok {
		refusal.File = path
	}
	return h, err
}

// Decode reads a history of EDN maps, plain or gzipped.
func Decode(ctx context.Context, r io.Reader, options ReadOptions) (*History, error) {
	text, err := io.ReadAll(r)
	if err == nil && bytes.HasPrefix(text, []byte("\x1f\x8b")) {
		if r, err = gzip.NewReader(bytes.NewReader(text)); err == nil {
			text, err = io.ReadAll(r)
		}
	}
	if err != nil {
		return nil, &Error{Cause: err.Error(), wrapped: err}
	}
	refuse := func(at int, cause string) error {
		return &Error{Line: 1 + bytes.Count(text[:at], []byte("\n")), Cause: cause}
	}
	type event struct {
		at                              int
		kind                            Kind
		typ, f                          string
		process, value, tag, observed   Value
		index, time                     int64
		indexed, timed, missed, isFinal bool
	}
	var events []event
	b := NewBuilder(options.Keys != KeysSingle)
	values := b.values
	s := syntax.Scanner{Text: text}
	for ctx.Err() == nil {
		c, err := s.Peek()
		if err != nil {
			break
		}
		e := event{at: s.Pos}
		if s.Pos++; c == '[' || c == '(' || c == ']' || c == ')' {
			continue
		}
		if c != '{' {
			return nil, refuse(e.at, "expected an event")
		}
		for {
			more, err := s.More('}')
			if err != nil {
				return nil, refuse(e.at, err.Error())
			}
			if !more {
				break
			}
			name, _ := s.Form()
			form, err := s.Form()
			if err != nil {
				return nil, refuse(e.at, err.Error())
			}
			switch string(name) {
			case ":type":
				e.typ = string(syntax.Name(form))
			case ":f":
				e.f = string(syntax.Name(form))
			case ":index":
				e.index, e.indexed = syntax.Integer(form)
			case ":time":
				e.time, e.timed = syntax.Integer(form)
			case ":final?":
				e.isFinal = string(form) == "true"
			case ":process":
				e.process, err = values.Parse(string(form))
			case ":value":
				e.value, err = values.Parse(string(form))
			case ":tstag":
				e.tag, err = values.Parse(string(form))
			case ":observed":
				e.observed, err = values.Parse(string(form))
				e.missed = true
			}
			if err != nil {
				return nil, refuse(e.at, err.Error())
			}
		}
		kind, ok := map[string]Kind{"read": Read, "write": Write, "cas": CAS}[e.f]
		if e.kind = kind; values.EDN(e.process) == ":nemesis" {
			e.typ = "nemesis"
		} else if !ok {
			return nil, refuse(e.at, "this is not an operation on a register")
		}
		if options.Keys == KeysAuto && e.typ == "invoke" {
			_, second, ok := values.split(e.value)
			if ok && kind == CAS {
				_, _, ok = values.split(second)
			}
			b.keyed = b.keyed && ok
		}
		events = append(events, e)
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	timed := true
	for _, e := range events {
		if e.typ == "nemesis" {
			b.Nemesis(e.f, syntax.Shorten([]byte(values.EDN(e.value)), 400), e.time)
			continue
		}
		timed = timed && e.timed
		key, read, readTag := Nil, e.value, e.tag
		if b.keyed {
			key, read, _ = values.split(e.value)
		}
		wrote, wroteTag := read, readTag
		if e.kind == CAS {
			read, wrote, _ = values.split(read)
			readTag, wroteTag, _ = values.split(e.tag)
		}
		if e.typ == "invoke" {
			id, err := b.Invoke(Call{e.process, key, e.kind, read, readTag, wrote, wroteTag, e.isFinal, e.time})
			if err != nil {
				return nil, refuse(e.at, err.Error())
			}
			if e.indexed {
				b.ops.at(id).Index = e.index
			}
			continue
		}
		op := b.pending[b.process(e.process)].op
		outcome, ok := map[string]Outcome{"ok": OK, "fail": Failed, "info": Indeterminate}[e.typ]
		if op == nil || !ok || op.Kind != e.kind {
			return nil, refuse(e.at, "this completion has no invocation")
		}
		if e.missed = e.missed && e.kind == CAS && outcome == Failed; e.missed {
			read = e.observed
		}
		b.end(op, Result{outcome, read, readTag, e.missed, e.time})
	}
	if b.ops.count == 0 {
		return nil, &Error{Cause: "the history has no register operation"}
	}
	h := b.History()
	h.Timed = timed
	return h, nil
}
