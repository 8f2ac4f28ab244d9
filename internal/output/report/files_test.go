package report

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func must(t *testing.T, errs ...error) {
	t.Helper()
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
}

// inFolder moves to a folder with the files data and old, and links to them.
func inFolder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links need privileges")
	}
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("data", []byte("data"), 0o600), os.WriteFile("old", []byte("old"), 0o640), os.WriteFile("locked", nil, 0o400),
		os.Chmod("old", 0o640), os.Link("data", "hard"), os.Link("old", "twin"), os.Symlink("data", "soft"), os.Symlink("old", "to-old"),
		os.Symlink("new", "to-new"), os.Symlink(".", "here"), os.Symlink("loop", "loop"))
}

func checkText(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func checkNoTemp(t *testing.T) {
	t.Helper()
	if left, _ := filepath.Glob(".gcv-*"); len(left) > 0 {
		t.Errorf("%v is left", left)
	}
}

func writing(text string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	}
}

func TestClaimRefuses(t *testing.T) {
	inFolder(t)
	input, err := os.Stat("data")
	must(t, err)
	for paths, want := range map[string]string{
		"data": "the input", "hard": "the input", "soft": "the input", "here/here/data": "the input",
		"new new": "same file", "new to-new": "same file", "new here/new": "same file",
		"old to-old": "the file of --out", "old twin": "the file of --out",
		"here": "directory", "absent/new": "does not exist", "locked": "read-only", "loop": "links",
	} {
		var f Files
		f.Protect(input, "the input")
		all := strings.Fields(paths)
		for _, path := range all[:len(all)-1] {
			must(t, f.Claim("--out", path))
		}
		if err := f.Claim("--out", all[len(all)-1]); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", paths, err, want)
		}
	}
	checkNoTemp(t)
}

func TestNothingChangesBeforeCommit(t *testing.T) {
	inFolder(t)
	var f Files
	for _, path := range []string{"to-old", "to-new", os.DevNull} {
		must(t, f.Claim("--out", path), f.Write(path, writing("fresh")))
	}
	checkText(t, "old", "old")
	must(t, f.Commit())
	f.Discard()
	checkText(t, "old", "fresh")
	checkText(t, "new", "fresh")
	checkNoTemp(t)
	for path, want := range map[string]func(os.FileMode) bool{
		"old":      func(m os.FileMode) bool { return m == 0o640 },
		"to-old":   func(m os.FileMode) bool { return m&os.ModeSymlink != 0 },
		os.DevNull: func(m os.FileMode) bool { return m&os.ModeDevice != 0 },
	} {
		info, err := os.Lstat(path)
		must(t, err)
		if !want(info.Mode()) {
			t.Errorf("%s has become %v", path, info.Mode())
		}
	}
}

func TestDiscardDuringAWrite(t *testing.T) {
	inFolder(t)
	var f Files
	must(t, f.Claim("--out", "old"), f.Claim("--other", "new"))
	errs := []error{
		f.Write("old", func(w io.Writer) error {
			f.Discard()
			return writing("half")(w)
		}),
		f.Write("new", writing("late")),
	}
	if slices.Contains(errs, nil) {
		t.Errorf("a write succeeded: %v", errs)
	}
	must(t, f.Commit())
	checkText(t, "old", "old")
	checkNoTemp(t)
}
