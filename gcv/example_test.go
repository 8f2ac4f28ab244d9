package gcv_test

import (
	"bytes"
	"context"
	"fmt"
	"log"
	"math"
	"os"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

func ExampleRidge() {
	x, y := readTable("diabetes.csv")
	result, err := gcv.Ridge(x, y, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at λ = %.4f, edf %.2f, %d warnings\n", result.Status, result.Lambda, result.EDF, len(result.Warnings))
	// Output: converged at λ = 0.8679, edf 10.91, 0 warnings
}

// The Whittaker smoother fills in a missing value.
func ExampleFit_series() {
	_, flow := readTable("nile.csv")
	flow[50] = math.NaN()
	result, err := gcv.Fit(context.Background(), linsys.Series{Y: flow}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.3f, filled in: %.0f\n", result.Lambda, result.Fitted[50])
	// Output: λ = 8.478, filled in: 843
}

// Each group of columns gets a λ of its own.
func ExampleFit_groups() {
	x, y := readTable("diabetes.csv")
	result, err := gcv.Fit(context.Background(), linsys.Regression{X: x, Y: y}, &gcv.Settings{
		Standardize: true,
		Penalties:   []linsys.Penalty{linsys.Ridge(0, 1, 2, 3), linsys.Ridge(4, 5, 6, 7, 8, 9)},
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", result.Lambdas)
	// Output: [15.6 2.71]
}

// A blur is undone from its products alone.
func ExampleFit_matrixFree() {
	const n = 60
	blur := func(dst, x []float64) {
		for i := range dst {
			dst[i] = (x[(i+n-1)%n] + x[i] + x[(i+1)%n]) / 3
		}
	}
	_, noise := simulate(1, n, []float64{0})
	y := make([]float64, n)
	for i := range y {
		y[i] = 10*math.Sin(2*math.Pi*float64(i)/n) + noise[i]
	}
	var x mat.Matrix = &linsys.MatrixFree{Rows: n, Cols: n, Apply: blur, ApplyT: blur}
	result, err := gcv.Ridge(x, y, &gcv.Settings{NoIntercept: true, Penalties: []linsys.Penalty{linsys.Diff(1)}, Probes: 20})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("solver %s: λ = %.0f, edf %.0f ± %.1f\n", result.Solver, result.Lambda, result.EDF, result.EDFError)
	// Output: solver iterative: λ = 1, edf 15 ± 0.9
}

func ExampleProblem_Curve() {
	x, y := readTable("diabetes.csv")
	problem, err := gcv.New(context.Background(), linsys.Regression{X: x, Y: y}, nil)
	if err != nil {
		log.Fatal(err)
	}
	points, _, err := problem.Curve(context.Background(), []float64{0.01, 1, 100})
	if err != nil {
		log.Fatal(err)
	}
	for _, p := range points {
		fmt.Printf("%g: %.2f\n", p.Lambdas[0], p.Score)
	}
	// Output:
	// 0.01: 3007.51
	// 1: 3006.93
	// 100: 3116.59
}

func ExampleProblem_Compare() {
	x, y := readTable("diabetes.csv")
	problem, err := gcv.New(context.Background(), linsys.Regression{X: x, Y: y}, nil)
	if err != nil {
		log.Fatal(err)
	}
	comparison, err := problem.Compare(context.Background(), []minimize.Method{minimize.Newton, minimize.FDNewton})
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range comparison.Runs {
		fmt.Printf("%s: %d evaluations\n", run.Method, run.Cost.Evaluations)
	}
	// Output:
	// newton: 5 evaluations
	// fd-newton: 15 evaluations
}

// Two responses share one reduction of X, and each gets its own λ.
func ExampleFitResponses() {
	table, progression := readTable("diabetes.csv")
	var y []float64 // row after row
	for i, value := range progression {
		y = append(y, table.At(i, 9), value)
	}
	data := linsys.Regression{X: table.Slice(0, len(progression), 0, 9), Y: y, Responses: 2}
	results, err := gcv.FitResponses(context.Background(), data, &gcv.Settings{Standardize: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("%s at λ = %.2f\n", r.Status, r.Lambda)
	}
	// Output:
	// converged at λ = 96.86
	// converged at λ = 2.76
}

// The two halves of a record are smoothed alike.
func ExampleFitSeries() {
	_, flow := readTable("nile.csv")
	halves := []linsys.Series{{Y: flow[:50]}, {Y: flow[50:]}}
	results, err := gcv.FitSeries(context.Background(), halves, &gcv.Settings{SharedLambda: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Printf("λ = %.2f, first value %.0f\n", r.Lambda, r.Fitted[0])
	}
	// Output:
	// λ = 6.17, first value 1115
	// λ = 6.17, first value 808
}

// UBRE, Discrepancy and TargetEDF are omitted, since the settings give them no target.
func ExampleCompareCriteria() {
	x, y := readTable("diabetes.csv")
	data := linsys.Regression{X: x, Y: y}
	comparison, err := gcv.CompareCriteria(context.Background(), data, &gcv.Settings{Standardize: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, choice := range comparison.Choices {
		fmt.Printf("%s: edf %.1f\n", choice.Criterion, choice.EDF)
	}
	// Output:
	// gcv: edf 10.4
	// loo: edf 10.6
	// reml: edf 9.6
	// robust: edf 6.9
	// lcurve: edf 8.5
}

func ExampleCriteria() {
	for _, c := range gcv.Criteria() {
		if c.UsesSigma {
			fmt.Println(c.Criterion)
		}
	}
	// Output:
	// ubre
	// discrepancy
}

// A spline has a value and a slope at any x.
func ExampleFit_spline() {
	years, flow := readTable("nile.csv")
	series := linsys.Series{X: mat.Col(nil, 0, years), Y: flow, Spline: true}
	result, err := gcv.Fit(context.Background(), series, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.0f, changing by %.1f a year\n", result.Spline.At(1898.5), result.Spline.Derivative(1, 1898.5))
	// Output: 964, changing by -78.0 a year
}

// Correlated noise passes for signal, unless it is allowed for.
func ExampleFit_correlatedNoise() {
	_, flow := readTable("nile.csv")
	for _, estimate := range []bool{false, true} {
		result, err := gcv.Fit(context.Background(), linsys.Series{Y: flow}, &gcv.Settings{AutoAR1: estimate})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("correlation %.2f: edf %.1f\n", result.AR1, result.EDF)
	}
	// Output:
	// correlation 0.00: edf 23.9
	// correlation 0.30: edf 3.4
}

// A picture is freed of noise, with differences along both its axes as the penalty.
func ExampleFit_shape() {
	const side = 16
	_, y := simulate(1, side*side, []float64{0})
	for i := range y {
		row, column := float64(i/side), float64(i%side)
		y[i] += 3 * math.Sin(row/3) * math.Cos(column/3)
	}
	identity := func(dst, x []float64) { copy(dst, x) }
	x := &linsys.MatrixFree{Rows: len(y), Cols: len(y), Apply: identity, ApplyT: identity}
	result, err := gcv.Ridge(x, y, &gcv.Settings{
		NoIntercept: true,
		Shape:       []int{side, side},
		Penalties:   []linsys.Penalty{linsys.Diff(2)},
		Solver:      linsys.SolverIterative,
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.1f, with a standard error of %.2f in log λ\n", result.Lambda, result.LambdaError)
	// Output: λ = 5.7, with a standard error of 0.02 in log λ
}

func ExampleModel_Intervals() {
	x, y := readTable("diabetes.csv")
	result, err := gcv.Ridge(x, y, &gcv.Settings{SE: true})
	if err != nil {
		log.Fatal(err)
	}
	model, err := gcv.NewModel(result)
	if err != nil {
		log.Fatal(err)
	}
	intervals, err := model.Intervals(context.Background(), x.Slice(0, 1, 0, 10), 0.95)
	if err != nil {
		log.Fatal(err)
	}
	first := intervals[0]
	fmt.Printf("mean %.0f ± %.1f, a new observation from %.0f to %.0f\n", first.Predicted, first.SE, first.Lower, first.Upper)
	// Output: mean 206 ± 7.2, a new observation from 98 to 313
}

// Two models go into one file, and ReadModels brings them back.
func ExampleWriteModels() {
	dose := []gcv.Predictor{{Name: "dose"}}
	var file bytes.Buffer
	err := gcv.WriteModels(&file, []*gcv.Model{
		{Response: "height", Intercept: 1, Predictors: dose, Coefficients: []float64{2}},
		{Response: "weight", Intercept: 5, Predictors: dose, Coefficients: []float64{-1}},
	})
	if err != nil {
		log.Fatal(err)
	}
	models, err := gcv.ReadModels(&file)
	if err != nil {
		log.Fatal(err)
	}
	for _, model := range models {
		predicted, err := model.Predict(mat.NewDense(1, 1, []float64{3}))
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(model.Response, predicted)
	}
	// Output:
	// height [7]
	// weight [2]
}

// The command writes such a file with --responses and --save.
func ExampleReadModels() {
	text, err := os.ReadFile("../testdata/model-v2-list.json")
	if err != nil {
		log.Fatal(err)
	}
	models, err := gcv.ReadModels(bytes.NewReader(text))
	if err != nil {
		log.Fatal(err)
	}
	for _, model := range models {
		fmt.Printf("%s: %d coefficients, standard errors %t\n", model.Response, len(model.Coefficients), model.HasSE())
	}
	// Output:
	// a: 3 coefficients, standard errors true
	// b: 3 coefficients, standard errors true
}
