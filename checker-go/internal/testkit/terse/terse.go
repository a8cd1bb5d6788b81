// Package terse spells histories briefly, for the tests of reading and writing them.
package terse

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"sop.example/sop/checker-go/history"
)

// Summary spells each operation as: #index process kind key=values outcome start-end.
func Summary(h *history.History) []string {
	lines := make([]string, len(h.Ops))
	for i, op := range h.Ops {
		end := fmt.Sprint(op.End)
		if op.End == history.Never {
			end = ""
		}
		lines[i] = fmt.Sprintf("#%d p%s %s %d-%s", op.Index, h.Values.EDN(h.Processes[op.Process]), effect(h, op), op.Start, end)
	}
	return lines
}

// Effects is Summary without names and times.
func Effects(h *history.History) []string {
	lines := make([]string, len(h.Ops))
	for i, op := range h.Ops {
		lines[i] = effect(h, op)
	}
	return lines
}

func effect(h *history.History, op history.Op) string {
	tagged := func(v, tag history.Value) string {
		if tag == history.Nil {
			return h.Values.EDN(v)
		}
		return h.Values.EDN(v) + "@" + h.Values.EDN(tag)
	}
	text := h.F(&op) + " "
	if h.Keyed {
		text += h.Values.EDN(h.Keys[op.Key]) + "="
	}
	read, wrote := tagged(op.Read, op.ReadTag), tagged(op.Wrote, op.WroteTag)
	switch {
	case op.Kind == history.CAS:
		text += read + ">" + wrote
	case op.Kind == history.Step:
		text += wrote + ">" + read
	case op.Kind.Reads():
		text += read
	default:
		text += wrote
	}
	text += " " + op.Outcome.String()
	if op.Final {
		text += " final"
	}
	if op.Missed {
		text += " missed"
	}
	return text
}

// Events writes "0 :invoke :read nil, :final? true | 0 :ok :read 1" as EDN maps.
func Events(terse string) string {
	var text strings.Builder
	for event := range strings.SplitSeq(terse, "|") {
		columns := strings.SplitN(strings.TrimSpace(event), " ", 4)
		fmt.Fprintf(&text, "{:process %s, :type %s, :f %s", columns[0], columns[1], columns[2])
		if len(columns) > 3 {
			text.WriteString(", :value " + columns[3])
		}
		text.WriteString("}\n")
	}
	return text.String()
}

// EDN returns what WriteEDN writes.
func EDN(t testing.TB, h *history.History) string {
	t.Helper()
	var text strings.Builder
	require.NoError(t, h.WriteEDN(&text))
	return text.String()
}

// RequireWarnings takes a part of each warning, in order.
func RequireWarnings(t *testing.T, h *history.History, parts ...string) {
	t.Helper()
	require.Len(t, h.Warnings, len(parts), "%q", h.Warnings)
	for i, part := range parts {
		assert.Contains(t, h.Warnings[i], part)
	}
}
