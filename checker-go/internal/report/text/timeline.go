package text

import (
	"cmp"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/verdict"
)

const (
	maxValueColumns   = 16
	maxProcessColumns = 14
	// A timeline of more operations than maxTimelineOps is no longer a glance.
	maxTimelineOps    = 30
	maxTimelineGroups = 6
)

// A span is an operation laid out in columns.
type span struct {
	op             *history.Op
	process, label string
	from, to       int
}

// timeline draws the operations of a counterexample with a row for each process or, where
// that is too wide, with a row for each operation.
func (p *printer) timeline(h *history.History, v *verdict.Verdict, c *verdict.Counterexample) {
	culprit, labels := c.Culprit, report.Labels(c)
	words := report.Words(h, v, func(s string) string { return clip(s, maxValueColumns) })
	all := listed(h, c)
	ops := nearCulprit(all, culprit)
	var spans []span
	margin := 0
	groups := report.Groups(words, c)
	for i, group := range groups[:min(len(groups), maxTimelineGroups)] {
		group.Span.Process = int32(-1 - i)
		spans = append(spans, span{op: &group.Span, process: clip(group.Processes, maxProcessColumns), label: group.Name + ", " + group.Detail})
		margin = max(margin, columns(spans[i].process)+4)
	}
	for i := range ops {
		op := &ops[i]
		action := cmp.Or(labels[op.Index], report.Action(words, op))
		if op.Outcome == history.Failed {
			action += " failed"
		}
		process := clip(report.ProcessName(h.Values.EDN(h.Processes[op.Process])), maxProcessColumns)
		spans = append(spans, span{op: op, process: process, label: report.OpName(op.Index) + " " + action})
		margin = max(margin, columns(process)+4)
	}
	if margin+layOut(spans, func(s span) int { return columns(s.label) + 5 }) <= p.Width {
		p.rowPerProcess(spans, margin, culprit)
	} else {
		p.rowPerOperation(spans, margin, culprit)
	}
	if hidden := len(all) - len(ops); hidden > 0 {
		p.paragraph("  ", plain, "and "+report.Count(hidden, "more operation", "more operations")+": see --report or --counterexample", faint)
	}
}

func listed(h *history.History, c *verdict.Counterexample) (ops []history.Op) {
	wanted := map[int64]bool{}
	for _, op := range c.Ops {
		wanted[op.Index] = !report.IsOnlyASource(c, op)
	}
	for i := range h.Ops {
		if wanted[h.Ops[i].Index] {
			ops = append(ops, h.Ops[i])
		}
	}
	return ops
}

func nearCulprit(ops []history.Op, culprit int64) []history.Op {
	at := slices.IndexFunc(ops, func(op history.Op) bool { return op.Index == culprit })
	end := min(len(ops), max(at+maxTimelineOps/4, maxTimelineOps))
	return ops[max(0, end-maxTimelineOps):end]
}

// layOut gives each event a column, keeping their order but not their
// distances, and returns the width taken. A span's ends lie at least its
// length apart. An indeterminate operation never ends, so it runs to the edge.
func layOut(spans []span, length func(span) int) int {
	type event struct {
		position int32
		span     *span
		isEnd    bool
	}
	var events []event
	for i := range spans {
		s := &spans[i]
		events = append(events, event{s.op.Start, s, false})
		if s.op.Outcome != history.Indeterminate {
			events = append(events, event{s.op.End, s, true})
		}
	}
	slices.SortStableFunc(events, func(a, b event) int { return cmp.Compare(a.position, b.position) })
	next, edge := 0, 0
	for _, e := range events {
		if e.isEnd {
			e.span.to = max(next, e.span.to)
			next = e.span.to + 2
		} else {
			e.span.from, e.span.to = next, next+length(*e.span)
			next++
		}
		edge = max(edge, e.span.to)
	}
	for i := range spans {
		if spans[i].op.Outcome == history.Indeterminate {
			spans[i].to = edge
		}
	}
	return edge + 1
}

// bar draws the span around a label that layOut has left room for.
func (s span) bar(label string) string {
	stroke, end := "─", "┤"
	if s.op.Outcome == history.Indeterminate {
		stroke, end = "┄", "?"
	}
	return "├" + centre(label, stroke, s.to-s.from-1) + end
}

func centre(label, stroke string, width int) string {
	spare := width - columns(label)
	return strings.Repeat(stroke, spare/2) + label + strings.Repeat(stroke, spare-spare/2)
}

func (s span) ink(culprit int64) ink {
	if s.op.Index == culprit {
		return red
	}
	return plain
}

func (p *printer) rowPerProcess(spans []span, margin int, culprit int64) {
	// A process that carries on after a timeout overlaps itself, and takes a second row.
	var rows [][]span
	for _, s := range spans {
		i := slices.IndexFunc(rows, func(row []span) bool {
			last := row[len(row)-1]
			return last.op.Process == s.op.Process && last.to < s.from
		})
		if i < 0 {
			i, rows = len(rows), append(rows, nil)
		}
		rows[i] = append(rows[i], s)
	}
	for _, row := range rows {
		line, used, pointer := p.paint(faint, pad("  "+row[0].process, margin)), 0, ""
		for _, s := range row {
			line += strings.Repeat(" ", s.from-used) + p.paint(s.ink(culprit), s.bar(" "+s.label+" "))
			used = s.to + 1
			if s.op.Index == culprit {
				pointer = strings.Repeat(" ", margin+s.from) + p.paint(red, centre(" culprit ", "^", used-s.from))
			}
		}
		p.line(line)
		if pointer != "" {
			p.line(pointer)
		}
	}
}

func (p *printer) rowPerOperation(spans []span, margin int, culprit int64) {
	barWidth := layOut(spans, func(span) int { return 2 }) + 2
	const leastLabel = 20
	if margin+barWidth+leastLabel > p.Width {
		barWidth = 0
	}
	for _, s := range spans {
		bar, label := "", s.label
		if barWidth > 0 {
			bar = pad(strings.Repeat(" ", s.from)+s.bar(""), barWidth)
		}
		room := p.Width - margin - barWidth
		if s.op.Index == culprit {
			mark := " ◀ culprit"
			if columns(label+mark) > room {
				mark = " ◀"
			}
			label = clip(label, room-columns(mark)) + mark
		}
		p.line(p.paint(faint, pad("  "+s.process, margin)) + p.paint(s.ink(culprit), bar+clip(label, room)))
	}
}
