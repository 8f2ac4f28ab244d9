package gcv_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// several returns data whose responses differ in signal and in units, and the responses as columns.
func several(rows, cols int) (linsys.Regression, *mat.Dense) {
	x, _ := simulate(1, rows, repeat(0, cols))
	ys := mat.NewDense(rows, 3, nil)
	for k, signal := range []float64{1, 0.3, 0.6} {
		_, y := simulate(uint64(10+k), rows, []float64{0})
		for i := range y {
			y[i] = float64(k+1) * (y[i] + signal*floats.Sum(x.RawRowView(i)[k:k+5]))
		}
		ys.SetCol(k, y)
	}
	return linsys.Regression{X: x, Y: ys.RawMatrix().Data, Responses: 3}, ys
}

func TestEachResponseIsFittedAsItWouldBeAlone(t *testing.T) {
	for _, shape := range [][2]int{{60, 8}, {25, 40}} {
		data, ys := several(shape[0], shape[1])
		for _, s := range []gcv.Settings{
			{Solver: linsys.SolverGram},
			{Solver: linsys.SolverSVD, Criterion: gcv.LOO},
			{Penalties: []linsys.Penalty{linsys.Diff(1)}, Criterion: gcv.REML},
		} {
			results, err := gcv.FitResponses(t.Context(), data, &s)
			if err != nil {
				t.Fatal(err)
			}
			for k, got := range results {
				want := ridge(t, data.X, mat.Col(nil, k, ys), &s)
				what := fmt.Sprintf("%v, %s: response %d's ", shape, got.Criterion, k)
				within(t, what+"score", got.Score, want.Score, 1e-9)
				within(t, what+"edf", got.EDF, want.EDF, 1e-5)
				if got.Status != want.Status || !floats.EqualApprox(got.Coefficients, want.Coefficients, 1e-5) {
					t.Errorf("%sfit is not the same", what)
				}
			}
		}
	}
}

func TestASharedLambdaMinimisesTheSumOfTheScores(t *testing.T) {
	data, ys := several(60, 8)
	for _, criterion := range []gcv.Criterion{gcv.GCV, gcv.LOO, gcv.REML, gcv.Robust, gcv.UBRE} {
		s := gcv.Settings{Criterion: criterion, Sigma: 2, SharedLambda: true}
		results, err := gcv.FitResponses(t.Context(), data, &s)
		if err != nil {
			t.Fatal(err)
		}
		sumAt := func(lambda float64) (sum float64) {
			fixed := gcv.Settings{Criterion: criterion, Sigma: 2, Lambdas: []float64{lambda}}
			for k := range results {
				sum += ridge(t, data.X, mat.Col(nil, k, ys), &fixed).Score
			}
			return sum
		}
		lambda := results[0].Lambda
		var sum float64
		for _, r := range results {
			sum += r.Score
			if r.Lambda != lambda || r.Status != gcv.Converged || r.Cost.Iterations > 12 {
				t.Errorf("%s: one response has λ = %g, %s after %d iterations", criterion, r.Lambda, r.Status, r.Cost.Iterations)
			}
		}
		within(t, fmt.Sprint("the sum of ", criterion), sum, sumAt(lambda), 1e-10)
		if min(sumAt(lambda*0.999), sumAt(lambda*1.001)) <= sum {
			t.Errorf("the sum of %s is lower beside λ = %g", criterion, lambda)
		}
	}
}

func TestABadResponseCostsTheOthersNothing(t *testing.T) {
	data, ys := several(60, 8)
	alone := ridge(t, data.X, mat.Col(nil, 0, ys), nil)
	ys.SetCol(1, repeat(7, 60))
	tooSmall := mat.Col(nil, 2, ys)
	floats.Scale(1e-150, tooSmall)
	ys.SetCol(2, tooSmall)
	for _, shared := range []bool{false, true} {
		results, err := gcv.FitResponses(t.Context(), data, &gcv.Settings{SharedLambda: shared})
		if !errors.Is(err, gcv.ErrNotConverged) {
			t.Fatalf("the error is %v", err)
		}
		within(t, "the sound response's λ", results[0].Lambda, alone.Lambda, 1e-6)
		if results[1].Status != gcv.Flat || results[2].Status != gcv.Failed || !warns(results[2], gcv.WarnFailed) {
			t.Errorf("the others are %s and %s", results[1].Status, results[2].Status)
		}
	}
}

func TestEachSeriesKeepsItsOwnGaps(t *testing.T) {
	_, flow := readTable("nile.csv")
	gappy := append([]float64{}, flow...)
	for i := 3; i < len(gappy); i += 4 {
		gappy[i] = math.NaN()
	}
	series := []linsys.Series{{Y: flow}, {Y: gappy}}
	evaluations := 0
	results, err := gcv.FitSeries(t.Context(), series, &gcv.Settings{Progress: func(n int) { evaluations = n }})
	if err != nil {
		t.Fatal(err)
	}
	for k, got := range results {
		want, _ := gcv.Fit(t.Context(), series[k], nil)
		if got.Lambda != want.Lambda || got.N != want.N || evaluations <= got.Cost.Evaluations {
			t.Errorf("series %d has λ = %g on %d points, and alone %g on %d", k, got.Lambda, got.N, want.Lambda, want.N)
		}
	}
}

func TestOneResultCannotHoldSeveralResponses(t *testing.T) {
	data, _ := several(20, 8)
	refuses(t, "Fit", "FitResponses", last(gcv.Fit(t.Context(), data, nil)))
}
