// Package report writes a verdict as EDN or JSON, and reads it back. Its
// subpackages show one to people: text on a terminal, and page in a browser.
package report

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

// Saved is a verdict together with what is known of its history's origin.
type Saved struct {
	*verdict.Verdict
	// File names the history, or is empty.
	File string
	// Keys is how the history was read.
	Keys history.KeyMode
}

// Write writes a verdict. The same verdict always gives the same bytes.
func Write(w io.Writer, syntax Syntax, s Saved) error {
	document := block{{"valid?", validity(s.Valid)}}
	if s.File != "" {
		document = append(document, field{"file", s.File})
	}
	levels := make(block, len(s.Levels))
	for i, l := range s.Levels {
		levels[i] = field{l.Name, levelEntry(l, s.Options)}
	}
	document = append(document,
		field{"required", keyword(s.Required)},
		field{"strongest", keywords(s.Strongest)},
		field{"levels", levels})
	if s.Totals != nil {
		document = append(document, field{"totals", totals(s.Totals)})
	}
	if s.Staleness != nil {
		document = append(document, field{"staleness", staleness(s.Staleness)})
	}
	return encode(w, syntax, append(document,
		field{"warnings", columnOf(s.Warnings, func(text string) any { return text })},
		field{"stats", stats(s.Stats)},
		field{"options", options(s)},
		field{"format-version", verdict.FormatVersion}))
}

// WriteRefusal stands in for the verdict of a file that could not be checked,
// so that several files still give one document each.
func WriteRefusal(w io.Writer, syntax Syntax, file string, cause error) error {
	return encode(w, syntax, block{
		{"valid?", validity(verdict.Unknown)},
		{"file", file},
		{"error", cause.Error()},
		{"format-version", verdict.FormatVersion},
	})
}

func validity(v verdict.Validity) any {
	if v == verdict.Unknown {
		return keyword("unknown")
	}
	return v == verdict.Holds
}

func levelEntry(l verdict.Level, semantics verdict.Semantics) any {
	entry := record{{"valid?", validity(l.Valid)}}
	if l.ImpliedBy != "" {
		entry = append(entry, field{"implied-by", keyword(l.ImpliedBy)})
	}
	switch {
	case l.Valid == verdict.Unknown:
		return append(block(entry), field{"reason", keyword(l.Reason)}, field{"advice", l.Advice})
	case l.Counterexample != nil:
		return append(block(entry), field{"counterexample", counterexample(l.Counterexample)})
	case l.Witness != nil:
		return append(block(entry), field{"witness", witness(l, semantics)})
	}
	return entry
}

// IsTotal reports whether the level's witness is a total order.
func IsTotal(l verdict.Level) bool {
	if l.Witness.Order != nil {
		return true
	}
	parsed, err := level.Parse(l.Name)
	return err == nil && parsed.Convergence == level.Serial
}

func witness(l verdict.Level, semantics verdict.Semantics) block {
	w := l.Witness
	var out block
	switch {
	case IsTotal(l):
		out = block{{"order", w.Order}}
	case hasSources(semantics):
		out = block{{"reads-from", readsFrom{w.ReadsFrom, semantics.Resolve == verdict.Siblings}}}
	}
	if len(w.Edges) > 0 {
		out = append(out, field{"edges", edges(w.Edges)})
	}
	if len(w.Arbitration) > 0 || len(out) == 0 {
		out = append(out, field{"arbitration", w.Arbitration})
	}
	if len(w.Replays) > 0 {
		out = append(out, field{"replays", columnOf(w.Replays, replay)})
	}
	if len(w.Took) > 0 {
		out = append(out, field{"took", list(columnOf(w.Took, taken))})
	}
	return out
}

// hasSources reports whether each result of the data type comes of one update.
func hasSources(semantics verdict.Semantics) bool {
	dataType, err := model.Named(semantics.Model)
	return err != nil || dataType.Overwrites
}

func replay(r verdict.Replay) any { return record{{"reader", r.Reader}, {"last", r.Last}} }

// taken has the element as EDN in a string, which JSON can carry without loss.
func taken(t verdict.Taken) any { return record{{"index", t.Index}, {"element", t.Element}} }

