package gcv_test

import (
	"context"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// watched is a caller's own sparse matrix, which counts the calls for one element.
type watched struct {
	*linsys.Sparse
	calls *int
}

func (w watched) At(i, j int) float64 {
	*w.calls++
	return w.Sparse.At(i, j)
}

func (w watched) T() mat.Matrix { return mat.Transpose{Matrix: w} }

func TestATransposedSparseMatrixCostsItsNonzeros(t *testing.T) {
	const rows, cols = 50, 12
	x, y := scatteredRegression(t, rows, cols, 3)
	covariates, _ := scatteredRegression(t, rows, 2, 1)
	l, _ := scatteredRegression(t, 2*cols, cols, 3)
	mass, _ := linsys.NewSparse(cols, cols, sequence(0, cols), sequence(0, cols), repeat(2, cols))

	calls := 0
	plain := func(m *linsys.Sparse) mat.Matrix { return m }
	wrapped := func(m *linsys.Sparse) mat.Matrix { return watched{m.T().(*linsys.Sparse), &calls}.T() }
	twice := func(m *linsys.Sparse) mat.Matrix { return &mat.Transpose{Matrix: watched{m, &calls}.T()} }

	everywhere := func(as func(*linsys.Sparse) mat.Matrix, solver linsys.Solver) (numbers []float64) {
		stream := linsys.Stream{Cols: cols, Scan: func(_ context.Context, visit func(mat.Matrix, []float64, []float64) error) error {
			return visit(as(x), y, nil)
		}}
		penalties := []linsys.Penalty{linsys.Operator(as(l)), linsys.Matrix(as(mass)), linsys.FEM(as(mass), as(mass))}
		s := gcv.Settings{Solver: solver, Penalties: penalties, Lambdas: []float64{1, 2, 3}}
		for _, data := range []linsys.Data{linsys.Regression{X: as(x), Y: y, Covariates: as(covariates)}, stream} {
			r, err := gcv.Fit(t.Context(), data, &s)
			if err != nil {
				t.Fatal(err)
			}
			numbers = append(numbers, r.Coefficients...)
		}
		model, _ := gcv.NewModel(&gcv.Result{Coefficients: numbers[:cols]})
		predicted, err := model.Predict(as(x))
		if err != nil {
			t.Fatal(err)
		}
		return append(numbers, predicted...)
	}
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse, linsys.SolverIterative} {
		want := everywhere(plain, solver)
		if !slices.Equal(everywhere(wrapped, solver), want) || !slices.Equal(everywhere(twice, solver), want) || calls > 0 {
			t.Fatalf("solver %s: the wrapper changes the answer, or costs calls for single elements: %d", solver, calls)
		}
	}
}
