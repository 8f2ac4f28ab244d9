package linsys_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
)

// kroneckerDifferences stacks I ⊗ … ⊗ D ⊗ … ⊗ I for each axis that has differences.
func kroneckerDifferences(shape []int, order int) mat.Matrix {
	var all mat.Matrix
	for axis, length := range shape {
		if length <= order {
			continue
		}
		product := identity(1)
		for k, size := range shape {
			factor := identity(size)
			if k == axis {
				factor = reference.Differences(count(size), order)
			}
			var next mat.Dense
			next.Kronecker(product, factor)
			product = &next
		}
		if all != nil {
			var stacked mat.Dense
			stacked.Stack(all, product)
			product = &stacked
		}
		all = product
	}
	return all
}

func TestShapeTakesDifferencesAlongEachAxis(t *testing.T) {
	const cols, lambda = 24, 3
	data := randomRegression(random(4), 40, cols, 0.5)
	for _, shape := range [][]int{{4, 6}, {6, 4}, {2, 3, 4}, {1, 24}} {
		for order := 1; order <= 2; order++ {
			brute := reference.Problem{X: data.X, Y: data.Y, Weights: data.Weights, Operators: []mat.Matrix{kroneckerDifferences(shape, order)}}
			want := brute.At(lambda)
			for _, solver := range append(slices.Clone(directSolvers), linsys.SolverIterative) {
				s := linsys.Settings{NoIntercept: true, Shape: shape, Penalties: []linsys.Penalty{linsys.Diff(order)}, Solver: solver}
				got := must(must(linsys.New(t.Context(), data, &s))(t).Solve(t.Context(), []float64{lambda}))(t)
				allNear(t, fmt.Sprint(shape, " of order ", order, " on ", solver), got.Coefficients, want.Beta, 1e-9)
			}
		}
	}
}

func TestAWrongShapeIsNamed(t *testing.T) {
	data := randomRegression(random(4), 40, 24, 0.5)
	for want, shape := range map[string][]int{
		"makes 25 coefficients, but there are 24": {5, 5},
		"24, but must be two or three sizes":      {24},
		"-4x-6, but must be":                      {-4, -6},
		"makes 4611686014132420608 coefficients":  {1<<31 - 1, 1<<31 - 1},
		"need an axis of more cells":              {2, 3, 4},
	} {
		_, err := linsys.New(t.Context(), data, &linsys.Settings{Shape: shape, Penalties: []linsys.Penalty{linsys.Diff(4)}})
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%v: the error is %v, want %q", shape, err, want)
		}
	}
}
