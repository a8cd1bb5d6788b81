package heap

import (
	"math"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// The runtime maps its heap upward, in aligned chunks of this size.
	chunk = 2 * hugePage
	// largestHeap is 256 GiB, where addresses are that wide.
	largestHeap = min(1<<38, math.MaxInt)
	// mappedAhead chunks hold all that a short check allocates.
	mappedAhead = 3
)

// block keeps an allocation from being optimized away.
var block []byte

// useHugePages asks for huge pages where Linux gives them only on request. In a
// virtual machine, faulting in small pages can take longer than all else in a check.
// The runtime has no setting for this, and each chunk that it maps drops the request.
func useHugePages() {
	block = make([]byte, 1)
	inUse := uintptr(unsafe.Pointer(&block[0]))
	// A block just too large for what is free has the runtime map a chunk more than it fills.
	// These are never touched, and the first collection frees them for use.
	for chunks := 1; chunks <= mappedAhead; chunks++ {
		block = make([]byte, chunks*chunk+1)
	}
	block = nil
	adviseHeap := func() { advise(inUse&^(chunk-1), largestHeap, unix.MADV_HUGEPAGE) }
	adviseHeap()
	advise(inUse&^(hugePage-1), hugePage, unix.MADV_COLLAPSE)
	go func() {
		for range time.Tick(5 * time.Millisecond) {
			adviseHeap()
		}
	}()
}

// advise ignores failure, which costs only speed. Linux skips what is not mapped.
func advise(from, size, advice uintptr) { _, _, _ = unix.Syscall(unix.SYS_MADVISE, from, size, advice) }
