// Package sourcetest makes the inputs of the formats' tests.
package sourcetest

import (
	"archive/zip"
	"bytes"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/source"
)

// Open returns a file of the given content, named with the given part unless that
// is "". It is closed when the test ends.
func Open(t testing.TB, content, part string) *source.File {
	t.Helper()
	name := filepath.Join(t.TempDir(), "input")
	if err := os.WriteFile(name, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	if part != "" {
		name += ":" + part
	}
	f, err := source.Open(t.Context(), name, nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		if err := f.Close(); err != nil {
			t.Error(err)
		}
	})
	return f
}

// Load returns the content of a file in the package's testdata.
func Load(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// Zip returns a zip archive of the members, in the order of their names.
func Zip(t testing.TB, members map[string]string) string {
	t.Helper()
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for _, name := range slices.Sorted(maps.Keys(members)) {
		w, err := archive.Create(name)
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.WriteString(w, members[name]); err != nil {
			t.Fatal(err)
		}
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

// Unzip is the inverse of Zip.
func Unzip(t testing.TB, packed string) map[string]string {
	t.Helper()
	archive, err := zip.NewReader(strings.NewReader(packed), int64(len(packed)))
	if err != nil {
		t.Fatal(err)
	}
	members := map[string]string{}
	for _, member := range archive.File {
		content, err := fs.ReadFile(archive, member.Name)
		if err != nil {
			t.Fatal(err)
		}
		members[member.Name] = string(content)
	}
	return members
}

// CheckError requires an error with the wanted text.
func CheckError(t testing.TB, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

// CheckNamed requires that any error begins with the name of f.
func CheckNamed(t testing.TB, f *source.File, err error) {
	t.Helper()
	if err != nil && !strings.HasPrefix(err.Error(), f.Name()) {
		t.Fatalf("the error %q does not name the file", err)
	}
}
