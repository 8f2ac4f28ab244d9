package linsys_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
)

// columnKinds turn random columns into those of an easy problem, and of three hard ones.
var columnKinds = map[string]func(x mat.Matrix, i, j int) float64{
	"easy":             mat.Matrix.At,
	"nearly collinear": func(x mat.Matrix, i, j int) float64 { return x.At(i, 0) + x.At(i, j)*math.Pow(10, -float64(j)) },
	"ill-scaled":       func(x mat.Matrix, i, j int) float64 { return x.At(i, j) * math.Pow(30, float64(j)) },
	"powers": func(x mat.Matrix, i, j int) float64 {
		rows, _ := x.Dims()
		return math.Pow(1+float64(i)/float64(rows), float64(j+1))
	},
}

// claimedErrors evaluates the system at each λ, holds it to its own estimate of its
// error, and returns those estimates. A refusal counts as an error of 1.
func claimedErrors(t *testing.T, system *linsys.System, lambdas []float64, want []reference.Fit) []float64 {
	t.Helper()
	var claimed []float64
	for k, lambda := range lambdas {
		p, err := system.Evaluate(t.Context(), []float64{lambda}, 0)
		if errors.Is(err, linsys.ErrPrecision) {
			claimed = append(claimed, 1)
			continue
		}
		must(p, err)(t)
		allowed := 3 * (p.Error + 1e-14)
		near(t, fmt.Sprint("RSS at λ = ", lambda), p.RSS.Value(), want[k].RSS, allowed*want[k].RSS)
		near(t, fmt.Sprint("RDF at λ = ", lambda), p.RDF.Value(), want[k].RDF, allowed*want[k].RDF)
		claimed = append(claimed, p.Error)
	}
	return claimed
}

// The estimate of error decides on a better solver or a warning. It must not be
// much too small, and a solver must not escape by refusing or by claiming no digits.
func TestErrorCoversTheTrueError(t *testing.T) {
	const (
		cols      = 10
		easyError = 1e-11 // on an easy problem, at a λ that is not tiny
		sixDigits = 1e-6
	)
	lambdas := []float64{1e-16, 1e-11, 1e-6, 1, 1e8}

	// The least share of all the points at which a solver must claim six digits. Many
	// are past what squaring can resolve, and some past double precision itself.
	leastShare := map[linsys.Solver]float64{linsys.SolverGram: 0.45, linsys.SolverSparse: 0.5, linsys.SolverSVD: 0.8}
	points := 0
	good := map[linsys.Solver]int{}
	for kind, column := range columnKinds {
		for seed := range uint64(8) {
			data := randomRegression(random(seed), []int{40, 8}[seed%2], cols, 1)
			var x mat.Dense
			x.Apply(func(i, j int, _ float64) float64 { return column(data.X, i, j) }, data.X)
			data.X = &x
			brute := reference.Problem{X: &x, Y: data.Y, Weights: data.Weights, Operators: []mat.Matrix{identity(cols)}}
			var want []reference.Fit
			for _, lambda := range lambdas {
				want = append(want, brute.At(lambda))
			}
			points += len(lambdas)

			for solver := range leastShare {
				t.Run(fmt.Sprint(kind, "/", seed, "/", solver), func(t *testing.T) {
					system := must(linsys.New(t.Context(), data, &linsys.Settings{Solver: solver, NoIntercept: true}))(t)
					best := claimedErrors(t, system, lambdas, want)
					for must(system.Refine(t.Context()))(t) {
						best = claimedErrors(t, system, lambdas, want)
					}
					for k, claimed := range best {
						if claimed <= sixDigits {
							good[solver]++
						}
						if kind == "easy" && lambdas[k] >= 1 && claimed > easyError {
							t.Errorf("at λ = %g the error is said to be %g", lambdas[k], claimed)
						}
					}
				})
			}
		}
	}
	for solver, share := range leastShare {
		if float64(good[solver]) < share*float64(points) {
			t.Errorf("solver %s claims six digits at only %d of %d points", solver, good[solver], points)
		}
	}
}
