//go:build unix

package report

import (
	"errors"
	"io/fs"
	"os"
	"regexp"
	"strconv"
	"syscall"

	"golang.org/x/sys/unix"
)

// descriptorName matches the name of an open descriptor, once the links in its
// directory are followed. /dev/stderr is a link to one.
var descriptorName = regexp.MustCompile(`^/(?:dev|proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

func isDescriptor(path string) bool { return descriptorName.MatchString(path) }

// openDescriptor returns a file that writes on where the named descriptor stands.
// To open the name would, on Linux, start again at the top of its file.
func openDescriptor(path string) (*os.File, error) {
	parts := descriptorName.FindStringSubmatch(path)
	process := parts[1]
	self, _ := os.Readlink("/proc/self")
	if process != "" && process != self {
		return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
	}
	number, err := strconv.Atoi(parts[2])
	if err != nil || !isInheritedForWriting(uintptr(number)) {
		return nil, errors.New("that descriptor is not open for writing")
	}
	duplicate, err := unix.FcntlInt(uintptr(number), unix.F_DUPFD_CLOEXEC, 0)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(duplicate), path), nil
}

// isInheritedForWriting tells the caller's descriptors from this program's own,
// which are all marked to close on exec.
func isInheritedForWriting(descriptor uintptr) bool {
	marks, err := unix.FcntlInt(descriptor, unix.F_GETFD, 0)
	if err != nil || marks&unix.FD_CLOEXEC != 0 {
		return false
	}
	mode, err := unix.FcntlInt(descriptor, unix.F_GETFL, 0)
	return err == nil && mode&unix.O_ACCMODE != unix.O_RDONLY
}

// keepOwner gives file the owner and the group of old, as far as the system allows.
// Only root can give a file away, but anyone can choose a group of their own.
func keepOwner(file *os.File, old fs.FileInfo) {
	stat, ok := old.Sys().(*syscall.Stat_t)
	if ok && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
}
