package cholesky

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// factorOf returns the factor of m, whose first `positive` pivots are positive.
func factorOf(t *testing.T, m *csr.Matrix, positive int) *Factor {
	t.Helper()
	order, err := ordering.Best(t.Context(), m)
	if err != nil {
		t.Fatal(err)
	}
	analysis, err := Analyze([]*csr.Matrix{m}, order, positive, func(float64) error { return nil })
	if err != nil {
		t.Fatal(err)
	}
	f := analysis.NewFactor()
	if _, err := f.Factorize(t.Context(), []float64{1}, nil, 1); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestQuadraticsMatchTheDenseInverse(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 1))
	for _, c := range []struct{ n, entries, positive int }{{1, 0, 1}, {9, 4, 9}, {60, 50, 40}, {400, 1500, 300}} {
		m, dense := dominant(rng, c.n, c.entries, c.positive)
		var want mat.Dense
		if err := want.Inverse(dense); err != nil {
			t.Fatal(err)
		}
		inverse, err := factorOf(t, m, c.positive).Invert(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		q := inverse.NewQuadratic()
		try := func(rows ...int) (selected bool) {
			x := mat.NewVecDense(c.n, nil)
			q.Reset()
			for _, i := range rows {
				x.SetVec(i, rng.NormFloat64())
				q.Set(i, x.AtVec(i))
			}
			exact := mat.Inner(x, &want, x)
			value, rounding := q.Selected()
			if math.Abs(value-exact) > 1e-14+rounding || math.Abs(q.Substituted()-exact) > 1e-13 {
				t.Fatalf("%v: rows %v give %g ± %g and %g, want %g", c, rows, value, rounding, q.Substituted(), exact)
			}
			return rounding < 1e-13
		}
		m.Each(func(i, j int, _ float64) {
			if i == j && math.Abs(inverse.Diagonal(i)-want.At(i, i)) > 1e-14 {
				t.Fatalf("%v: diagonal %d is %g, want %g", c, i, inverse.Diagonal(i), want.At(i, i))
			}
			if i < j && !try(i, j) {
				t.Fatalf("%v: the inverse lacks the matrix's entry (%d, %d)", c, i, j)
			}
		})
		for range 200 {
			try(rng.Perm(c.n)[:min(c.n, rng.IntN(6))]...)
		}
	}
}

func TestUpperAndSumGiveTheMatrixBack(t *testing.T) {
	const n = 70
	m, dense := dominant(rand.New(rand.NewPCG(3, 1)), n, 150, n)
	f := factorOf(t, m, n)
	u, order := f.Upper()
	product := u.Gram(func(int) bool { return true })
	twice, _ := f.Sum([]float64{2})
	for i := range n {
		for j := i; j < n; j++ {
			want := dense.At(order[i], order[j])
			if math.Abs(product.At(i, j)-want) > 1e-13 || twice.At(i, j) != 2*want {
				t.Fatalf("at (%d, %d), UᵀU has %g and the sum %g, for %g", i, j, product.At(i, j), twice.At(i, j), want)
			}
		}
	}
}
