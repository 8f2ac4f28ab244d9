// Package memory refuses work that would need more memory than is allowed.
package memory

import (
	"cmp"
	"fmt"
	"os"
	"strconv"
	"strings"
)

// Limit returns given, or if that is 0, three quarters of the machine's memory.
// A container's limit counts as the machine's.
func Limit(given int64) int64 {
	if given > 0 {
		return given
	}
	const unknown = 8 << 30
	total := cmp.Or(physical(), unknown)
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path) // absent where there is no such limit
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			total = min(total, limit)
		}
	}
	return total / 4 * 3
}

// Format returns a number of bytes as people read it.
func Format(bytes float64) string {
	units := []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"}
	for len(units) > 1 && bytes >= 999.5 { // which would round to four digits
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
