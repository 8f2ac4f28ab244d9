package gcv_test

import (
	"bytes"
	"fmt"
	"log"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

func ExampleModel() {
	x := mat.NewDense(6, 1, []float64{1, 2, 3, 4, 5, 6})
	result, err := gcv.Ridge(x, []float64{3.2, 4.7, 7.4, 8.6, 11.3, 12.8}, nil)
	if err != nil {
		log.Fatal(err)
	}
	model, err := gcv.NewModel(result, gcv.Predictor{Name: "dose"})
	if err != nil {
		log.Fatal(err)
	}
	var file bytes.Buffer
	if err := model.Write(&file); err != nil {
		log.Fatal(err)
	}

	saved, err := gcv.ReadModel(&file)
	if err != nil {
		log.Fatal(err)
	}
	predicted, err := saved.Predict(mat.NewDense(2, 1, []float64{3.5, 7}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f\n", saved.Predictors[0].Name, predicted)
	// Output: dose: [8.0 14.9]
}

func smallModel(t *testing.T) *gcv.Model {
	t.Helper()
	result := &gcv.Result{Lambdas: []float64{1.0 / 3}, Intercept: 0.5, Coefficients: []float64{2, math.Pi, -1e-300}}
	model, err := gcv.NewModel(result, gcv.Predictor{Name: "a"}, gcv.Predictor{Name: "g", Levels: []string{"", "é<"}, Exact: true, Covariate: true})
	if err != nil {
		t.Fatal(err)
	}
	return model
}

func TestModelKeepsEveryBit(t *testing.T) {
	want := smallModel(t)
	var file bytes.Buffer
	if err := want.Write(&file); err != nil {
		t.Fatal(err)
	}
	if got, err := gcv.ReadModel(&file); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v; want %+v", got, err, want)
	}
}

func TestModelPredictsFromAnyMatrix(t *testing.T) {
	dense := mat.NewDense(2, 3, []float64{1, 0, 0, 0, 2, 0})
	sparse, err := linsys.NewSparse(2, 3, []int{0, 1}, []int{0, 1}, []float64{1, 2})
	if err != nil {
		t.Fatal(err)
	}
	free := &linsys.MatrixFree{Rows: 2, Cols: 3, Apply: func(dst, x []float64) { dst[0], dst[1] = x[0], 2*x[1] }}
	model := smallModel(t)
	for _, x := range []mat.Matrix{dense, sparse, free, mat.DenseCopyOf(dense.T()).T()} {
		if got, err := model.Predict(x); err != nil || !slices.Equal(got, []float64{2.5, 0.5 + 2*model.Coefficients[1]}) {
			t.Errorf("%T gives %v, %v", x, got, err)
		}
	}
	dense.Set(1, 2, math.NaN())
	if got, err := model.Predict(dense); err != nil || got[0] != 2.5 || !math.IsNaN(got[1]) {
		t.Errorf("a missing value in the second row gives %v, %v", got, err)
	}
	for _, x := range []mat.Matrix{nil, (*mat.Dense)(nil), (*linsys.Sparse)(nil), &linsys.MatrixFree{Rows: 2, Cols: 3}, dense.T()} {
		if _, err := model.Predict(x); err == nil || !strings.Contains(err.Error(), "3 coefficients") {
			t.Errorf("a %T that does not fit gives the error %v", x, err)
		}
	}
}

func TestNewModelRefuses(t *testing.T) {
	for name, result := range map[string]*gcv.Result{
		"no result":        nil,
		"a series":         {Fitted: []float64{1}},
		"another width":    {Coefficients: []float64{1, 2}},
		"a NaN among them": {Coefficients: []float64{math.NaN()}},
	} {
		if _, err := gcv.NewModel(result, gcv.Predictor{Name: "a"}); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
	if _, err := gcv.NewModel(&gcv.Result{Coefficients: []float64{1, 2}}, gcv.Predictor{Name: "z", Covariate: true}, gcv.Predictor{Name: "a"}); err == nil {
		t.Error("a covariate is accepted before a column of X")
	}
}

func TestReadModelRefuses(t *testing.T) {
	const head = `{"format": "gcv-model", "version": 1, "predictors": [{"name": "a"}], `
	for text, want := range map[string]string{
		``:                   "not a saved model",
		`a,b,y`:              "not a saved model",
		`{"lambda": 1}`:      "not a saved model",
		head + `"intercept"`: "damaged",
		`{"format": "gcv-model", "version": 3, "predictors": 7}`: "version 3, newer",
		head + `"coefficients": [1]}`:                            "intercept",
		head + `"intercept": 0}`:                                 "no coefficients",
		head + `"intercept": 0, "coefficients": [1, 2]}`:         "2 coefficients",
		head + `"intercept": 0, "coefficients": ["1"]}`:          "damaged",
	} {
		if _, err := gcv.ReadModel(strings.NewReader(text)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want an error with %q", text, err, want)
		}
	}
}
