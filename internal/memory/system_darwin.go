package memory

import "golang.org/x/sys/unix"

// usable returns the bytes of memory of the machine, or 0.
func usable() int64 {
	size, err := unix.SysctlUint64("hw.memsize")
	if err != nil {
		return 0
	}
	return int64(size)
}

func processLimit() int64 { return unlimited }
