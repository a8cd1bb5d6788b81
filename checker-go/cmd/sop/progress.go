package main

import (
	"fmt"
	"io"
	"sync"
	"time"

	"sop.example/sop/checker-go/sop"
)

const (
	// A check that ends within progressDelay shows no progress at all.
	progressDelay    = time.Second
	progressInterval = 200 * time.Millisecond
	eraseLine        = "\r\x1b[K"
)

// A progressLine redraws one line of a terminal while a check runs.
type progressLine struct {
	out   io.Writer
	width int
	began time.Time

	mutex          sync.Mutex
	timer          *time.Timer
	activity       string
	shown, stopped bool
}

func startProgress(out io.Writer, width int) *progressLine {
	p := &progressLine{out: out, width: width, began: time.Now(), activity: "reading the history"}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.timer = time.AfterFunc(progressDelay, p.draw)
	return p
}

func (p *progressLine) update(state sop.Progress) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.activity = fmt.Sprintf("checking %s, %d of %d levels decided", state.Level, state.Decided, state.Total)
}

func (p *progressLine) draw() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.stopped {
		return
	}
	line := fmt.Sprintf("%.0fs: %s (Ctrl-C for what is decided)", time.Since(p.began).Truncate(time.Second).Seconds(), p.activity)
	// A line that wrapped could not be erased.
	if p.width > 0 && len(line) >= p.width {
		line = line[:p.width-1]
	}
	_, _ = io.WriteString(p.out, eraseLine+line)
	p.shown = true
	p.timer.Reset(progressInterval)
}

func (p *progressLine) stop() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.stopped = true
	p.timer.Stop()
	if p.shown {
		_, _ = io.WriteString(p.out, eraseLine)
	}
}
