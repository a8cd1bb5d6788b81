package text

import (
	"io"
	"strings"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/level"
	"sop.example/sop/checker-go/verdict"
)

// WriteLevels shows the table of named levels.
func WriteLevels(w io.Writer, style Style) error {
	rows := [][4]string{{"Level", "Constraints", "Availability", "Directly implies"}}
	for _, l := range level.Named() {
		rows = append(rows, [4]string{l.Name, l.Constraints(), l.Availability, strings.Join(report.DirectlyImplied(l), ", ")})
	}
	var widths [3]int
	for _, row := range rows {
		for i := range widths {
			widths[i] = max(widths[i], len(row[i])+2)
		}
	}
	p := newPrinter(style)
	color := bold
	for _, row := range rows {
		p.paragraph(pad(row[0], widths[0])+pad(row[1], widths[1])+pad(row[2], widths[2]), color, row[3], color)
		color = plain
	}
	return p.flush(w)
}

// WriteAudit shows the outcome of verifying a saved verdict.
func WriteAudit(w io.Writer, audit report.Audit, style Style) error {
	outcomes := [...]string{verdict.Holds: "verified", verdict.Violated: "rejected", verdict.Unknown: "not verified"}
	nameWidth := 0
	for _, l := range audit.Levels {
		nameWidth = max(nameWidth, columns(l.Name))
	}
	p := newPrinter(style)
	for _, l := range audit.Levels {
		outcome := "“" + l.Claim.String() + "” is " + outcomes[l.Verified]
		switch {
		case l.Reason != "":
			outcome += ": " + l.Reason
		case l.Searched:
			outcome += ": it has no complete proof, and was searched for again"
		default:
			outcome += ": its evidence was replayed"
		}
		p.row(l.Verified, l.Name, nameWidth, outcome)
	}
	p.line("")
	p.paragraph("", plain, "The verdict is "+outcomes[audit.Verified]+".", marks[audit.Verified].ink)
	return p.flush(w)
}
