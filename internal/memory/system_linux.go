package memory

import (
	"fmt"
	"os"
	"runtime/metrics"

	"golang.org/x/sys/unix"
)

// usable returns the bytes of memory of the machine or the container, or 0.
func usable() int64 {
	var info unix.Sysinfo_t
	if unix.Sysinfo(&info) != nil {
		return 0
	}
	return min(int64(info.Totalram)*int64(info.Unit), cgroupLimit(os.DirFS("/")))
}

// processLimit returns the bytes that ulimit -v and ulimit -d leave for the heap.
func processLimit() int64 {
	addresses := resourceLimit(unix.RLIMIT_AS)
	if addresses != unlimited {
		// Address space that the heap has freed is not always in one piece again,
		// so a large array may need a new stretch of it.
		const fragmentation = 2
		const least = 1 << 20 // keeps the limit positive
		addresses = max((addresses-reservedAddresses())/fragmentation, least)
	}
	return min(addresses, resourceLimit(unix.RLIMIT_DATA))
}

func resourceLimit(resource int) int64 {
	var limit unix.Rlimit
	if unix.Getrlimit(resource, &limit) != nil {
		return unlimited
	}
	return int64(min(limit.Cur, unlimited))
}

// reservedAddresses returns the address space that is taken but holds none of Go's
// memory. It counts against ulimit -v, and Go's runtime reserves about 1 GiB.
func reservedAddresses() int64 {
	var pages int64
	text, _ := os.ReadFile("/proc/self/statm") // if it is absent, so is the number
	if _, err := fmt.Sscan(string(text), &pages); err != nil {
		return 0
	}
	mapped := []metrics.Sample{{Name: "/memory/classes/total:bytes"}}
	metrics.Read(mapped)
	return max(pages*int64(os.Getpagesize())-int64(mapped[0].Value.Uint64()), 0)
}
