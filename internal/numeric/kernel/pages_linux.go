package kernel

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// preferHugePages asks for large pages under a large new array. Touching it for
// the first time in small ones costs a fault for every 512 numbers.
func preferHugePages(data []float64) {
	const twoLargePages = 4 << 20 // so that one whole page lies within it
	if len(data) < twoLargePages/8 {
		return
	}
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(&data[0])), 8*len(data))
	skip := int(-uintptr(unsafe.Pointer(&data[0])) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only advice
}
