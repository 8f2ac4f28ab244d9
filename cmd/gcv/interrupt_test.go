//go:build unix

package main

import (
	"os"
	"os/exec"
	ossignal "os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"
)

func namesIn(t *testing.T, dir string) (names []string) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	if err != nil {
		t.Fatal(err)
	}
	for _, e := range entries {
		names = append(names, e.Name())
	}
	return names
}

// interrupt starts gcv in dir, which is its TMPDIR too, and sends it a signal when ready returns.
func interrupt(t *testing.T, signal os.Signal, dir string, stdin *os.File, ready func(), args ...string) {
	t.Helper()
	var stdout, stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "gcv", args...)
	cmd.Dir, cmd.Env = dir, append(os.Environ(), "TMPDIR="+dir, "GORACE=atexit_sleep_ms=0")
	cmd.Stdin, cmd.Stdout, cmd.Stderr = stdin, &stdout, &stderr
	if err := cmd.Start(); err != nil {
		t.Fatal(err)
	}
	ready()
	if err := cmd.Process.Signal(signal); err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(5*time.Second, func() { _ = cmd.Process.Kill() }).Stop()
	if err := cmd.Wait(); cmd.ProcessState.ExitCode() != exitInterrupted || stdout.Len() > 0 || stderr.String() != "gcv: interrupted\n" {
		t.Errorf("ended with %v, the output %q and the message %q", err, stdout.String(), stderr.String())
	}
}

func TestInterruptWhileReadingAPipe(t *testing.T) {
	dir := t.TempDir()
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _, _ = r.Close(), w.Close() }()
	interrupt(t, os.Interrupt, dir, r, func() {
		// This is more than a pipe holds, so gcv is reading when it returns.
		if _, err := w.WriteString(strings.Repeat("1,2,3\n", 1<<18)); err != nil {
			t.Fatal(err)
		}
	}, "fit", "-", "--coef", "coef.csv")
	if left := namesIn(t, dir); len(left) > 0 {
		t.Errorf("left %v behind", left)
	}
}

func TestInterruptWhileWriting(t *testing.T) {
	for _, signal := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGQUIT, syscall.SIGHUP} {
		if signal == syscall.SIGHUP && ossignal.Ignored(signal) {
			continue // the tests run under nohup, and so would gcv
		}
		t.Run(signal.String(), func(t *testing.T) { interruptWhileWriting(t, signal) })
	}
}

func interruptWhileWriting(t *testing.T, signal os.Signal) {
	dir := t.TempDir()
	coef := filepath.Join(dir, "coef.csv")
	if err := os.WriteFile(coef, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	// Nothing reads this pipe, so gcv hangs on it after it has written --coef.
	if err := syscall.Mkfifo(filepath.Join(dir, "pipe"), 0o600); err != nil {
		t.Fatal(err)
	}
	isWrittenTemp := func(name string) bool {
		if !strings.HasSuffix(name, ".tmp") {
			return false
		}
		text, _ := os.ReadFile(filepath.Join(dir, name))
		return len(text) > 0
	}
	interrupt(t, signal, dir, nil, func() {
		deadline := time.Now().Add(time.Minute)
		for !slices.ContainsFunc(namesIn(t, dir), isWrittenTemp) {
			time.Sleep(5 * time.Millisecond)
			if time.Now().After(deadline) {
				t.Fatal("no temporary file was written")
			}
		}
	}, "fit", saved(t, diabetes(t).csv()), "--coef", "coef.csv", "--fitted", "pipe")
	if left := namesIn(t, dir); !slices.Equal(left, []string{"coef.csv", "pipe"}) || textOf(t, coef) != "old" {
		t.Errorf("left %v behind, with %q in coef.csv", left, textOf(t, coef))
	}
}