func counterexample(c *verdict.Counterexample) block {
	out := block{
		{"anomaly", keyword(c.Anomaly)},
		{"summary", c.Summary},
		{"culprit", index(c.Culprit)},
		{"minimal?", c.Minimal},
		{"certified?", c.Certified},
		{"ops", columnOf(c.Ops, operation)},
	}
	if c.Unshrunk {
		out = append(out, field{"unshrunk?", true})
	}
	if len(c.Proof) > 0 {
		out = append(out, field{"proof", columnOf(c.Proof, step)})
	}
	if len(c.Candidates) > 0 {
		out = append(out, field{"candidates", columnOf(c.Candidates, candidate)})
	}
	return append(out, field{"explanation", c.Explanation})
}

func operation(op verdict.Op) any {
	out := record{{"index", op.Index}, {"process", ednText(op.Process)}, {"type", keyword(op.Type)}, {"f", keyword(op.F)}}
	if op.Key != "" {
		out = append(out, field{"key", ednText(op.Key)})
	}
	out = append(out, field{"value", ednText(op.Value)})
	if op.Missed {
		out = append(out, field{"missed?", true})
	}
	if op.Final {
		out = append(out, field{"final?", true})
	}
	if op.Omitted > 0 {
		out = append(out, field{"omitted", op.Omitted})
	}
	if op.Text != "" {
		out = append(out, field{"text", op.Text})
	}
	return out
}

func step(s verdict.Step) any {
	out := record{{"because", keyword(s.Because)}, {"before", index(s.Before)}, {"after", index(s.After)}}
	if s.Via != verdict.Initial {
		out = append(out, field{"via", s.Via})
	}
	// The element is EDN in a string, which JSON can carry without loss.
	if s.Element != "" {
		out = append(out, field{"element", s.Element})
	}
	if len(s.Group) > 0 {
		out = append(out, field{"group", s.Group})
	}
	out = append(out, field{"text", s.Text})
	if len(s.Cases) > 0 {
		return append(block(out), field{"cases", columnOf(s.Cases, candidate)})
	}
	return out
}

func candidate(c verdict.Candidate) any {
	return block{{"source", index(c.Source)}, {"alike", c.Alike}, {"text", c.Text}, {"proof", columnOf(c.Proof, step)}}
}

func index(i int64) any {
	if i == verdict.Initial {
		return nil
	}
	return i
}

func staleness(s *verdict.Staleness) record {
	var duration, nanoseconds, versions any
	if s.Time != nil {
		duration, nanoseconds = s.Time.String(), s.Time.Nanoseconds()
	}
	if s.Versions != nil {
		versions = *s.Versions
	}
	return record{{"valid?", validity(s.Valid)}, {"time", duration}, {"time-ns", nanoseconds}, {"versions", versions}}
}

func stats(s verdict.Stats) record {
	return record{
		{"operations", s.Operations},
		{"processes", s.Processes},
		{"keys", s.Keys},
		{"indeterminate", s.Indeterminate},
		{"left-out", s.LeftOut},
	}
}

// options holds each option under its flag's name, as the flag would take it.
// The initial value is EDN in a string, which JSON can carry without loss.
func options(s Saved) record {
	o := s.Options
	out := record{
		{"keys", keyword(KeyModes.Name(s.Keys))},
		{"initial", cmp.Or(o.Initial, "nil")},
		{"nil-reads", keyword(NilReads.Name(o.IgnoreNilReads))},
		{"tags", keyword(Tags.Name(o.IgnoreTags))},
		{"resolve", keyword(Resolutions.Name(o.Resolve))},
	}
	if o.Model != "" {
		out = slices.Insert(out, 0, field{"model", modelName(o.Model)})
	}
	if o.Rename != "" {
		out = append(out, field{"rename", o.Rename})
	}
	if o.Columns != "" {
		out = append(out, field{"columns", o.Columns})
	}
	if o.Settle != nil {
		out = append(out, field{"settle", o.Settle.String()})
	}
	if o.StalenessTime != nil {
		out = append(out, field{"staleness-time", o.StalenessTime.String()})
	}
	if o.StalenessVersions != nil {
		out = append(out, field{"staleness-versions", *o.StalenessVersions})
	}
	if o.StalenessWrites != nil {
		out = append(out, field{"staleness-writes", *o.StalenessWrites})
	}
	return out
}

// modelName is a keyword, but for a user's own model, whose name may be any text.
func modelName(name string) any {
	if strings.Trim(name, "abcdefghijklmnopqrstuvwxyz-") != "" {
		return name
	}
	return keyword(name)
}

func keywords(names []string) list {
	return list(columnOf(names, func(name string) any { return keyword(name) }))
}

func columnOf[T any](items []T, convert func(T) any) column {
	out := make(column, len(items))
	for i, item := range items {
		out[i] = convert(item)
	}
	return out
}
