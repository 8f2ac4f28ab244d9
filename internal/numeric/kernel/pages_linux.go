package kernel

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for large pages under a large new array. Touching it for
// the first time in small ones adds a sixth to the time of a wide ridge problem.
func preferHugePages(data []float64) {
	const large = 16 << 20
	if 8*len(data) < large {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only advice
}
