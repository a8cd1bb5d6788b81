package page

import (
	"math"
	"slices"
	"strings"

	"sop.example/sop/checker-go/history"
	"sop.example/sop/checker-go/internal/report"
)

// A fault is a period in which the nemesis had broken something.
type fault struct {
	Name   string `json:"name"`
	Detail string `json:"detail"`
	// Events and Times give its two ends on each of the page's axes.
	Events [2]int64 `json:"events"`
	Times  [2]int64 `json:"times"`
}

// A phase is what a nemesis event does to its fault.
type phase uint8

const (
	instant phase = iota
	begins
	ends
)

// faults pairs the nemesis's events. Jepsen records each twice, when it is
// invoked and when it completes, so a period runs from the first of those
// that begin it to the second of those that end it.
func faults(events []history.NemesisEvent, origin int64) []fault {
	hasStop := slices.ContainsFunc(events, func(e history.NemesisEvent) bool { return e.F == "stop" })
	hasKill := slices.ContainsFunc(events, func(e history.NemesisEvent) bool { return e.F == "kill" })
	type progress struct{ place, endings int }
	latest := map[string]*progress{}
	all := []fault{}
	for _, event := range events {
		name, phase := classify(event.F, hasKill && !hasStop)
		position, time := int64(event.Position), event.Time-origin
		current := latest[name]
		if phase == instant || phase == begins && (current == nil || current.endings > 0) {
			f := fault{Name: report.Inert(name), Events: [2]int64{position, position}, Times: [2]int64{time, time}}
			if phase == begins {
				f.Events[1], f.Times[1] = math.MaxInt64, math.MaxInt64
			}
			current = &progress{place: len(all)}
			latest[name], all = current, append(all, f)
		}
		if current == nil {
			continue
		}
		f := &all[current.place]
		if phase != ends && event.Value != "" && event.Value != "nil" {
			f.Detail = shorten(report.Inert(event.Value), maxDetail)
			if name == "fault" && strings.Contains(event.Value, "isolated") {
				f.Name = "partition"
			}
		}
		if phase == ends && current.endings < 2 {
			f.Events[1], f.Times[1] = position, time
			current.endings++
		}
	}
	return all
}

// classify names the fault that an event's :f belongs to. A bare :start
// usually starts a fault, but it restarts the nodes where :kill has no :stop.
func classify(f string, startRestarts bool) (string, phase) {
	switch f {
	case "pause", "partition":
		return f, begins
	case "kill", "crash":
		return "crash", begins
	case "restart":
		return "crash", ends
	case "resume":
		return "pause", ends
	case "heal":
		return "partition", ends
	case "start":
		if startRestarts {
			return "crash", ends
		}
		return "fault", begins
	case "stop":
		return "fault", ends
	}
	if name, ok := strings.CutPrefix(f, "start-"); ok {
		return name, begins
	}
	if name, ok := strings.CutPrefix(f, "stop-"); ok {
		return name, ends
	}
	return f, instant
}
