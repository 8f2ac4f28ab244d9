package contract

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "rewrite the files in testdata")

const root = "../.."

// pin compares a set of lines with those of a file in testdata.
func pin(t *testing.T, name string, lines []string) {
	t.Helper()
	if len(lines) == 0 {
		t.Fatal("found nothing to compare with", name)
	}
	lines = slices.Compact(slices.Sorted(slices.Values(lines)))
	path := filepath.Join("testdata", name)
	if *update {
		if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	pinned := splitLines(read(t, path))
	for _, line := range pinned {
		if !slices.Contains(lines, line) {
			t.Errorf("removed or changed, which breaks users: %s", line)
		}
	}
	for _, line := range lines {
		if !slices.Contains(pinned, line) {
			t.Errorf("not in %s (run with -update to keep it for good): %s", path, line)
		}
	}
}

// -update drops a line that the code no longer has. This notices if it was released.
func TestAllThatWasReleasedIsStillPinned(t *testing.T) {
	released, err := filepath.Glob(filepath.Join("testdata", "released", "*.txt"))
	if err != nil || len(released) == 0 {
		t.Fatal("found no released files:", err)
	}
	for _, path := range released {
		name := filepath.Base(path)
		pinned := splitLines(read(t, filepath.Join("testdata", name)))
		for _, line := range splitLines(read(t, path)) {
			if !slices.Contains(pinned, line) {
				t.Errorf("%s has lost a line that was released: %s", name, line)
			}
		}
	}
}

func read(t *testing.T, path string) []byte {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func splitLines(text []byte) []string {
	return strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' || r == '\r' })
}

// run returns the standard output of a program that it runs in the module's root.
func run(t *testing.T, program string, args ...string) []byte {
	t.Helper()
	var complaints bytes.Buffer
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir, cmd.Stderr = root, &complaints
	out, err := cmd.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s", cmd, err, &complaints)
	}
	return out
}

// watch ties go test's cached result to the sources of a package and of all it
// imports from this module, which otherwise only a child process reads.
func watch(t *testing.T, path string) {
	t.Helper()
	for _, dir := range splitLines(run(t, "go", "list", "-deps", "-f", "{{if and .Module .Module.Main}}{{.Dir}}{{end}}", path)) {
		if _, err := os.ReadDir(dir); err != nil {
			t.Fatal(err)
		}
	}
}
