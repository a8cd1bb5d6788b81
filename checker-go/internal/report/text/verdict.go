// Package text shows a verdict on a terminal.
package text

import (
	"fmt"
	"io"
	"strconv"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// Write shows the levels, the strongest that hold, and each counterexample
// with its proof. Without h it leaves out the timelines.
func Write(w io.Writer, h *history.History, s report.Saved, style Style) error {
	p := newPrinter(style)
	if s.File != "" {
		p.paragraph("", plain, s.File, bold)
	}
	for _, sentence := range report.DescribeStats(s.Verdict) {
		p.paragraph("", plain, sentence, faint)
	}
	if p.out.Len() > 0 {
		p.line("")
	}
	p.levels(s.Verdict)
	p.line("")
	p.summary(s)
	p.totals(s.Totals)
	for _, l := range s.Levels {
		switch {
		case l.Counterexample != nil:
			p.counterexample(h, s.Verdict, l)
		case l.Witness != nil:
			p.witness(l)
		}
	}
	for _, warning := range s.Warnings {
		p.line("")
		p.warning(warning)
	}
	return p.flush(w)
}

func (p *printer) levels(v *verdict.Verdict) {
	nameWidth := 0
	for _, l := range v.Levels {
		nameWidth = max(nameWidth, columns(l.Name))
	}
	for _, l := range v.Levels {
		answer := l.Valid.String()
		switch {
		case l.Counterexample != nil:
			answer += ": " + report.AnomalyName(l.Counterexample.Anomaly)
		case l.Valid == verdict.Unknown:
			answer += ": " + string(l.Reason)
		case l.ImpliedBy != "" && l.Valid == verdict.Holds:
			answer += ", as " + l.ImpliedBy + " does"
		case l.ImpliedBy != "":
			answer += ", as " + l.ImpliedBy + " is"
		}
		p.row(l.Valid, l.Name, nameWidth, answer)
	}
}

func (p *printer) row(valid verdict.Validity, name string, nameWidth int, text string) {
	mark := marks[valid]
	p.paragraph("  "+mark.shape+" "+pad(report.Inert(name), nameWidth)+"  ", mark.ink, text, plain)
}

func (p *printer) summary(s report.Saved) {
	strongest := strings.Join(s.Strongest, ", ")
	if strongest == "" {
		strongest = "none of these was shown to hold"
	}
	p.paragraph("Strongest: ", plain, strongest, bold)
	p.paragraph("Required:  ", plain, s.Required+" ("+s.Valid.String()+")", marks[s.Valid].ink)
	if flags := s.Flags(); len(flags) > 0 {
		p.paragraph("Options:   ", plain, strings.Join(flags, " "), plain)
	}
	if s.Staleness != nil {
		p.paragraph("Staleness: ", plain, report.DescribeStaleness(s.Staleness), plain)
	}
	advised := map[string]bool{"": true}
	for _, l := range s.Levels {
		if !advised[l.Advice] {
			advised[l.Advice] = true
			p.paragraph("Unknown:   ", yellow, l.Advice, plain)
		}
	}
}

func (p *printer) counterexample(h *history.History, v *verdict.Verdict, l verdict.Level) {
	c := l.Counterexample
	p.line("")
	p.paragraph("", plain, "Not "+l.Name+": "+report.AnomalyName(c.Anomaly), bold)
	p.paragraph("  ", plain, c.Summary, plain)
	if h != nil {
		p.line("")
		p.timeline(h, v, c)
	}
	p.line("")
	p.wholeProof(c)
}

func (p *printer) witness(l verdict.Level) {
	p.line("")
	p.paragraph("", plain, "Witness for "+l.Name, bold)
	if report.IsTotal(l) {
		p.paragraph("  Order: ", plain, joined(l.Witness.Order, " "), plain)
		return
	}
	var reads, edges []string
	for _, read := range l.Witness.ReadsFrom {
		sources := joined(read.Sources, ",")
		if sources == "" {
			sources = "initial"
		}
		reads = append(reads, fmt.Sprintf("%d←%s", read.Reader, sources))
	}
	if len(reads) > 0 {
		p.paragraph("  Reader←source: ", plain, strings.Join(reads, " "), plain)
	}
	for _, edge := range l.Witness.Edges {
		edges = append(edges, joined(edge[:], "→"))
	}
	if len(edges) > 0 {
		p.paragraph("  Before→after:  ", plain, strings.Join(edges, " "), plain)
	}
	if len(l.Witness.Arbitration) > 0 {
		p.paragraph("  Arbitration:   ", plain, joined(l.Witness.Arbitration, " "), plain)
	}
	for _, replay := range l.Witness.Replays {
		p.paragraph(fmt.Sprintf("  %d replays last: ", replay.Reader), plain, joined(replay.Last, " "), plain)
	}
}

func joined(indexes []int64, separator string) string {
	words := make([]string, len(indexes))
	for i, index := range indexes {
		words[i] = strconv.FormatInt(index, 10)
	}
	return strings.Join(words, separator)
}
