//go:build unix

package report

import (
	"os"
	"syscall"
	"testing"
)

func TestReplacingKeepsOwnerGroupAndMode(t *testing.T) {
	inFolder(t)
	const owner, group, mode = 1234, 5678, os.ModeSetgid | 0o750
	if err := os.Chown("old", owner, group); err != nil {
		t.Skip("only root can give a file away:", err)
	}
	var f Files
	must(t, os.Chmod("old", mode), f.Claim("--out", "old"), f.Write("old", writing("fresh")), f.Commit())
	checkText(t, "old", "fresh")
	info, err := os.Stat("old")
	must(t, err)
	stat := info.Sys().(*syscall.Stat_t)
	if stat.Uid != owner || stat.Gid != group || info.Mode() != mode {
		t.Errorf("the file has become %d:%d with mode %v", stat.Uid, stat.Gid, info.Mode())
	}
}
