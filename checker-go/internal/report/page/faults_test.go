package page

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"sop.example/sop/checker-go/history"
)

func TestFaultsArePairedAsNemesesRecordThem(t *testing.T) {
	for events, want := range map[string][]string{
		"start start=isolated stop stop start start": {"partition 0-3", "fault 4-end"},
		"stop stop start-clock stop-clock":           {"clock 2-3"},
		"start-a stop-a start-a stop-a":              {"a 0-1", "a 2-3"},
		"kill kill pause pause start start resume":   {"crash 0-5", "pause 2-6"},
		"crash crash restart restart restart":        {"crash 0-3"},
		"start-partition stop-partition kill start":  {"partition 0-1", "crash 2-3"},
		"bump": {"bump 0-0"},
	} {
		var nemesis []history.NemesisEvent
		for i, event := range strings.Fields(events) {
			f, value, _ := strings.Cut(event, "=")
			nemesis = append(nemesis, history.NemesisEvent{Position: int32(i), F: f, Value: value})
		}
		var got []string
		for _, f := range faults(nemesis, 0) {
			period := fmt.Sprintf("%s %d-%d", f.Name, f.Events[0], f.Events[1])
			got = append(got, strings.Replace(period, fmt.Sprint(int64(math.MaxInt64)), "end", 1))
		}
		assert.Equal(t, want, got, events)
	}
}
