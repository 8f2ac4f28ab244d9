//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"syscall"
)

// forgetPeak lowers this program's own peak, since Linux reports for a process
// at least that of its parent.
func forgetPeak() {
	debug.FreeOSMemory()
	_ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) // absent on other systems
}

// peakMemory returns the most bytes that an ended process had resident.
func peakMemory(p *os.ProcessState) float64 {
	usage, ok := p.SysUsage().(*syscall.Rusage)
	switch {
	case !ok:
		return math.NaN()
	case runtime.GOOS == "darwin":
		return float64(usage.Maxrss)
	}
	return 1024 * float64(usage.Maxrss)
}
