package gcv_test

import (
	"bytes"
	"math"
	"os"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/reference"
)

// checkIntervals holds a model's values and errors at x to exact arithmetic.
func checkIntervals(t *testing.T, model *gcv.Model, want reference.SeriesFit, xs ...float64) {
	t.Helper()
	intervals, err := model.Intervals(t.Context(), mat.NewVecDense(len(xs)+1, append(xs, math.NaN())), 0.95)
	if err != nil {
		t.Fatal(err)
	}
	for i, x := range xs {
		agrees(t, "a prediction", intervals[i].Predicted, want.Derivative(0, x), 1e-10)
		agrees(t, "its error", intervals[i].SE, math.Sqrt(want.RSS/want.RDF*want.Variance(x)), 1e-10)
	}
	if missing := intervals[len(xs)]; !math.IsNaN(missing.Predicted) || !math.IsNaN(missing.SE) {
		t.Errorf("a missing x gives %v", missing)
	}
}

func TestASavedSplineGivesErrorsAtAnyX(t *testing.T) {
	s, _ := wave(8, 20, 0.4, true)
	s.Spline = true
	for s.Order = 1; s.Order <= 3; s.Order++ {
		for _, s.AR1 = range []float64{0, 0.4} {
			model, err := gcv.NewModel(smoothed(t, s, &gcv.Settings{Lambdas: []float64{3}, SE: true}))
			if err != nil {
				t.Fatal(err)
			}
			var file bytes.Buffer
			if err := model.Write(&file); err != nil {
				t.Fatal(err)
			}
			model, err = gcv.ReadModel(&file)
			if err != nil {
				t.Fatal(err)
			}
			checkIntervals(t, model, exactly(s).At(3), 7.7, -300, s.X[3], s.X[3]+1e-9, 7.7, 21, 1e4)
		}
	}
}

const splineFile = "../testdata/model-v2-spline.json"

// The file is of these days in January 2024, with λ = 2 and a correlation of 0.3.
func TestTheStoredSplineStillOpens(t *testing.T) {
	const newYear = 19723 // days since 1970
	file, err := os.ReadFile(splineFile)
	if err != nil {
		t.Fatal(err)
	}
	model, err := gcv.ReadModel(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	s := reference.Series{Y: []float64{3, 1, 4, 1, 5, 9}, Weights: []float64{1, 2, 1, 1, 3, 1}, Order: 2, Spline: true, AR1: 0.3}
	for _, day := range []float64{1, 2, 4, 7, 8, 12} {
		s.X = append(s.X, newYear+day-1)
	}
	checkIntervals(t, model, s.At(2), newYear-5, newYear+4.5, newYear+20)
	if !model.Predictors[0].Date {
		t.Error("x is not dates")
	}
}

func TestADamagedSplineIsRefused(t *testing.T) {
	file, err := os.ReadFile(splineFile)
	if err != nil {
		t.Fatal(err)
	}
	for _, change := range [][2]string{
		{`"order": 2`, `"order": 3`},
		{`"order": 2`, `"order": -2`},
		{`19724,`, `19730,`},
		{`19724,`, ``},
		{`"gap": 2.2`, `"gap": 0`},
		{`"ar1": 0.3`, `"ar1": 1`},
		{`"weights": [`, `"weights": [1,`},
		{`"lambdas": [`, `"lambdas": [1,`},
		{`"intercept": 0`, `"intercept": 1`},
		{`"residual_df"`, `"other"`},
	} {
		damaged := strings.Replace(string(file), change[0], change[1], 1)
		if _, err := gcv.ReadModel(strings.NewReader(damaged)); err == nil || !strings.Contains(err.Error(), "damaged") {
			t.Errorf("with %s in place of %s, the error is %v", change[1], change[0], err)
		}
	}
}
