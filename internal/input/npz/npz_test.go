package npz

import (
	"encoding/binary"
	"fmt"
	"math"
	"testing"

	"github.com/gcvselect/gcvselect/internal/input/coo"
	"github.com/gcvselect/gcvselect/internal/input/source"
	"github.com/gcvselect/gcvselect/internal/input/source/sourcetest"
	"github.com/gcvselect/gcvselect/internal/input/table"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// The files in testdata were saved by SciPy and NumPy, and all hold this matrix.
const savedMatrix = "[[1 0 2 0 0 0] [0 3 0 0 0 -4.5] [5 0 0 6 0 0] [0 7 0 0 8 0]]"

const testLimit = 1 << 20

var savedLayouts = []string{"csr", "csc", "coo", "dia", "bsr"}

// read returns the sparse matrix or the array of f as triplets.
func read(t *testing.T, f *source.File) (*coo.Matrix, error) {
	archive, err := Open(t.Context(), f, testLimit)
	if err != nil {
		return nil, err
	}
	if archive.IsSparse() {
		return archive.Sparse(t.Context())
	}
	array, err := archive.Array(t.Context())
	if err != nil {
		return nil, err
	}
	m := &coo.Matrix{Rows: array.Rows, Cols: len(array.Columns)}
	for j := range m.Cols {
		err := array.Read(t.Context(), []int{j}, func(rows int, vectors []table.Vector) error {
			for i, value := range vectors[0].Numbers[:rows] {
				m.Add(i, j, value)
			}
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	return m, nil
}

func checkMatrix(t *testing.T, content, part, want string) {
	t.Helper()
	m, err := read(t, sourcetest.Open(t, content, part))
	if err != nil {
		t.Fatal(err)
	}
	dense := make([][]float64, m.Rows)
	for i := range dense {
		dense[i] = make([]float64, m.Cols)
	}
	for k, value := range m.Values {
		dense[m.I[k]][m.J[k]] += value
	}
	if fmt.Sprint(dense) != want {
		t.Errorf("got %v, want %s", dense, want)
	}
}

func TestSparseLayouts(t *testing.T) {
	for _, layout := range savedLayouts {
		t.Run(layout, func(t *testing.T) { checkMatrix(t, sourcetest.Load(t, layout+".npz"), "", savedMatrix) })
	}
}

func TestChoiceOfArray(t *testing.T) {
	checkMatrix(t, sourcetest.Load(t, "one.npz"), "", savedMatrix) // beside a seed and names
	several := sourcetest.Load(t, "several.npz")
	checkMatrix(t, several, "X", savedMatrix)
	checkMatrix(t, several, "y", "[[0] [1] [2] [3]]")
	for part, want := range map[string]string{
		"":     `has data in 2 arrays ("X", "y"); name one after a colon`,
		"Z":    `there is no array "Z"; the arrays are "X", "y", "seed"`,
		"seed": "a single number",
	} {
		_, err := read(t, sourcetest.Open(t, several, part))
		sourcetest.CheckError(t, err, want)
	}
}

// array returns an npy file of float64 with the given shape, which need not be true.
func array(order, shape string, values ...float64) string {
	header := fmt.Sprintf("{'descr': '<f8', 'fortran_order': %s, 'shape': (%s)}", order, shape)
	content := append([]byte("\x93NUMPY\x01\x00"), byte(len(header)), 0)
	content = append(content, header...)
	for _, value := range values {
		content = binary.LittleEndian.AppendUint64(content, math.Float64bits(value))
	}
	return string(content)
}

func vector(values ...float64) string { return array("False", fmt.Sprint(len(values), ","), values...) }

// altered returns a saved matrix with some of its pieces replaced.
func altered(t *testing.T, layout string, pieces map[string]string) string {
	members := sourcetest.Unzip(t, sourcetest.Load(t, layout+".npz"))
	for name, content := range pieces {
		members[name+".npy"] = content
	}
	return sourcetest.Zip(t, members)
}

func TestSparseVectors(t *testing.T) {
	const want = "[[0] [4] [5]]"
	checkMatrix(t, altered(t, "coo", map[string]string{
		"shape": vector(3), "data": vector(4, 5), "coords": array("False", "1, 2", 1, 2),
	}), "", want)
	checkMatrix(t, altered(t, "csr", map[string]string{
		"shape": vector(3), "data": vector(4, 5), "indices": vector(1, 2), "indptr": vector(0, 2),
	}), "", want)
}

func TestDiagonalsInFortranOrder(t *testing.T) {
	checkMatrix(t, altered(t, "dia", map[string]string{
		"shape": vector(2, 2), "offsets": vector(0, 1), "data": array("True", "2, 2", 1, 9, 2, 3),
	}), "", "[[1 3] [0 2]]")
}

func TestMistakes(t *testing.T) {
	for _, c := range []struct{ layout, piece, content, want string }{
		{"csr", "shape", vector(4, 3), "outside the 4×3 matrix"},
		{"csr", "shape", vector(1e15, 6), "--max-memory"},
		{"csr", "shape", vector(4, -6), "not whole numbers"},
		{"csr", "indptr", vector(0, 4, 2, 6, 8), "do not agree"},
		{"csr", "indptr", vector(0, 2, 4, 6, 9), "do not agree"},
		{"csr", "data", array("False", "1000000000000,"), "--max-memory"},
		{"csr", "data", array("False", "8,", 1, 2), "cut short"},
		{"csc", "data", vector(1, 2, 3, math.NaN(), 5, 6, 7, 8), "is NaN"},
		{"coo", "row", vector(0), "do not agree"},
		{"dia", "offsets", vector(0), "do not agree"},
		{"bsr", "data", vector(1), "not blocks"},
		{"csr", "format", array("False", "") + "lil", `the layout "lil"`},
	} {
		content := altered(t, c.layout, map[string]string{c.piece: c.content})
		_, err := read(t, sourcetest.Open(t, content, ""))
		sourcetest.CheckError(t, err, c.want)
	}
}

// FuzzSparse replaces one piece of a saved matrix. It holds that the result is an
// error that names the file, or finite entries inside the matrix.
func FuzzSparse(f *testing.F) {
	for i, layout := range savedLayouts {
		for name, content := range sourcetest.Unzip(f, sourcetest.Load(f, layout+".npz")) {
			f.Add(uint8(i), name[:len(name)-len(".npy")], content)
		}
	}
	f.Fuzz(func(t *testing.T, layout uint8, piece, content string) {
		if len(piece) > len("offsets") {
			t.Skip("no piece has so long a name")
		}
		packed := altered(t, savedLayouts[int(layout)%len(savedLayouts)], map[string]string{piece: content})
		file := sourcetest.Open(t, packed, "")
		m, err := read(t, file)
		sourcetest.CheckNamed(t, file, err)
		if err != nil {
			return
		}
		for k, value := range m.Values {
			inside := 0 <= m.I[k] && m.I[k] < m.Rows && 0 <= m.J[k] && m.J[k] < m.Cols
			if !inside || !finite.Is(value) {
				t.Fatalf("a %d×%d matrix has %v at (%d, %d)", m.Rows, m.Cols, value, m.I[k], m.J[k])
			}
		}
	})
}
