package memory

import (
	"testing"
	"testing/fstest"
)

func TestCgroupLimit(t *testing.T) {
	for _, c := range []struct {
		name   string
		groups string
		limits map[string]string // under /sys/fs/cgroup
		want   int64
	}{
		{"no groups", "", nil, unlimited},
		{"no limit", "0::/a\n", map[string]string{"a/memory.max": "max\n"}, unlimited},
		{"its own", "0::/a/b\n", map[string]string{"a/b/memory.max": "5\n", "a/memory.max": "7\n", "c/memory.max": "1\n"}, 5},
		{"one above", "0::/a/b\n", map[string]string{"a/b/memory.max": "max\n", "a/memory.max": "7\n"}, 7},
		{"a container", "0::/docker/f00\n", map[string]string{"memory.max": "9\n"}, 9},
		{"version 1", "3:cpu:/c\n2:blkio,memory:/a\n", map[string]string{"memory/a/memory.limit_in_bytes": "4\n"}, 4},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for name, limit := range c.limits {
			root["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(limit)}
		}
		if got := cgroupLimit(root); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}
