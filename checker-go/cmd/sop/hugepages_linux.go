package main

import (
	"runtime"

	"golang.org/x/sys/unix"
)

// preferHugePages backs the start of the heap with huge pages. On a virtual
// machine, faulting in small ones takes longer than all else in a short check.
// The runtime has no setting for this, so a block is marked and handed back to it.
func preferHugePages() {
	const size = 28 << 20
	if unix.Madvise(make([]byte, size), unix.MADV_HUGEPAGE) == nil {
		runtime.GC()
	}
}
