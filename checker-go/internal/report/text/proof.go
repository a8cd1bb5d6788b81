package text

import (
	"fmt"
	"strconv"

	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

// mostSteps is how much of a proof a terminal gets.
const mostSteps = 60

// wholeProof shows a counterexample's proof, or the start of a long one.
func (p *printer) wholeProof(c *verdict.Counterexample) {
	left := mostSteps
	if p.proof("  ", report.Proof(c), &left); left < 0 {
		p.paragraph("  ", plain, "The proof goes on for "+report.Count(-left, "more step", "more steps")+". --format edn has them all.", faint)
	}
	if note := report.Standing(c); note != "" && !c.Certified {
		p.paragraph("  ", plain, note, faint)
	}
}

func (p *printer) proof(indent string, steps []verdict.Step, left *int) {
	digits := len(strconv.Itoa(len(steps)))
	for i, step := range steps {
		color := plain
		if step.Because.Contradiction() && len(step.Cases) == 0 {
			color = red
		}
		if *left--; *left >= 0 {
			p.paragraph(fmt.Sprintf("%s%*d. ", indent, digits, i+1), color, step.Text, color)
		}
		for _, c := range step.Cases {
			if *left > 0 {
				p.paragraph(indent+"   ", plain, report.Premise(step, c)+":", bold)
			}
			p.proof(indent+"     ", c.Proof, left)
		}
	}
}
