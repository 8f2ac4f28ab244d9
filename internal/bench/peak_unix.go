//go:build unix

package main

import (
	"math"
	"os"
	"runtime"
	"syscall"
)

// peakMemory returns the most bytes that an ended process had resident. Linux
// reports at least its parent's peak, which is why this program holds no data.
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
