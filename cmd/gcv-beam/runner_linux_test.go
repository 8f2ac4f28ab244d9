package main

import (
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"golang.org/x/sys/unix"
)

// The local runner listens on every interface. So the test binary starts itself
// again, as gcv-beam, in a network namespace that has loopback alone.
const (
	asCommand       = "GCV_BEAM_TEST_AS_COMMAND"
	exitNotIsolated = 77
)

func TestMain(m *testing.M) {
	if os.Getenv(asCommand) == "" {
		os.Exit(m.Run())
	}
	if err := raiseLoneLoopback(); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(exitNotIsolated)
	}
	main()
}

// raiseLoneLoopback brings loopback up, and fails if there is any other interface.
func raiseLoneLoopback() error {
	interfaces, err := net.Interfaces()
	if err != nil {
		return err
	}
	if len(interfaces) != 1 || interfaces[0].Flags&net.FlagLoopback == 0 {
		return fmt.Errorf("the namespace has the interfaces %v", interfaces)
	}
	request, err := unix.NewIfreq(interfaces[0].Name)
	if err != nil {
		return err
	}
	socket, err := unix.Socket(unix.AF_INET, unix.SOCK_DGRAM, 0)
	if err != nil {
		return err
	}
	request.SetUint16(unix.IFF_UP | unix.IFF_LOOPBACK | unix.IFF_RUNNING)
	return errors.Join(unix.IoctlIfreq(socket, unix.SIOCSIFFLAGS, request), unix.Close(socket))
}

// isolated runs gcv-beam on the local runner, and returns its exit code and what it wrote.
func isolated(t *testing.T, args ...string) (code int, stdout, stderr string) {
	t.Helper()
	var out, errs strings.Builder
	cmd := exec.CommandContext(t.Context(), os.Args[0], append(args, "--runner", "prism")...)
	cmd.Env = append(os.Environ(), asCommand+"=1", "TMPDIR="+t.TempDir())
	cmd.Stdout = &out
	cmd.Stderr = &errs
	cmd.SysProcAttr = &syscall.SysProcAttr{
		Cloneflags:  syscall.CLONE_NEWUSER | syscall.CLONE_NEWNET,
		UidMappings: []syscall.SysProcIDMap{{HostID: os.Getuid(), Size: 1}},
		GidMappings: []syscall.SysProcIDMap{{HostID: os.Getgid(), Size: 1}},
	}
	const skipped = "the local runner is not run, since no network namespace with loopback alone can be made:"
	if err := cmd.Start(); err != nil {
		t.Skip(skipped, err)
	}
	_ = cmd.Wait() // the exit code tells
	code = cmd.ProcessState.ExitCode()
	if code == exitNotIsolated {
		t.Skip(skipped, errs.String())
	}
	return code, out.String(), errs.String()
}

func TestLocalRunnerWritesASummaryThatFitsLikeTheRows(t *testing.T) {
	whole, folder := onDisk(t)
	output := filepath.Join(t.TempDir(), "all.sum")
	code, stdout, stderr := isolated(t, folder, "-o", output)
	if code != 0 || !strings.Contains(stdout, "a summary of 5 files") {
		t.Fatalf("exit %d\n%s\n%s", code, stdout, stderr)
	}
	checkFitsLike(t, output, whole)
}

func TestLocalRunnerNamesABadPartAndLeavesNoSummary(t *testing.T) {
	_, folder := onDisk(t)
	must(t, os.WriteFile(filepath.Join(folder, "part-9.csv"), []byte("a,site,y\n1,p,2\n3,q,4\n"), 0o600))
	outputs := t.TempDir()
	code, _, stderr := isolated(t, folder, "-o", filepath.Join(outputs, "all.sum"))
	want := "\ngcv-beam: " + filepath.Join(folder, "part-9.csv") + `: there is no column "b"`
	if code != exitBadData || !strings.Contains("\n"+stderr, want) {
		t.Errorf("exit %d\n%s", code, stderr)
	}
	if left, err := os.ReadDir(outputs); err != nil || len(left) > 0 {
		t.Errorf("left %v behind; error %v", left, err)
	}
}
