package sop

import (
	"cmp"
	"fmt"
	"io"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/report/page"
	"sop.example/sop/checker-go/internal/report/text"
	"sop.example/sop/checker-go/model"
)

// A Format is a way to write a verdict.
type Format string

// Text is for people, and its layout may change. EDN and JSON are for programs,
// and [ReadVerdict] reads them back.
const (
	Text Format = "text"
	EDN  Format = "edn"
	JSON Format = "json"
)

// Output steers WriteVerdict. The zero value writes plain text, 80 columns wide.
type Output struct {
	Format Format
	// File, if set, names the history in the verdict.
	File string
	// Keys is how the history was read, so that it can be read alike to verify
	// the verdict.
	Keys history.KeyMode
	// Width, in columns, and Color apply to Text.
	Width int
	Color bool
}

// WriteVerdict writes v, the verdict on h, as the sop command does. Only Text
// uses h, to draw counterexamples, and h may be nil.
func WriteVerdict(w io.Writer, h *History, v *Verdict, output Output) (err error) {
	defer catch(&err)
	saved := report.Saved{Verdict: v, File: output.File, Keys: output.Keys}
	switch output.Format {
	case Text, "":
		return text.Write(w, h, saved, text.Style{Width: output.Width, Color: output.Color})
	case EDN:
		return report.Write(w, report.EDN, saved)
	case JSON:
		return report.Write(w, report.JSON, saved)
	default:
		return fmt.Errorf("unknown format %q: use text, edn or json", output.Format)
	}
}

// WriteReport writes v, the verdict on h, as one HTML page that needs no
// network. It shows the ordering behind a level that holds if v was reached with
// Options.Witness. The title may be empty.
func WriteReport(w io.Writer, h *History, v *Verdict, title string) (err error) {
	defer catch(&err)
	return page.Write(w, h, v, title)
}

// ReadVerdict reads a verdict that was saved as EDN or JSON, for [Verify], and
// the options with which to read its history. Named levels come back in the
// order of their table, and the processes, keys and values of a counterexample's
// operations as JSON text.
func ReadVerdict(r io.Reader) (*Verdict, history.ReadOptions, error) {
	saved, err := report.Read(r)
	if err != nil {
		return nil, history.ReadOptions{}, err
	}
	// The first release knew only registers, and named no model.
	dataType := cmp.Or(saved.Options.Model, model.Register.Name)
	return saved.Verdict, history.ReadOptions{Keys: saved.Keys, Model: dataType, Rename: saved.Options.Rename, Columns: saved.Options.Columns}, nil
}
