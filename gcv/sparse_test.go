package gcv_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
)

// On the sparse solver the score has no derivatives, so the search takes differences.
func TestLeaveOneOutOnSparseFindsTheSameLambda(t *testing.T) {
	data, _ := several(60, 8)
	for name, s := range map[string]gcv.Settings{
		"one λ":    {},
		"shared λ": {SharedLambda: true},
		"two λ":    {Penalties: []linsys.Penalty{linsys.Ridge(0, 1, 2, 3), linsys.Ridge(4, 5, 6, 7)}},
	} {
		s.Criterion = gcv.LOO
		s.Solver = linsys.SolverSVD
		want, err := gcv.FitResponses(t.Context(), data, &s)
		if err != nil {
			t.Fatal(err)
		}
		s.Solver = linsys.SolverSparse
		got, err := gcv.FitResponses(t.Context(), data, &s)
		if err != nil {
			t.Fatal(err)
		}
		for k := range want {
			within(t, name+": the score", got[k].Score, want[k].Score, 1e-6)
			within(t, name+": edf", got[k].EDF, want[k].EDF, 1e-4)
			if got[k].Status != want[k].Status {
				t.Errorf("%s: the status is %s, want %s", name, got[k].Status, want[k].Status)
			}
		}
	}
}

func TestLeaveOneOutOfALongSeriesOnSparse(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	y := make([]float64, 3200)
	for i := range y {
		y[i] = math.Sin(float64(i)/8) + 0.3*rng.NormFloat64()
	}
	got, err := gcv.Fit(t.Context(), linsys.Series{Y: y}, &gcv.Settings{Criterion: gcv.LOO, Solver: linsys.SolverSparse})
	if err != nil {
		t.Fatal(err)
	}
	want, err := gcv.Fit(t.Context(), linsys.Series{Y: y}, nil)
	if err != nil {
		t.Fatal(err)
	}
	if got.Solver != linsys.SolverSparse || len(got.Warnings) > 0 {
		t.Errorf("solver %s ran, with the warnings %v", got.Solver, got.Warnings)
	}
	// All but the ends have the same leverage, so GCV is nearly the same criterion.
	within(t, "λ", got.Lambda, want.Lambda, 0.05)
}

// pictureDifferences returns the operator that takes differences of the given orders
// down and across a picture.
func pictureDifferences(height, width, orderDown, orderAcross int) *mat.Dense {
	along := func(length, order int) *mat.Dense {
		x := floats.Span(make([]float64, length), 1, float64(length))
		return reference.Differences(x, order)
	}
	var operator mat.Dense
	operator.Kronecker(along(height, orderDown), along(width, orderAcross))
	return &operator
}

// A surface that is straight along one axis sends that λ to its ceiling. Far above
// the ceiling, a sparse factor's rounding moves edf, and must not draw the search on.
func TestOneOfTwoLambdasStopsAtItsCeilingOnSparse(t *testing.T) {
	const down, across, rows = 5, 4, 75
	penalties := []linsys.Penalty{
		linsys.Operator(pictureDifferences(down, across, 2, 0)),
		linsys.Operator(pictureDifferences(down, across, 0, 2)),
	}
	for seed := range uint64(60) {
		rng := rand.New(rand.NewPCG(seed, 0))
		x := mat.NewDense(rows, down*across, nil)
		y := make([]float64, rows)
		for i := range y {
			pixel := rng.IntN(down * across)
			x.Set(i, pixel, 1)
			y[i] = 0.1*float64(pixel/across) + math.Cos(2*float64(pixel%across)) + 0.2*rng.NormFloat64()
		}
		want := ridge(t, x, y, &gcv.Settings{Penalties: penalties, Solver: linsys.SolverSVD})
		got := ridge(t, x, y, &gcv.Settings{Penalties: penalties, Solver: linsys.SolverSparse})
		if got.Status != want.Status || warns(got, gcv.WarnIllConditioned) {
			t.Errorf("seed %d: %s at λ = %g with %v, want %s at %g", seed, got.Status, got.Lambdas, got.Warnings, want.Status, want.Lambdas)
		}
		within(t, "the score", got.Score, want.Score, 1e-5)
	}
}
