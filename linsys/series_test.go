package linsys_test

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/linsys"
)

// randomSeries has gaps at both ends and within. If uneven, it has ties too and
// comes in no order. Its x are such that the reference's differences are exact.
func randomSeries(knots, order int, uneven bool) (linsys.Series, reference.Problem) {
	r := random(uint64(knots + order))
	at, of := count(knots), r.Perm(knots)
	if uneven {
		for i := 1; i < knots-1; i++ {
			at[i] += 0.9 * (r.Float64() - 0.5)
		}
		of = append(of, 3, 3, 9)
	} else {
		slices.Sort(of)
	}
	s, x := linsys.Series{Order: order}, mat.NewDense(len(of), knots, nil)
	brute := reference.Problem{X: x, Operators: []mat.Matrix{reference.Differences(at, order)}}
	for i, k := range of {
		y, w := 100+math.Sin(6*at[k]/float64(knots))+0.1*r.NormFloat64(), 0.5+2*r.Float64()
		s.Y, s.Weights, brute.Y, brute.Weights = append(s.Y, y), append(s.Weights, w), append(brute.Y, y), append(brute.Weights, w)
		if x.Set(i, k, 1); k == 0 || k == 6 || k == 7 || k == knots-1 {
			s.Y[i], brute.Weights[i] = math.NaN(), 0
		}
		if uneven {
			s.X = append(s.X, 8*at[k])
		}
	}
	return s, brute
}

func TestSeriesAgreesWithTheHatMatrix(t *testing.T) {
	const knots = 20
	for order := 1; order <= 4; order++ {
		for _, uneven := range []bool{false, true} {
			series, brute := randomSeries(knots, order, uneven)
			for solver, lambda := range map[linsys.Solver]float64{linsys.SolverAuto: 0.3, linsys.SolverBanded: 40, linsys.SolverSVD: 2, linsys.SolverSparse: 2} {
				t.Run(fmt.Sprint(order, uneven, solver), func(t *testing.T) {
					system := must(linsys.New(t.Context(), series, &linsys.Settings{Solver: solver, Likelihood: true}))(t)
					p, want := must(system.Evaluate(t.Context(), []float64{lambda}, 2))(t), brute.At(lambda)
					logDet := func(fit reference.Fit, lambda float64) float64 {
						return fit.LogDeterminant - float64(knots-order)*math.Log(lambda)
					}
					checkTerms(t, []float64{lambda}, map[string]linsys.Term{"RSS": p.RSS, "RDF": p.RDF, "Objective": p.Objective, "LogDet": p.LogDet},
						func(at []float64) map[string]float64 {
							fit := brute.At(at...)
							return map[string]float64{"RSS": fit.RSS, "RDF": fit.RDF, "Objective": fit.Objective, "LogDet": logDet(fit, at[0])}
						})
					change := must(system.Evaluate(t.Context(), []float64{5}, 0))(t).LogDet.Value() - p.LogDet.Value()
					near(t, "the change in LogDet", change, logDet(brute.At(5), 5)-logDet(want, lambda), 1e-8)
					allNear(t, "the fit", must(system.Solve(t.Context(), []float64{lambda}))(t).Fitted, fitted(brute, want), 1e-12)
				})
			}
		}
	}
}

func fitted(p reference.Problem, fit reference.Fit) []float64 {
	var v mat.VecDense
	v.MulVec(p.X, mat.NewVecDense(len(fit.Beta), fit.Beta))
	return v.RawVector().Data
}

// The normal equations have lost all of the data by λ = 1e16/4^order.
func TestSeriesKeepsItsDigitsAtAnyLambda(t *testing.T) {
	for _, order := range []int{2, 5, 8, 12, 20} {
		series, brute := randomSeries(50, order, false)
		system := must(linsys.New(t.Context(), series, nil))(t)
		for _, lambda := range []float64{1e-12, 1, 1e9, 1e18, 1e40} {
			p, want, what := must(system.Evaluate(t.Context(), []float64{lambda}, 0))(t), brute.At(lambda), fmt.Sprint("order ", order, ", λ = ", lambda)
			if order <= 8 && p.Error > 1e-9 {
				t.Errorf("%s: the error is put at %g", what, p.Error)
			}
			near(t, what+": RSS", p.RSS.Value(), want.RSS, p.Error*want.RSS)
			near(t, what+": RDF", p.RDF.Value(), want.RDF, p.Error*want.RDF)
			fit, err := system.Solve(t.Context(), []float64{lambda})
			if p.Error < 1e-6 || !errors.Is(err, linsys.ErrPrecision) { // past a warning, it may refuse
				allNear(t, what+": the fit", must(fit, err)(t).Fitted, fitted(brute, want), 1e-13+min(p.Error, 1e-5))
			}
		}
	}
}

// On even stretches the filter updates only its mean.
func TestALongSeriesAgreesWithTheSparseSolver(t *testing.T) {
	r, s := random(1), linsys.Series{Y: make([]float64, 6000), Weights: slices.Repeat([]float64{1}, 6000)}
	for i := range s.Y {
		if s.Y[i] = math.Sin(float64(i)/50) + r.NormFloat64(); i >= 4096 {
			s.Weights[i] = 3
		}
	}
	s.Y[2000] = math.NaN()
	for _, lambda := range []float64{1e-3, 1, 1e4} {
		var sums [][]float64
		for _, solver := range []linsys.Solver{linsys.SolverBanded, linsys.SolverSparse} {
			p := must(must(linsys.New(t.Context(), s, &linsys.Settings{Solver: solver}))(t).Evaluate(t.Context(), []float64{lambda}, 2))(t)
			sums = append(sums, slices.Concat([]float64{p.RSS.Value(), p.EDF}, p.RSS.Grad, p.RSS.Hess, p.RDF.Grad, p.RDF.Hess))
		}
		allNear(t, fmt.Sprint("the sums at ", lambda), sums[0], sums[1], 1e-11)
	}
}

func TestClusteredXKeepsItsDigits(t *testing.T) {
	const knots, order = 25, 4
	r, at := random(2), count(knots)
	at[1], at[2], at[3], at[23] = 0x1p-40, 0x1p-39, 0x1p-20, 24-0x1p-40
	s := linsys.Series{X: at, Order: order}
	for range at {
		s.Y = append(s.Y, r.NormFloat64())
	}
	// A heavy penalty leaves a cubic.
	cubic := mat.NewDense(knots, order, nil)
	cubic.Apply(func(i, j int, _ float64) float64 { return math.Pow(at[i], float64(j)) }, cubic)
	brute := reference.Problem{X: cubic, Y: s.Y}
	system, want := must(linsys.New(t.Context(), s, nil))(t), brute.At()
	p := must(system.Evaluate(t.Context(), []float64{1e25}, 0))(t)
	near(t, "RSS", p.RSS.Value(), want.RSS, 1e-12*want.RSS)
	near(t, "EDF", p.EDF, order, 1e-12)
	allNear(t, "the fit", must(system.Solve(t.Context(), []float64{1e25}))(t).Fitted, fitted(brute, want), 1e-11)
}
