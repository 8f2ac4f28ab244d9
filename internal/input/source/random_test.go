package source

import (
	"archive/zip"
	"bytes"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func openBytes(t *testing.T, stored string) *File {
	t.Helper()
	f, err := Open(t.Context(), "-", strings.NewReader(stored))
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

func checkContent(t *testing.T, r io.Reader, want string) {
	t.Helper()
	got, err := io.ReadAll(r)
	if err != nil || string(got) != want {
		t.Errorf("got %q, error %v; want %q", got, err, want)
	}
}

func TestRandomAccessUndoesCompression(t *testing.T) {
	for _, stored := range []string{table, gzipped(t, table), zstded(t, table)} {
		r, err := openBytes(t, stored).RandomAccess(t.Context(), int64(len(table)))
		if err != nil {
			t.Fatal(err)
		}
		checkContent(t, r, table)
	}
	_, err := openBytes(t, zstded(t, table)).RandomAccess(t.Context(), int64(len(table)-1))
	checkError(t, err, "unpacks to more than the limit")
}

func TestArchiveMembers(t *testing.T) {
	firstMember := func(stored string, limit int64) (*io.SectionReader, error) {
		a, err := openBytes(t, stored).Archive(t.Context(), "zip", limit)
		if err != nil {
			return nil, err
		}
		return a.RandomAccess(t.Context(), a.Members[0])
	}
	for _, method := range []uint16{zip.Store, zip.Deflate} {
		var packed bytes.Buffer
		w := zip.NewWriter(&packed)
		member, err := w.CreateHeader(&zip.FileHeader{Name: "m", Method: method})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := io.WriteString(member, table); err != nil || w.Close() != nil {
			t.Fatal("cannot write the archive")
		}
		stored := packed.String()
		r, err := firstMember(stored, 100)
		if err != nil {
			t.Fatal(err)
		}
		checkContent(t, r, table)

		_, err = firstMember(stored[:len(stored)-30], 100)
		checkError(t, err, "damaged or cut short")
		if method == zip.Store {
			_, err = firstMember(strings.Replace(stored, "1,2", "1,3", 1), 100)
			checkError(t, err, "checksum")
		} else {
			_, err = firstMember(stored, 4)
			checkError(t, err, "unpacks to more than the limit")
		}
	}
}

func TestSplitPart(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("no file's name has a colon there")
	}
	dir := t.TempDir()
	for _, name := range []string{"book", "book:whole", "12:30"} {
		if err := os.WriteFile(filepath.Join(dir, name), nil, 0o600); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct{ name, path, part string }{
		{"book", "book", ""},
		{"book:Main run", "book", "Main run"},
		{"book:a:b", "book", "a:b"},
		{"book:whole", "book:whole", ""},
		{"12:30:X", "12:30", "X"},
		{"absent:X", "absent:X", ""},
	} {
		path, part := SplitPart(filepath.Join(dir, c.name))
		if path != filepath.Join(dir, c.path) || part != c.part {
			t.Errorf("%s: got %s and %q", c.name, path, part)
		}
	}
}
