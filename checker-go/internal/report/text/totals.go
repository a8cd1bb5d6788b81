package text

import (
	"fmt"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

func (p *printer) totals(t *verdict.Totals) {
	rows := report.DescribeTotals(t)
	if rows == nil {
		return
	}
	nameWidth, countWidth := 0, 0
	for _, row := range rows {
		nameWidth, countWidth = max(nameWidth, len(row.Name)), max(countWidth, len(row.Count))
	}
	p.line("")
	p.paragraph("", plain, "Elements", bold)
	for _, row := range rows {
		color := plain
		if row.Alarming {
			color = red
		}
		p.paragraph(fmt.Sprintf("  %-*s  %*s  ", nameWidth, row.Name, countWidth, row.Count), color, row.Detail, faint)
	}
}
