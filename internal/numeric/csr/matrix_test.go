package csr

import (
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

// random returns one matrix in both forms, built from entries in no order and
// with repeats. They are small integers, so that all arithmetic is exact.
func random(rng *rand.Rand) (*Matrix, *mat.Dense) {
	rows, cols := 1+rng.IntN(8), 1+rng.IntN(8)
	dense, entries := mat.NewDense(rows, cols, nil), make([][3]int, rng.IntN(30))
	for k := range entries {
		i, j, v := rng.IntN(rows), rng.IntN(cols), rng.IntN(9)-4
		entries[k] = [3]int{i, j, v}
		dense.Set(i, j, dense.At(i, j)+float64(v))
	}
	return Build(rows, cols, func(add func(i, j int, v float64)) {
		for _, e := range entries {
			add(e[0], e[1], float64(e[2]))
		}
	}), dense
}

func checkEqual(t *testing.T, name string, got *Matrix, want mat.Matrix) {
	t.Helper()
	if rows, cols := want.Dims(); got.Rows != rows || got.Cols != cols {
		t.Fatalf("%s is %d×%d, want %d×%d", name, got.Rows, got.Cols, rows, cols)
	}
	for i := range got.Rows {
		if index, _ := got.Row(i); !slices.IsSorted(index) || len(slices.Compact(slices.Clone(index))) != len(index) {
			t.Fatalf("%s: the columns of row %d do not rise: %v", name, i, index)
		}
		for j := range got.Cols {
			if got.At(i, j) != want.At(i, j) {
				t.Fatalf("%s(%d, %d) is %g, want %g", name, i, j, got.At(i, j), want.At(i, j))
			}
		}
	}
}

func TestAgreesWithDense(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		m, dense := random(rng)
		var gram mat.Dense
		gram.Mul(dense.T(), dense)
		checkEqual(t, "m", m, dense)
		checkEqual(t, "mᵀ", m.Transposed(), dense.T())
		checkEqual(t, "mᵀm", m.Gram(func(int) bool { return true }), &gram)
		checkEqual(t, "diag(mᵀm)", Diagonal(m.ColumnSquares()), gram.DiagView())

		x := []float64{3, -1, 4, 1, -5, 9, 2, -6}
		var product, transposed mat.VecDense
		product.MulVec(dense, mat.NewVecDense(m.Cols, x[:m.Cols]))
		transposed.MulVec(dense.T(), mat.NewVecDense(m.Rows, x[:m.Rows]))
		if got := m.MulVec(x); !slices.Equal(got, product.RawVector().Data) {
			t.Fatalf("m·x is %v, want %v", got, product.RawVector().Data)
		}
		if got := m.MulVecT(x); !slices.Equal(got, transposed.RawVector().Data) {
			t.Fatalf("mᵀ·x is %v, want %v", got, transposed.RawVector().Data)
		}
	}
}

func TestGramStopsWhenTold(t *testing.T) {
	var seen []int
	g := Diagonal([]float64{1, 0, 2, 3, 4}).Gram(func(entries int) bool {
		seen = append(seen, entries)
		return entries < 2
	})
	if want := []int{1, 1, 2}; g != nil || !slices.Equal(seen, want) {
		t.Errorf("got %v after the counts %v, want nil after %v", g, seen, want)
	}
}
