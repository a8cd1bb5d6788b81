package search

import (
	"context"
	"runtime"
	"sync"

	"sop.example/sop/checker-go/internal/limit"
)

// eachUntil calls work for 0, 1, … on all cores, and returns the least index for
// which it returned true, or count. Work on later indexes is cancelled. A
// worker's panic is raised again in the caller.
func eachUntil(effort limit.Effort, count, ops int, work func(limit.Effort, int) bool) int {
	const opsWorthAThread = 500
	workers := min(runtime.GOMAXPROCS(0), count, 1+ops/opsWorthAThread)
	if workers == 1 {
		for index := range count {
			if effort.Context.Err() == nil && work(effort, index) {
				return index
			}
		}
		return count
	}
	var (
		lock        sync.Mutex
		next, first = 0, count
		running     = make([]int, workers)
		cancels     = make([]context.CancelFunc, workers)
		efforts     = make([]limit.Effort, workers)
		panicked    any
		group       sync.WaitGroup
	)
	take := func(worker int, stop bool) (int, bool) {
		lock.Lock()
		defer lock.Unlock()
		if stop && running[worker] < first {
			first = running[worker]
			for other, index := range running {
				if index > first {
					cancels[other]()
				}
			}
		}
		running[worker], next = next, next+1
		return running[worker], running[worker] < first && effort.Context.Err() == nil
	}
	run := func(worker int) {
		defer func() {
			if cause := recover(); cause != nil {
				lock.Lock()
				defer lock.Unlock()
				panicked, first = limit.Panic(cause), 0
			}
		}()
		for index, more := take(worker, false); more; {
			index, more = take(worker, work(efforts[worker], index))
		}
	}
	for worker := range workers {
		efforts[worker] = effort
		efforts[worker].Context, cancels[worker] = context.WithCancel(effort.Context)
		defer cancels[worker]()
	}
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { run(worker) })
	}
	run(0)
	if group.Wait(); panicked != nil {
		panic(panicked)
	}
	return first
}
