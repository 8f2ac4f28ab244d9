package memory

import (
	"cmp"
	"fmt"
	"math"
	"sync"
)

const (
	unlimited = math.MaxInt64

	// assumed stands in for the memory of a machine that does not tell.
	assumed = 8 << 30
)

// addressable bounds even a limit that is given, so that every size within a limit
// fits an int. In a 32-bit build it is 1.5 GiB.
const addressable = math.MaxInt / 4 * 3

// machine is asked once, since that may read several files.
var machine = sync.OnceValue(func() int64 { return cmp.Or(usable(), assumed) })

// Limit returns given, or if that is 0, three quarters of the memory that the
// process can have. That is the machine's, unless a container, ulimit or a 32-bit
// address space allows less. The last quarter is for the system and for garbage.
func Limit(given int64) int64 {
	if given > 0 {
		return min(given, addressable)
	}
	return min(min(machine(), processLimit())/4*3, addressable)
}

// Format returns a number of bytes as people read it.
func Format(bytes float64) string {
	const roundsToFourDigits = 999.5
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for len(units) > 1 && bytes >= roundsToFourDigits {
		bytes /= 1024
		units = units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
