package cholesky

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
)

// dominant returns a random symmetric matrix whose diagonal outweighs the rest,
// and is negative from row `positive` on.
func dominant(rng *rand.Rand, n, entries, positive int) (*csr.Matrix, *mat.Dense) {
	d := mat.NewDense(n, n, nil)
	for range entries {
		i, j, v := rng.IntN(n), rng.IntN(n), rng.NormFloat64()
		d.Set(i, j, v)
		d.Set(j, i, v)
	}
	for i := range n {
		d.Set(i, i, math.Copysign(1+floats.Norm(d.RawRowView(i), 1), float64(positive-i)-0.5))
	}
	return csr.Build(n, n, func(add func(i, j int, v float64)) {
		for k, v := range d.RawMatrix().Data {
			if v != 0 {
				add(k/n, k%n, v)
			}
		}
	}), d
}

func TestSeriesAndSolvesMatchTheInverse(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, size := range [][3]int{{1, 0, 1}, {7, 3, 7}, {40, 20, 25}, {90, 200, 90}, {333, 1500, 200}} {
		n, positive := size[0], size[2]
		a, denseA := dominant(rng, n, size[1], positive)
		b, denseB := dominant(rng, n, size[1]/2, positive)
		order, _ := ordering.Best(t.Context(), Pattern(n, a, b))
		analysis, _ := Analyze([]*csr.Matrix{a, b}, order, positive, func(float64) error { return nil })
		factor := analysis.NewFactor()

		var m, ratio, power mat.Dense
		m.Add(denseA, denseB)
		if err := ratio.Solve(&m, denseB); err != nil {
			t.Fatal(err)
		}
		var want Series
		want[0], _ = mat.LogDet(&m)
		for k := 1; k < 4; k++ {
			power.Pow(&ratio, k)
			want[k] = -math.Pow(-1, float64(k)) * mat.Trace(&power) / float64(k)
		}
		for _, terms := range []int{4, 1, 3, 2} {
			got, err := factor.Factorize(t.Context(), []float64{1, 1}, []float64{0, 1}, terms)
			if err != nil || !floats.EqualApprox(got[:terms], want[:terms], 1e-12) {
				t.Errorf("size %v: %d terms are %v, want %v; error %v", size, terms, got, want, err)
			}
			column := factor.Solve(mat.Col(nil, 0, denseB))[0]
			if !floats.EqualApprox(column, mat.Col(nil, 0, &ratio), 1e-13) {
				t.Errorf("size %v: wrong solution after %d terms", size, terms)
			}
		}
		if _, err := factor.Factorize(t.Context(), []float64{-1, 0}, nil, 1); !errors.Is(err, ErrPivot) {
			t.Errorf("size %v: wrong signs give %v", size, err)
		}
	}
}
