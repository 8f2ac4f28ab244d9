package linsys_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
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
