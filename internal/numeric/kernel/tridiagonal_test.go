package kernel

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// symmetricMatrices returns matrices of order n that are full, of low rank, and
// so sparse that most reflectors have nothing to remove.
func symmetricMatrices(rng *rand.Rand, n int) map[string]Matrix {
	full := random(rng, n, n)
	full.mirror()
	var m Multiplier
	thin := random(rng, n, 2)
	sparse := Identity(n)
	sparse.Set(n/3, n-1, 2)
	sparse.mirror()
	return map[string]Matrix{"full": full, "rank 2": m.Product(Rows(thin), Rows(thin)), "sparse": sparse}
}

// upperOnly returns a copy of a with rubbish under its diagonal.
func upperOnly(a Matrix) Matrix {
	upper := a.Clone()
	for i := range a.Rows {
		for j := range i {
			upper.Set(i, j, 1e9)
		}
	}
	return upper
}

// checkEigenvectors requires that d, e and q lead to orthonormal rows V with VᵀΛV = a.
func checkEigenvectors(t *testing.T, name string, a Matrix, d, e []float64, q Basis) {
	t.Helper()
	n := a.Rows
	v := Identity(n)
	q.ApplyTColumns(v)

	first := Identity(n).Row(0)
	q.ApplyT(first)
	if !floats.EqualApprox(first, v.Column(0), 1e-13) {
		t.Errorf("%s: Qᵀ differs between a vector and a block", name)
	}
	q.Apply(first)
	back := v.Clone()
	q.ApplyColumns(back)
	if !mat.EqualApprox(dense(back), dense(Identity(n)), 1e-13) || !floats.EqualApprox(first, back.Row(0), 1e-13) {
		t.Errorf("%s: Q does not undo Qᵀ", name)
	}

	if !DiagonalizeColumns(d, e, v) {
		t.Fatalf("%s: no convergence", name)
	}
	scaled := v.Clone()
	for i, value := range d {
		Scale(scaled.Row(i), value)
	}
	var product mat.Dense
	product.Mul(dense(v).T(), dense(scaled))
	if !mat.EqualApprox(&product, dense(a), 1e-12) {
		t.Errorf("%s: the eigenvectors do not give the matrix back", name)
	}
}

func TestTridiagonalizeLeadsToEigenvectors(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for _, n := range []int{1, 2, 3, 37, largestDirect + 1} {
		for kind, a := range symmetricMatrices(rng, n) {
			d, e, q, err := Tridiagonalize(t.Context(), upperOnly(a))
			if err != nil {
				t.Fatal(err)
			}
			checkEigenvectors(t, fmt.Sprintf("%s, order %d", kind, n), a, d, e, q)
		}
	}
}

func TestTwoStagesWorkAtEveryRemainder(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	for _, engine := range engines() {
		m := Multiplier{chosen: engine}
		for _, n := range []int{1, 2, bandwidth, bandwidth + 1, bandwidth + 2, 2*bandwidth - 1, 3 * bandwidth, 3*bandwidth + 1, 131} {
			for kind, a := range symmetricMatrices(rng, n) {
				d, e, q, err := m.tridiagonalizeInStages(t.Context(), upperOnly(a))
				if err != nil {
					t.Fatal(err)
				}
				checkEigenvectors(t, fmt.Sprintf("%s, %s, order %d", engine.name, kind, n), a, d, e, q)
			}
		}
	}
}

func TestTridiagonalizeCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, n := range []int{3, largestDirect + 1} {
		if _, _, _, err := Tridiagonalize(ctx, Identity(n)); !errors.Is(err, context.Canceled) {
			t.Errorf("order %d: got %v", n, err)
		}
	}
}
