package pages

import (
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

func adviseLarge(bytes []byte) {
	skip := int(-uintptr(unsafe.Pointer(&bytes[0])) % uintptr(os.Getpagesize()))
	_ = unix.Madvise(bytes[skip:], unix.MADV_HUGEPAGE) // only advice
}
