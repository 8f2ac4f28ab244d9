package gcv_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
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
