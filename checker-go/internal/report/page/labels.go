package page

import (
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
	"sop.example/sop/checker-go/internal/wording"
	"sop.example/sop/checker-go/verdict"
)

// A labeler puts operations into words. It is given them in order.
type labeler struct {
	brief, full wording.Words
	// lastRead has each key's latest acknowledged read, and kinds the names of :f by role.
	lastRead map[int32]*history.Op
	kinds    map[string][]string
}

func newLabeler(h *history.History, v *verdict.Verdict) *labeler {
	return &labeler{
		brief:    report.Words(h, v, func(value string) string { return shorten(value, maxLabel) }),
		full:     report.Words(h, v, func(value string) string { return shorten(value, maxDetail) }),
		lastRead: map[int32]*history.Op{}, kinds: map[string][]string{},
	}
}

// role picks an operation's colour, which is named after the register's operation with that role.
func role(op *history.Op) string {
	switch {
	case !op.Kind.Updates():
		return "read"
	case !op.Kind.Reads():
		return "write"
	default:
		return "cas"
	}
}

// describe returns an operation's label, and what that leaves out.
func (l *labeler) describe(op *history.Op) (label, details string) {
	if f := l.brief.F(op); !slices.Contains(l.kinds[role(op)], f) {
		l.kinds[role(op)] = append(l.kinds[role(op)], f)
	}
	var lines []string
	label = report.Action(l.brief, op)
	switch earlier := l.lastRead[op.Key]; {
	case l.brief.IsLong(op) && earlier != nil:
		lines = append(lines, "since "+report.OpName(earlier.Index)+": "+l.brief.Difference(earlier.Read, op.Read))
	case l.brief.IsLong(op), strings.Contains(label, ellipsis):
		lines = append(lines, l.full.Action(op))
	}
	if op.Kind == history.Read && op.Outcome == history.OK {
		l.lastRead[op.Key] = op
	}
	if op.ReadTag != history.Nil {
		lines = append(lines, "tag read: "+l.full.Value(op.ReadTag))
	}
	if op.WroteTag != history.Nil {
		lines = append(lines, "tag written: "+l.full.Value(op.WroteTag))
	}
	return label, strings.Join(lines, "\n")
}

// roles names the kinds of operation that were described, for the legend.
func (l *labeler) roles() map[string]string {
	roles := map[string]string{}
	for role, kinds := range l.kinds {
		roles[role] = shorten(report.Inert(strings.Join(kinds, ", ")), 2*maxLabel)
	}
	return roles
}
