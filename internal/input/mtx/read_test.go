package mtx

import (
	"bytes"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/source"
)

const (
	coordinate  = "%%MatrixMarket matrix coordinate "
	array       = "%%MatrixMarket matrix array "
	realGeneral = coordinate + "real general\n"
	vector      = "%%MatrixMarket vector "
	testLimit   = 1 << 20
)

var flavours = []struct{ name, text, want string }{
	{"real", realGeneral + "2 3 2\n1 3 1.5\n2 1 -2e1\n", "[[0 0 1.5] [-20 0 0]]"},
	{"integer", coordinate + "integer general\n1 2 1\n1 2 7\n", "[[0 7]]"},
	{"pattern", coordinate + "pattern general\n2 2 2\n1 2\n2 2\n", "[[0 1] [0 1]]"},
	{"symmetric", coordinate + "real symmetric\n2 2 2\n1 1 3\n2 1 4\n", "[[3 4] [4 0]]"},
	{"symmetric integer, upper", coordinate + "integer symmetric\n2 2 1\n1 2 4\n", "[[0 4] [4 0]]"},
	{"symmetric, from both triangles", coordinate + "real symmetric\n3 3 2\n1 2 4\n3 1 5\n", "[[0 4 5] [4 0 0] [5 0 0]]"},
	{"symmetric pattern", coordinate + "pattern symmetric\n2 2 2\n2 1\n2 2\n", "[[0 1] [1 1]]"},
	{"skew", coordinate + "real skew-symmetric\n2 2 1\n2 1 4\n", "[[0 -4] [4 0]]"},
	{"repeated position", realGeneral + "1 1 2\n1 1 1\n1 1 2\n", "[[3]]"},
	{"no entries", realGeneral + "1 2 0\n", "[[0 0]]"},
	{"array", array + "real general\n2 3\n1\n2\n0\n4\n5\n6.5\n", "[[1 0 5] [2 4 6.5]]"},
	{"symmetric array", array + "integer symmetric\n2 2\n1\n2\n3\n", "[[1 2] [2 3]]"},
	{"skew array", array + "real skew-symmetric\n3 3\n1\n2\n3\n", "[[0 -1 -2] [1 0 -3] [2 3 0]]"},
	{"skew array of one cell", array + "real skew-symmetric\n1 1\n", "[[0]]"},
	{"real hermitian", coordinate + "real hermitian\n2 2 2\n1 1 3\n2 1 4\n", "[[3 4] [4 0]]"},
	{"vector array", vector + "array real general\n3\n1\n0\n2\n", "[[1] [0] [2]]"},
	{"vector array with its column", vector + "array real general\n2 1\n1\n2\n", "[[1] [2]]"},
	{"vector", vector + "coordinate real general\n3 2\n3 1.5\n1 4\n", "[[4] [0] [1.5]]"},
	{"vector with its column", vector + "coordinate real general\n2 1 1\n2 1 4\n", "[[0] [4]]"},
	{"vector pattern", vector + "coordinate pattern general\n2 1\n2\n", "[[0] [1]]"},
	{"comments above the banner", "% by hand\n\n# and more\n" + realGeneral + "1 1 1\n1 1 2\n", "[[2]]"},
	{"free format", "\ufeff%%matrixmarket MATRIX Coordinate Real General\r\n% note\r\n\r\n 1  2\t1 \r% note\n\t1 2   1.5D+1", "[[0 15]]"},
}

