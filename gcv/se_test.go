package gcv_test

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// bruteCovariance returns (AᵀWA + λP)⁻¹ for ridge, with the intercept last, and A.
func bruteCovariance(t *testing.T, data linsys.Regression, lambda float64) (c, a *mat.Dense) {
	t.Helper()
	rows, cols := data.X.Dims()
	a, c = new(mat.Dense), new(mat.Dense)
	a.Augment(data.X, mat.NewVecDense(rows, repeat(1, rows)))
	var normal mat.Dense
	normal.Product(a.T(), mat.NewDiagDense(rows, data.Weights), a)
	for j := range cols {
		normal.Set(j, j, normal.At(j, j)+lambda)
	}
	if err := c.Inverse(&normal); err != nil {
		t.Fatal(err)
	}
	return c, a
}

// saved returns the model of r, as it comes back from a file.
func saved(t *testing.T, r *gcv.Result) (*gcv.Model, string) {
	t.Helper()
	model, err := gcv.NewModel(r)
	var file bytes.Buffer
	if err == nil {
		err = model.Write(&file)
	}
	text := file.String()
	if err == nil {
		model, err = gcv.ReadModel(&file)
	}
	if err != nil {
		t.Fatal(err)
	}
	return model, text
}

func TestErrorsAreThoseOfTheInverseOnEverySolver(t *testing.T) {
	for _, shape := range [][2]int{{40, 6}, {15, 30}} {
		x, y := simulate(3, shape[0], repeat(0.5, shape[1]))
		data := linsys.Regression{X: x, Y: y, Weights: floats.Span(make([]float64, len(y)), 0.5, 2)}
		c, a := bruteCovariance(t, data, 3)
		for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD, linsys.SolverSparse} {
			t.Run(fmt.Sprint(shape, solver), func(t *testing.T) {
				r, err := gcv.Fit(t.Context(), data, &gcv.Settings{Solver: solver, SE: true, Lambdas: []float64{3}})
				if err != nil {
					t.Fatal(err)
				}
				for j, se := range append(slices.Clone(r.CoefficientSE), r.InterceptSE) {
					within(t, fmt.Sprint("error ", j), se, math.Sqrt(r.Sigma2*c.At(j, j)), 1e-9)
				}
				model, _ := saved(t, r)
				intervals, err := model.Intervals(t.Context(), x, 0.9)
				if err != nil {
					t.Fatal(err)
				}
				var trace float64
				for i, interval := range intervals {
					row := a.RowView(i)
					within(t, fmt.Sprint("row ", i), interval.SE, math.Sqrt(r.Sigma2*mat.Inner(row, c, row)), 1e-9)
					trace += data.Weights[i] * interval.SE * interval.SE / r.Sigma2
				}
				within(t, "the sum of the leverages", trace, r.EDF, 1e-9)
			})
		}
	}
}

func TestPredictionIntervalsCoverTheirLevel(t *testing.T) {
	const fitted, fresh, draws = 50, 40, 150
	covered := 0
	for seed := range uint64(draws) {
		x, y := simulate(seed, fitted+fresh, repeat(0.5, 12))
		model, err := gcv.NewModel(ridge(t, x.Slice(0, fitted, 0, 12), y[:fitted], &gcv.Settings{SE: true}))
		if err != nil {
			t.Fatal(err)
		}
		intervals, err := model.Intervals(t.Context(), x.Slice(fitted, fitted+fresh, 0, 12), 0.95)
		if err != nil {
			t.Fatal(err)
		}
		for i, interval := range intervals {
			if interval.Lower < y[fitted+i] && y[fitted+i] < interval.Upper {
				covered++
			}
		}
	}
	// The share's standard deviation is about 0.004, since a draw's rows share a fit.
	share := float64(covered) / (draws * fresh)
	t.Logf("the intervals cover %.4f", share)
	if math.Abs(share-0.95) > 0.012 {
		t.Errorf("95%% intervals cover %.3f", share)
	}
}

func TestOnlyAModelWithErrorsNeedsVersion2(t *testing.T) {
	x, y := simulate(1, 20, repeat(1, 3))
	plain, text := saved(t, ridge(t, x, y, nil))
	if !strings.Contains(text, `"version": 1`) || strings.Contains(text, "sigma2") {
		t.Errorf("a plain model is written as %s", text)
	}
	refuses(t, "Intervals", "Settings.SE", last(plain.Intervals(t.Context(), x, 0.95)))
	model, text := saved(t, ridge(t, x, y, &gcv.Settings{SE: true}))
	if !strings.Contains(text, `"version": 2`) {
		t.Errorf("a model with errors is written as %s", text)
	}
	refuses(t, "Intervals", "between 0 and 1", last(model.Intervals(t.Context(), x, 95)))
}

func TestAWideModelGrowsOnlyWithItsColumns(t *testing.T) {
	size := func(cols int, solver linsys.Solver) float64 {
		x, y := simulate(1, 8, repeat(0.2, cols))
		random := rand.New(rand.NewPCG(1, 1))
		x.Apply(func(_, _ int, v float64) float64 { return v * float64(random.IntN(2)) }, x)
		_, text := saved(t, ridge(t, x, y, &gcv.Settings{SE: true, Lambdas: []float64{5}, Solver: solver}))
		return float64(len(text))
	}
	for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD} {
		if growth := size(400, solver) / size(100, solver); growth > 4.5 {
			t.Errorf("on %s, four times the columns make the file %.1f times larger", solver, growth)
		}
	}
}

func TestModelsOfSeveralResponsesKeepTheirErrors(t *testing.T) {
	data, _ := several(30, 8)
	results, err := gcv.FitResponses(t.Context(), data, &gcv.Settings{SE: true})
	if err != nil {
		t.Fatal(err)
	}
	var models []*gcv.Model
	for _, r := range results {
		model, _ := saved(t, r)
		models = append(models, model)
	}
	var file bytes.Buffer
	if err := gcv.WriteModels(&file, models); err != nil {
		t.Fatal(err)
	}
	if _, err := gcv.ReadModel(bytes.NewReader(file.Bytes())); !errors.Is(err, gcv.ErrSeveralModels) {
		t.Errorf("as one model it gives the error %v", err)
	}
	again, err := gcv.ReadModels(&file)
	if err != nil || len(again) != len(models) {
		t.Fatalf("%d models came back, with the error %v", len(again), err)
	}
	for k := range models {
		want, _ := models[k].Intervals(t.Context(), data.X, 0.9)
		got, err := again[k].Intervals(t.Context(), data.X, 0.9)
		if err != nil || len(got) == 0 || !slices.Equal(got, want) {
			t.Errorf("model %d predicts otherwise, with the error %v", k, err)
		}
	}
}

func TestTheIterativeSolverRefusesErrorsByName(t *testing.T) {
	s := gcv.Settings{SE: true, Solver: linsys.SolverIterative}
	refuses(t, "Validate", `Settings.Solver = "sparse"`, s.Validate())
}
