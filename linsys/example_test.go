package linsys_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// With X = I, ridge at λ = 1 halves y.
func ExampleNew() {
	ctx := context.Background()
	x, err := linsys.NewSparse(3, 3, []int{0, 1, 2}, []int{0, 1, 2}, []float64{1, 1, 1})
	if err != nil {
		log.Fatal(err)
	}
	system, err := linsys.New(ctx, linsys.Regression{X: x, Y: []float64{2, 4, 8}}, &linsys.Settings{NoIntercept: true})
	if err != nil {
		log.Fatal(err)
	}
	point, err := system.Evaluate(ctx, []float64{1}, 1)
	if err != nil {
		log.Fatal(err)
	}
	solution, err := system.Solve(ctx, []float64{1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("β = %.3g, edf = %.3g, RSS = %.3g, dRSS/dlog λ = %.3g\n", solution.Coefficients, point.EDF, point.RSS.Value(), point.RSS.Grad[0])
	// Output: β = [1 2 4], edf = 1.5, RSS = 21, dRSS/dlog λ = 21
}

// Rows from another machine arrive as bytes. An accumulator is data for gcv.Fit too.
func ExampleAccumulator() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	var here, there, received linsys.Accumulator
	check(here.Add(mat.NewDense(2, 1, []float64{1, 2}), []float64{3, 5}, nil))
	check(there.Add(mat.NewDense(2, 1, []float64{3, 4}), []float64{7, 9}, nil))
	message, err := there.MarshalBinary()
	check(err)
	check(received.UnmarshalBinary(message))
	check(here.Merge(&received))

	system, err := linsys.New(context.Background(), &here, nil)
	check(err)
	line, err := system.Solve(context.Background(), []float64{0})
	check(err)
	fmt.Printf("%d rows: y = %.3g + %.3g·x\n", here.Rows(), line.Intercept, line.Coefficients[0])
	// Output: 4 rows: y = 1 + 2·x
}

func ExampleNewCSR() {
	m, err := linsys.NewCSR(2, 3, []int{0, 2, 3}, []int{0, 2, 1}, []float64{4, 5, 6})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(mat.Formatted(m))
	// Output:
	// ⎡4  0  5⎤
	// ⎣0  6  0⎦
}

// Y holds two responses, row after row: 2x + 1 and 10 − x.
func ExampleReduce() {
	ctx := context.Background()
	x := mat.NewDense(3, 1, []float64{1, 2, 3})
	reduction, err := linsys.Reduce(ctx, linsys.Regression{X: x, Y: []float64{3, 9, 5, 8, 7, 7}, Responses: 2}, nil)
	if err != nil {
		log.Fatal(err)
	}
	for k := range reduction.Responses() {
		system, err := reduction.System(ctx, k)
		if err != nil {
			log.Fatal(err)
		}
		line, err := system.Solve(ctx, []float64{0})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("intercept %.3g, slope %.3g\n", line.Intercept, line.Coefficients[0])
	}
	// Output:
	// intercept 1, slope 2
	// intercept 10, slope -1
}

// x has mean 0 and Σx² = 4, so the slope's variance is 1/(4 + λ) and the intercept's 1/n.
func ExampleSystem_Covariance() {
	ctx := context.Background()
	x := mat.NewDense(4, 1, []float64{-1, -1, 1, 1})
	system, err := linsys.New(ctx, linsys.Regression{X: x, Y: []float64{1, 2, 4, 6}}, &linsys.Settings{SE: true})
	if err != nil {
		log.Fatal(err)
	}
	covariance, err := system.Covariance(ctx, []float64{1})
	if err != nil {
		log.Fatal(err)
	}
	variances, err := covariance.Diagonal(ctx)
	if err != nil {
		log.Fatal(err)
	}
	leverages, err := covariance.Quadratic(ctx, x)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("variances %.3g, leverages %.3g\n", variances, leverages)
	// Output: variances [0.2 0.25], leverages [0.45 0.45 0.45 0.45]
}

// The variance of the mean at x = 2 is 1/n + 4/(4 + λ), here for two λ at once.
func ExampleCovariances_Quadratic() {
	ctx := context.Background()
	x := mat.NewDense(4, 1, []float64{-1, -1, 1, 1})
	system, err := linsys.New(ctx, linsys.Regression{X: x, Y: []float64{1, 2, 4, 6}}, &linsys.Settings{SE: true})
	if err != nil {
		log.Fatal(err)
	}
	var list linsys.Covariances
	for _, lambda := range []float64{1, 4} {
		covariance, err := system.Covariance(ctx, []float64{lambda})
		if err != nil {
			log.Fatal(err)
		}
		list = append(list, covariance)
	}
	variances, err := list.Quadratic(ctx, mat.NewDense(1, 1, []float64{2}))
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3g\n", variances)
	// Output: [[1.05] [0.75]]
}

func ExampleSystem_Spectrum() {
	x := mat.NewDense(3, 2, []float64{3, 0, 0, 4, 0, 0})
	data := linsys.Regression{X: x, Y: []float64{1, 2, 3}}
	system, err := linsys.New(context.Background(), data, &linsys.Settings{NoIntercept: true})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("singular values %.3g\n", system.Spectrum().Values)
	// Output: singular values [4 3]
}

// One shard has the columns a and b. Another has b alone, since its a is always 0.
func ExampleAccumulator_Rearranged() {
	check := func(err error) {
		if err != nil {
			log.Fatal(err)
		}
	}
	var both, onlyB linsys.Accumulator
	check(both.Add(mat.NewDense(2, 2, []float64{1, 0, 1, 1}), []float64{3, 6}, nil))
	check(onlyB.Add(mat.NewDense(2, 1, []float64{1, 2}), []float64{4, 7}, nil))
	widened, err := onlyB.Rearranged([]int{-1, 0}, nil)
	check(err)
	check(both.Merge(widened))

	system, err := linsys.New(context.Background(), &both, nil)
	check(err)
	plane, err := system.Solve(context.Background(), []float64{0})
	check(err)
	fmt.Printf("y = %.3g + %.3g·a + %.3g·b\n", plane.Intercept, plane.Coefficients[0], plane.Coefficients[1])
	// Output: y = 1 + 2·a + 3·b
}

// A criterion of one's own: Mallows's RSS + 2σ²·edf, for σ² = 7. With X = I it is
// lowest where λ/(1 + λ) = nσ²/‖y‖², which is ¼ here.
func ExampleSystem_Evaluate() {
	ctx := context.Background()
	data := linsys.Regression{X: mat.NewDiagDense(3, []float64{1, 1, 1}), Y: []float64{2, 4, 8}}
	system, err := linsys.New(ctx, data, &linsys.Settings{NoIntercept: true})
	if err != nil {
		log.Fatal(err)
	}
	score := func(logLambda []float64) (float64, error) {
		point, err := system.Evaluate(ctx, []float64{math.Exp(logLambda[0])}, 0)
		return point.RSS.Value() + 2*7*point.EDF, err
	}
	lowest, err := minimize.Minimize(ctx, minimize.Problem{Func: score}, []float64{0}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("λ = %.4f\n", math.Exp(lowest.X[0]))
	// Output: λ = 0.3333
}
