package minimize_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/minimize"
)

// Newton's method on Rosenbrock's function.
func ExampleMinimize() {
	p := minimize.Problem{Derivatives: func(x, grad []float64, hess *mat.SymDense) (float64, error) {
		a, b := 1-x[0], x[1]-x[0]*x[0]
		grad[0], grad[1] = -2*a-400*x[0]*b, 200*b
		if hess != nil {
			hess.SetSym(0, 0, 2-400*b+800*x[0]*x[0])
			hess.SetSym(0, 1, -400*x[0])
			hess.SetSym(1, 1, 200)
		}
		return a*a + 100*b*b, nil
	}}
	r, err := minimize.Minimize(context.Background(), p, []float64{-1.2, 1}, nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s at %.4f\n", r.Status, r.X)
	// Output: converged at [1.0000 1.0000]
}

// The textbook Dehghan–Hajarian iteration needs only values.
func ExampleMinimize_derivativeFree() {
	for _, f := range []func(x float64) float64{
		func(x float64) float64 { return x*x*x/3 - 2*x*x + 2*x + 3 },
		func(x float64) float64 { return x*x + math.Sin(x) },
	} {
		p := minimize.Problem{Func: func(x []float64) (float64, error) { return f(x[0]), nil }}
		for _, method := range []minimize.Method{minimize.DHBackward, minimize.DHCentral} {
			r, err := minimize.Minimize(context.Background(), p, []float64{3.5}, &minimize.Settings{Method: method, Textbook: true})
			if err != nil {
				log.Fatal(err)
			}
			fmt.Printf("%s %.6f\n", method, r.X[0])
		}
	}
	// Output:
	// dh-backward 3.414214
	// dh-central 3.414214
	// dh-backward -0.450184
	// dh-central -0.450184
}

// Without safeguards an iteration can settle on a maximum, but is never said to
// have converged there.
func ExampleMinimize_maximum() {
	p := minimize.Problem{Func: func(x []float64) (float64, error) {
		root := (x[0] - 1) * (x[0] - 2)
		return root * root, nil // x⁴ − 6x³ + 13x² − 12x + 4
	}}
	for _, textbook := range []bool{true, false} {
		s := &minimize.Settings{Method: minimize.DHCentral, Textbook: textbook}
		r, err := minimize.Minimize(context.Background(), p, []float64{1.45}, s)
		fmt.Printf("%s at %.4f, failed: %t\n", r.Status, r.X[0], err != nil)
	}
	// Output:
	// maximum at 1.5000, failed: true
	// converged at 1.0000, failed: false
}

func ExampleDeltaSquared() {
	fmt.Println(minimize.DeltaSquared([]float64{1, 1.5, 1.75, 1.875}))
	// Output: [2 2]
}

func ExampleMethods() {
	fmt.Println(minimize.Methods(3))
	// Output: [newton fd-newton broyden gradient-descent aitken]
}
