package memory

import (
	"io/fs"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit returns the least memory limit of the process's control group and of
// the groups above it. root is the root of the file system.
//
// Each line of /proc/self/cgroup is "number:controllers:group". Version 2 has one,
// with no controllers, and version 1 has one for memory (see cgroups(7)).
func cgroupLimit(root fs.FS) int64 {
	limit := int64(unlimited)
	lines, _ := fs.ReadFile(root, "proc/self/cgroup") // absent where there are no groups
	for line := range strings.Lines(string(lines)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		switch {
		case controllers == "":
			limit = min(limit, leastAbove(root, "sys/fs/cgroup", group, "memory.max"))
		case slices.Contains(strings.Split(controllers, ","), "memory"):
			limit = min(limit, leastAbove(root, "sys/fs/cgroup/memory", group, "memory.limit_in_bytes"))
		}
	}
	return limit
}

// leastAbove returns the least number in a file of the group and of those above it,
// up to the mount. A container may see its own group at the mount, and no other.
func leastAbove(root fs.FS, mount, group, file string) int64 {
	least := int64(unlimited)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		text, _ := fs.ReadFile(root, path.Join(mount, group, file)) // absent, or "max", if there is no limit
		limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
		if err == nil && limit > 0 {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}
