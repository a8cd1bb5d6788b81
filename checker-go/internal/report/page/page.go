// Package page writes the HTML report: one file that needs no network. Go
// decides what to say, as JSON, and the scripts in assets lay it out. They put
// text into the page only as text nodes, so a history cannot inject markup.
package page

import (
	"cmp"
	"embed"
	"encoding/json"
	"io"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/model"
	"sop.example/sop/checker-go/verdict"
)

//go:embed assets/page.html assets/*.css assets/*.js
var assets embed.FS

// Write writes the report. With a nil history it shows the levels alone.
func Write(w io.Writer, h *history.History, v *verdict.Verdict, title string) error {
	// Marshal escapes "<", so nothing in the data can close its script element.
	data, err := json.Marshal(newDocument(h, v, title))
	if err != nil {
		return err
	}
	_, err = strings.NewReplacer(
		"/*style*/", concatenate("page.css", "timeline.css"),
		"/*script*/", concatenate("dom.js", "hierarchy.js", "arrows.js", "diagram.js", "cases.js", "violation.js", "ordering.js", "lanes.js", "browser.js", "totals.js", "main.js"),
		"/*data*/", string(data),
	).WriteString(w, concatenate("page.html"))
	return err
}

func concatenate(names ...string) string {
	var all strings.Builder
	for _, name := range names {
		content, err := assets.ReadFile("assets/" + name)
		if err != nil {
			panic(err)
		}
		all.Write(content)
	}
	return all.String()
}

// A document is all that the page shows. assets/types.d.ts describes it to the scripts.
type document struct {
	Title     string             `json:"title"`
	Facts     []string           `json:"facts"`
	Warnings  []string           `json:"warnings"`
	Required  string             `json:"required"`
	Strongest []string           `json:"strongest"`
	Levels    []node             `json:"levels"`
	Initial   string             `json:"initial"`
	Model     string             `json:"model"`
	Totals    []report.TotalsRow `json:"totals"`
	excerpt
}

func newDocument(h *history.History, v *verdict.Verdict, title string) document {
	d := document{
		Title:     report.Inert(title),
		Facts:     append([]string{}, report.DescribeStats(v)...),
		Warnings:  []string{},
		Required:  v.Required,
		Strongest: append([]string{}, v.Strongest...),
		Initial:   "nil",
		Model:     cmp.Or(v.Options.Model, model.Register.Name),
		Totals:    append([]report.TotalsRow{}, report.DescribeTotals(v.Totals)...),
	}
	if v.Options.Initial != "" {
		d.Initial = shorten(report.Inert(v.Options.Initial), maxLabel)
	}
	if h == nil {
		h = &history.History{}
	}
	if flags := (report.Saved{Verdict: v}).Flags(); len(flags) > 0 {
		d.Facts = append(d.Facts, "Checked with "+report.Inert(strings.Join(flags, " "))+".")
	}
	if v.Staleness != nil {
		d.Facts = append(d.Facts, report.DescribeStaleness(v.Staleness))
	}
	for _, warning := range v.Warnings {
		d.Warnings = append(d.Warnings, report.Inert(warning))
	}
	chosen := chooseOps(h, v)
	d.excerpt = newExcerpt(h, v, chosen)
	d.Levels = newNodes(v, chosen)
	return d
}
