package heap

import (
	"runtime/metrics"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

const (
	hugePage = 2 << 20
	// The runtime maps its heap upward, in aligned chunks of this size.
	chunk = 2 * hugePage
	// mappedAhead chunks hold all that a short check allocates.
	mappedAhead = 3
)

// block keeps an allocation from being optimized away.
var block []byte

// useHugePages asks for huge pages where Linux gives them only on request. In a
// virtual machine, faulting in small pages can take longer than all else in a check.
// The runtime has no setting for this, so each chunk is asked for once it is mapped.
func useHugePages() {
	block = make([]byte, 1)
	inUse := uintptr(unsafe.Pointer(&block[0]))
	start, size := inUse&^(chunk-1), uintptr(chunk)
	// A block just too large for what is free has the runtime map a chunk more than it
	// fills. These are never touched, and the first collection frees them for use.
	for chunks := uintptr(1); chunks <= mappedAhead; chunks++ {
		block, size = make([]byte, chunks*chunk+1), size+(chunks+1)*chunk
	}
	block = nil
	advise(start, size, unix.MADV_HUGEPAGE)
	advise(inUse&^(hugePage-1), hugePage, unix.MADV_COLLAPSE)
	time.AfterFunc(20*time.Millisecond, func() { followGrowth(start, size) })
}

func followGrowth(start, size uintptr) {
	for range time.Tick(2 * time.Millisecond) {
		if grown := mapped(); grown > size {
			advise(start+size, grown-size, unix.MADV_HUGEPAGE)
			// What has been touched by now has small pages.
			advise(start+size, grown-size, unix.MADV_COLLAPSE)
			size = grown
		}
	}
}

func mapped() (size uintptr) {
	const class = "/memory/classes/heap/"
	samples := []metrics.Sample{
		{Name: class + "objects:bytes"}, {Name: class + "unused:bytes"}, {Name: class + "stacks:bytes"},
		{Name: class + "free:bytes"}, {Name: class + "released:bytes"},
	}
	metrics.Read(samples)
	for _, sample := range samples {
		size += uintptr(sample.Value.Uint64())
	}
	return size &^ (chunk - 1)
}

// advise ignores failure, which costs only speed.
func advise(from, size, advice uintptr) { _, _, _ = unix.Syscall(unix.SYS_MADVISE, from, size, advice) }
