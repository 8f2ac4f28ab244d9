package gcv_test

import (
	"context"
	"fmt"
	"log"
	"math"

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
