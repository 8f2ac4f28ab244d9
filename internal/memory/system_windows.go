package memory

import (
	"unsafe"

	"golang.org/x/sys/windows"
)

// memoryStatus is Windows' MEMORYSTATUSEX.
type memoryStatus struct {
	length        uint32
	_             uint32 // the load, in per cent
	totalPhysical uint64
	_             [6]uint64 // what is free, and the page file and address space
}

// usable returns the bytes of memory that Windows can use, or 0. The installed
// figure would come from the firmware, which in a virtual machine may have none.
func usable() int64 {
	query := windows.NewLazySystemDLL("kernel32.dll").NewProc("GlobalMemoryStatusEx")
	if query.Find() != nil {
		return 0
	}
	var status memoryStatus
	status.length = uint32(unsafe.Sizeof(status))
	if ok, _, _ := query.Call(uintptr(unsafe.Pointer(&status))); ok == 0 {
		return 0
	}
	return int64(status.totalPhysical)
}

func processLimit() int64 { return unlimited }