var mistakes = []struct{ name, text, want string }{
	{"no banner", "1 1 1\n1 1 1\n", "line 1: \"1 1 1\" is not a Matrix Market banner"},
	{"complex", coordinate + "complex general\n", "complex"},
	{"hermitian", coordinate + "complex hermitian\n", "complex"},
	{"vector with columns", vector + "coordinate real general\n2 1\n1 1 5\n", "a row and a value"},
	{"unknown format", "%%MatrixMarket matrix dense real general\n", "coordinate or array"},
	{"pattern array", array + "pattern general\n", `"pattern" where it needs real`},
	{"unknown symmetry", coordinate + "real upper\n", "general, symmetric or skew-symmetric"},
	{"no sizes", realGeneral + "% note\n", "ends before"},
	{"two sizes", realGeneral + "2 2\n", "line 2: \"2 2\" should give the rows, columns and entries"},
	{"negative size", realGeneral + "-2 2 1\n", "whole numbers"},
	{"no rows", realGeneral + "0 2 0\n", "empty"},
	{"not square", coordinate + "real symmetric\n2 3 0\n", "square"},
	{"too many entries for memory", realGeneral + "2 2 99999999999999999999\n", "--max-memory"},
	{"too many rows for memory", realGeneral + "9999999999 1 0\n", "--max-memory"},
	{"array whose size wraps", array + "real general\n4294967296 4294967296\n", "--max-memory"},
	{"cut short", realGeneral + "2 2 2\n1 1 1\n", "ends after 1 of its 2 entries"},
	{"too long", array + "real general\n1 1\n1\n2\n", "line 4: there are more than the 1 entries"},
	{"index 0", realGeneral + "2 2 1\n0 1 1\n", "count from 1"},
	{"index too large", realGeneral + "2 2 1\n1 18446744073709551617 1\n", "outside the 2×2 matrix"},
	{"fractional index", realGeneral + "2 2 1\n1 1.5 1\n", "a row, a column and a value"},
	{"no value", realGeneral + "2 2 1\n1 1\n", "a row, a column and a value"},
	{"two values", realGeneral + "2 2 1\n1 1 1 1\n", "a row, a column and a value"},
	{"value in a pattern", coordinate + "pattern general\n2 2 1\n1 1 1\n", "a row and a column"},
	{"row of an array", array + "real general\n1 2\n1 2\n", "one value"},
	{"NaN", realGeneral + "1 1 1\n1 1 nan\n", "line 3: the value \"nan\" is not a finite number"},
	{"overflow", realGeneral + "1 1 1\n1 1 1e999\n", "not a finite number"},
	{"skew diagonal", coordinate + "real skew-symmetric\n2 2 1\n1 1 1\n", "diagonal"},
	{"both triangles", coordinate + "real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "(2, 1) and (1, 2) are both listed"},
}

func open(t *testing.T, text string) (*source.File, error) {
	f, err := source.Open(t.Context(), "-", strings.NewReader(text))
	if err == nil {
		t.Cleanup(func() {
			if err := f.Close(); err != nil {
				t.Error(err)
			}
		})
	}
	return f, err
}

func read(ctx context.Context, t *testing.T, text string) (*coo.Matrix, error) {
	f, err := open(t, text)
	if err != nil {
		return nil, err
	}
	return Read(ctx, f, testLimit)
}

func dense(m *coo.Matrix) string {
	rows := make([][]float64, m.Rows)
	for i := range rows {
		rows[i] = make([]float64, m.Cols)
	}
	for k, value := range m.Values {
		rows[m.I[k]][m.J[k]] += value
	}
	return fmt.Sprint(rows)
}

func TestFlavours(t *testing.T) {
	for _, c := range flavours {
		var packed bytes.Buffer
		w := gzip.NewWriter(&packed)
		if _, err := w.Write([]byte(c.text)); err != nil || w.Close() != nil {
			t.Fatal("cannot compress", c.name)
		}
		for _, text := range []string{c.text, packed.String()} {
			m, err := read(t.Context(), t, text)
			if err != nil {
				t.Fatalf("%s: %v", c.name, err)
			}
			got := dense(m)
			if got != c.want {
				t.Errorf("%s: got %s, want %s", c.name, got, c.want)
			}
		}
	}
}

func TestMistakes(t *testing.T) {
	for _, c := range mistakes {
		if _, err := read(t.Context(), t, c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got error %v, want one with %q", c.name, err, c.want)
		}
	}
}

func TestLineLimit(t *testing.T) {
	_, err := read(t.Context(), t, realGeneral+strings.Repeat("1", maxLine+1))
	if err == nil || !strings.Contains(err.Error(), "line 2: the line is longer than 1 MiB") {
		t.Errorf("got error %v", err)
	}
}

func TestIs(t *testing.T) {
	for text, want := range map[string]bool{
		realGeneral:       true,
		"\n%matrixmarket": true,
		strings.Repeat("% a long note\r", 1000) + realGeneral: true,
		"% note\n1 2\n":       false,
		"a,y\n" + realGeneral: false,
	} {
		f, err := open(t, text)
		if err != nil || Is(f) != want {
			t.Errorf("%.40q: error %v, or Is is not %v", text, err, want)
		}
	}
}

func TestCancel(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := read(ctx, t, flavours[0].text); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the context's error", err)
	}
}

// FuzzRead holds that any bytes give an error that names the file, or finite
// entries inside a matrix within the memory limit.
func FuzzRead(f *testing.F) {
	for _, c := range append(flavours, mistakes...) {
		f.Add(c.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		m, err := read(t.Context(), t, text)
		if err != nil {
			if !strings.HasPrefix(err.Error(), "standard input") {
				t.Fatalf("the error %q does not name the file", err)
			}
			return
		}
		n := len(m.Values)
		if len(m.I) != n || len(m.J) != n || 24*n+8*(m.Rows+m.Cols) > testLimit {
			t.Fatalf("a %d×%d matrix has %d, %d and %d entries", m.Rows, m.Cols, len(m.I), len(m.J), n)
		}
		for k, value := range m.Values {
			i, j := m.I[k], m.J[k]
			inside := 0 <= i && i < m.Rows && 0 <= j && j < m.Cols
			if !inside || math.IsNaN(value) || math.IsInf(value, 0) {
				t.Fatalf("a %d×%d matrix has %v at (%d, %d)", m.Rows, m.Cols, value, i, j)
			}
		}
	})
}
