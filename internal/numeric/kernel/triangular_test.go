package kernel

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func singularValues(t *testing.T, a mat.Matrix) []float64 {
	t.Helper()
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDNone) {
		t.Fatal("no SVD")
	}
	return svd.Values(nil)
}

func TestReductionsKeepSingularValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{1, 2, 3, 24, 25, 61} {
		var m Multiplier
		a, r := random(rng, 70, n), New(n, n)
		want := singularValues(t, dense(a))
		for _, part := range []Matrix{a.Slice(0, 9, 0, n), a.Slice(9, 70, 0, n)} {
			if _, err := m.Absorb(t.Context(), r, part.Transposed()); err != nil {
				t.Fatal(err)
			}
		}
		solved := a.Transposed()
		m.SolveUpperT(r, solved)
		if !mat.EqualApprox(dense(m.Product(Rows(solved), Rows(solved))), dense(Identity(n)), 1e-12) {
			t.Errorf("n = %d: AR⁻¹ is not orthonormal", n)
		}
		d, e, _, _, _ := Bidiagonalize(t.Context(), r)
		squares, off, _, _ := Tridiagonalize(t.Context(), m.Product(Columns(a), Columns(a)))
		bidiagonal, tridiagonal := mat.NewDense(n, n, nil), mat.NewSymDense(n, nil)
		for i := range n {
			bidiagonal.Set(i, i, d[i])
			tridiagonal.SetSym(i, i, squares[i])
			if i > 0 {
				bidiagonal.Set(i-1, i, e[i-1])
				tridiagonal.SetSym(i-1, i, off[i-1])
			}
		}
		if got := singularValues(t, bidiagonal); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("n = %d: the bidiagonal has %v, want %v", n, got, want)
		}
		floats.Mul(want, want)
		if got := singularValues(t, tridiagonal); !floats.EqualApprox(got, want, 1e-11) {
			t.Errorf("n = %d: the tridiagonal has %v, want %v", n, got, want)
		}
	}
}

// Absorb and SolveUpperT pass over the zeros of a staircase.
func TestStaircasesAreSolvedLikeFullMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	const n, cols = 83, 61
	for name, width := range map[string]func(i int) int{
		"rising":  func(i int) int { return min(i+1, cols) },
		"late":    func(i int) int { return max(0, i-30) },
		"falling": func(i int) int { return max(0, cols-i) },
		"empty":   func(int) int { return 0 },
	} {
		r, b := random(rng, n, n), random(rng, n, cols)
		for i := range n {
			clear(r.Row(i)[:i])
			clear(b.Row(i)[width(i):])
			r.Set(i, i, 10)
		}
		var m Multiplier
		var got, want, outer mat.Dense
		solved := b.Clone()
		m.SolveUpperT(r, solved)
		got.Mul(dense(r).T(), dense(solved))
		if !mat.EqualApprox(&got, dense(b), 1e-12) {
			t.Errorf("%s: the solution is wrong", name)
		}
		want.Mul(dense(r).T(), dense(r))
		outer.Mul(dense(b), dense(b).T())
		want.Add(&want, &outer)
		if _, err := m.Absorb(t.Context(), r, b); err != nil {
			t.Fatal(err)
		}
		outer.Mul(dense(r).T(), dense(r))
		if !mat.EqualApprox(&outer, &want, 1e-11) {
			t.Errorf("%s: the triangle is wrong", name)
		}
	}
}

func TestAbsorbCarriesFurtherColumns(t *testing.T) {
	const rows, n, further = 70, 29, 5
	a := random(rand.New(rand.NewPCG(10, 10)), rows, n+further)
	r := New(n, n+further)
	bt := a.Transposed()
	var m Multiplier
	if _, err := m.Absorb(t.Context(), r, bt); err != nil {
		t.Fatal(err)
	}
	got := m.Product(Columns(r), Columns(r))
	left := Rows(bt.Slice(n, n+further, 0, rows))
	m.Add(got.Slice(n, n+further, n, n+further), 1, left, left)
	if !mat.EqualApprox(dense(got), dense(m.Product(Columns(a), Columns(a))), 1e-12) {
		t.Error("the reflections changed the columns' inner products")
	}
}
