package source

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/klauspost/compress/zstd"
)

const table = "a,y\n1,2\n"

func gzipped(t *testing.T, text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	_, err := io.WriteString(w, text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func zstded(t *testing.T, text string) string {
	w, err := zstd.NewWriter(nil)
	if err != nil {
		t.Fatal(err)
	}
	return string(w.EncodeAll([]byte(text), nil))
}

// readTwice returns the text of a second pass.
func readTwice(ctx context.Context, path string, stdin io.Reader) (_ string, err error) {
	f, err := Open(ctx, path, stdin)
	if err != nil {
		return "", err
	}
	defer func() { err = errors.Join(err, f.Close()) }()
	if err := f.RequireText(); err != nil {
		return "", err
	}
	var text []byte
	for range 2 {
		r, err := f.Text()
		if err != nil {
			return "", err
		}
		text, err = io.ReadAll(r)
		if err != nil {
			return "", err
		}
	}
	return string(text), nil
}

func checkError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got error %v, want one with %q", err, want)
	}
}

func TestFilesAndPipes(t *testing.T) {
	path := filepath.Join(t.TempDir(), "data")
	wide := func(before, after string) string {
		return before + strings.Join(strings.Split(table, ""), after+before) + after
	}
	for name, stored := range map[string]string{
		"plain":             table,
		"UTF-8 mark":        "\ufeff" + table,
		"UTF-16LE":          wide("", "\x00"),
		"UTF-16BE and mark": "\xfe\xff" + wide("\x00", ""),
		"UTF-32LE and mark": "\xff\xfe\x00\x00" + wide("", "\x00\x00\x00"),
		"gzip":              gzipped(t, table),
		"zstd":              zstded(t, table),
		"two zstd frames":   zstded(t, table[:3]) + zstded(t, table[3:]),
		"pzstd":             "\x50\x2a\x4d\x18\x04\x00\x00\x00size" + zstded(t, table),
		"gzip and zeros":    gzipped(t, table[:3]) + "\x00" + gzipped(t, table[3:]) + strings.Repeat("\x00", 10240),
		"two gzip members":  gzipped(t, table[:3]) + gzipped(t, table[3:]),
	} {
		if err := os.WriteFile(path, []byte(stored), 0o600); err != nil {
			t.Fatal(err)
		}
		for _, from := range []string{path, "-"} {
			if got, err := readTwice(t.Context(), from, strings.NewReader(stored)); got != table || err != nil {
				t.Errorf("%s from %s: got %q, error %v", name, from, got, err)
			}
		}
	}
}

func TestOtherFormats(t *testing.T) {
	for stored, want := range map[string]string{
		"":                                       "is empty",
		"\ufeff":                                 "is empty",
		gzipped(t, ""):                           "is empty",
		"PK\x03\x04\x14\x00vnd.opendocument":     "(ods)",
		"PK\x03\x04\x14\x00data.csv":             "zip archive",
		"\xd0\xcf\x11\xe0\xa1\xb1":               "(xls)",
		"\x89HDF\r\n":                            "HDF5",
		gzipped(t, "X\n\x00\x00\x00\x03"):        "R data file",
		gzipped(t, gzipped(t, table)):            "gzip twice",
		"\xfd7zXZ\x00":                           "xz; unpack",
		"<!DOCTYPE html>\n":                      "HTML",
		"[\n {\"a\": 1}]":                        "JSON",
		"\x01\x02\x03\x04\x05\x06\x07\x90\x91\n": "binary file",
	} {
		_, err := readTwice(t.Context(), "-", strings.NewReader(stored))
		checkError(t, err, want)
	}
}

func TestTextThatStartsLikeAnotherFormat(t *testing.T) {
	for _, text := range []string{"PAR1,PAR2\n1,2\n", "BZh,y\n1,2\n", "[a],[y]\n1,2\n", "MATLAB export\n1,2\n"} {
		if got, err := readTwice(t.Context(), "-", strings.NewReader(text)); got != text || err != nil {
			t.Errorf("%q: got %q, error %v", text, got, err)
		}
	}
}

func TestUnreadableInputs(t *testing.T) {
	dir, packed := t.TempDir(), gzipped(t, strings.Repeat(table, headSize))
	for _, c := range []struct {
		path  string
		stdin io.Reader
		want  string
	}{
		{filepath.Join(dir, "absent.csv"), nil, "absent.csv: no such file"},
		{dir, nil, "is a directory"},
		{"-", strings.NewReader(zstded(t, table)[:12]), "zstd data is damaged or cut short"},
		{"-", nil, "standard input: is not available"},
		{"-", iotest.ErrReader(io.ErrClosedPipe), "closed pipe"},
		{"-", strings.NewReader(packed[:len(packed)-9]), "damaged or cut short"},
		{"-", strings.NewReader(packed + "\x00\x00 and something else"), "damaged or cut short"},
	} {
		_, err := readTwice(t.Context(), c.path, c.stdin)
		checkError(t, err, c.want)
	}
}

func TestSilentPipeCanBeCancelled(t *testing.T) {
	r, w := io.Pipe()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Open(ctx, "-", r); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
	if err := w.Close(); err != nil {
		t.Error(err)
	}
}

// endless repeats its text for ever.
type endless string

func (e endless) Read(p []byte) (int, error) {
	n := 0
	for n+len(e) <= len(p) {
		n += copy(p[n:], e)
	}
	return n, nil
}

func TestEndlessLineOnAPipe(t *testing.T) {
	digits := strings.Repeat("1,", 512)
	for name, pipe := range map[string]io.Reader{
		"after rows": io.MultiReader(strings.NewReader(table), endless(digits)),
		"gzip":       endless(gzipped(t, strings.Repeat(digits, 256))),
	} {
		if _, err := Open(t.Context(), "-", pipe); err == nil || !strings.Contains(err.Error(), "no line ends within 64 MiB") {
			t.Errorf("%s: got error %v", name, err)
		}
	}
}

func TestArrayOfZerosOnAPipe(t *testing.T) {
	const size = MaxLine + 1<<20
	array := io.MultiReader(strings.NewReader(gzipped(t, "\x93NUMPY\x01\x00")),
		strings.NewReader(strings.Repeat(gzipped(t, strings.Repeat("\x00", 1<<20)), size>>20)))
	f, err := Open(t.Context(), "-", array)
	if err != nil {
		t.Fatal(err)
	}
	if err := f.Close(); err != nil {
		t.Error(err)
	}
}

func TestQuote(t *testing.T) {
	for text, want := range map[string]string{
		"é\x1b[2J\n":            `"é\x1b[2J\n"`,
		strings.Repeat("é", 49): `"` + strings.Repeat("é", 48) + `…"`,
	} {
		if got := Quote(text); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}
