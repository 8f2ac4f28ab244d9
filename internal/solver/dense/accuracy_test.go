package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// leveragedTable has a row of leverage 1, another of nearly 1, two nearly equal
// columns, and columns whose sizes span the given number of decades.
func leveragedTable(r *rand.Rand, rows, cols int, decades float64) table {
	data := randomTable(r, rows, cols, 1)
	floats.Scale(30, data.x.RawRowView(3))
	data.x.SetCol(0, unitVector(0, rows))
	for i := range rows {
		data.x.Set(i, 1, 1e-4*r.NormFloat64())
		data.x.Set(i, cols-1, data.x.At(i, 2)+1e-5*r.NormFloat64())
	}
	data.x.Set(2, 1, 1)
	for j := range cols {
		data.x.SetCol(j, scaled(mat.Col(nil, j, data.x), math.Pow(10, 1+decades*r.Float64())))
	}
	return data
}

func TestLeaveOneOutWhereRowsAreNearlyInterpolated(t *testing.T) {
	for seed := range uint64(30) {
		r := random(seed)
		rows, cols := []int{9, 13, 25}[seed%3], 10
		data := leveragedTable(r, rows, cols, []float64{0, 2}[seed%2])
		p := data.problem()
		if seed%5 == 0 {
			p = data.problem(ridge(0, 4), ridge(4, cols))
		}
		p.LeaveOneOut = true
		brute := newBruteForce(data, p, 0)
		for _, lambda := range []float64{1e-5, 1e-2, 1e3} {
			lambdas := slices.Repeat([]float64{lambda}, len(p.Penalties))
			want := brute.At(lambdas...).PRESS
			for _, method := range []Method{SVD, QR} {
				sums := must(respond(t, p, method, nil, 0).Evaluate(t.Context(), lambdas, 0))(t)
				wrongBy := math.Abs(sums.PRESS.Value()/want - 1)
				if wrongBy > 1e-6 || wrongBy > 3*sums.Error+1e-14 || sums.Error > 1e-5 {
					t.Errorf("seed %d, method %d, λ = %g: PRESS is wrong by %.1e, and claims %.1e", seed, method, lambda, wrongBy, sums.Error)
				}
			}
		}
	}
}

func TestWideColumnsOfVeryDifferentSizesReachQR(t *testing.T) {
	const rows, cols = 7, 24
	data := randomTable(random(1), rows, cols, 1)
	for j, size := range map[int]float64{3: 1e13, 11: 1e12, 20: 1e6} {
		data.x.SetCol(j, scaled(mat.Col(nil, j, data.x), size))
	}
	data.x.Set(0, 3, 0)
	for _, penalties := range [][]solver.Penalty{{ridge(0, cols)}, {ridge(0, 15), ridge(15, cols)}} {
		p := data.problem(penalties...)
		if !respond(t, p, SVD, nil, 0).Info().UnevenColumns {
			t.Errorf("with %d penalties, the svd does not say that QR would do better", len(penalties))
		}
		lambdas := someLambdas(p)
		want := newBruteForce(data, p, 0).At(lambdas...)
		got := answers(t, respond(t, p, QR, nil, 0), lambdas)
		eachNear(t, "RSS and RDF", []float64{got["RSS"][0], got["RDF"][0]}, []float64{want.RSS, want.RDF}, 1e-11)
		eachNear(t, "the coefficients", got["coefficients"], want.Beta, 1e-9)
	}
}

func TestWithoutAnInterceptAConstantColumnKeepsItsUnits(t *testing.T) {
	for _, rows := range []int{5, 20} {
		data := randomTable(random(1), rows, 7, 1)
		data.x.SetCol(2, slices.Repeat([]float64{2}, rows))
		p := data.problem()
		p.NoIntercept = true
		p.Standardize = true
		brute := newBruteForce(data, p, 0)
		want := brute.spread(brute.At(0.3).Beta)
		for name, method := range methods {
			eachNear(t, name, answers(t, respond(t, p, method, nil, 0), []float64{0.3})["coefficients"], want, 1e-10)
		}
	}
}

func TestLogDetIsThatOfTheHatMatrix(t *testing.T) {
	for kind, penalties := range everyPenalty {
		for _, rows := range []int{9, 20} {
			data := randomTable(random(1), rows, 11, rows)
			data.weights = slices.Repeat([]float64{1}, rows)
			data.y.Copy(mat.NewDiagDense(rows, data.weights))
			p := data.problem(penalties...)
			p.Likelihood = true
			lambdas := someLambdas(p)

			// The residuals of the unit vectors are the columns of I − H.
			units := must(Reduce(t.Context(), p, SVD, nil))(t)
			complement := mat.NewSymDense(rows, nil)
			for k := range rows {
				fit := must(must(units.Response(t.Context(), k))(t).Solve(t.Context(), lambdas))(t)
				for i := range rows {
					complement.SetSym(i, k, data.y.At(i, k)-fit.Intercept-floats.Dot(data.x.RawRowView(i), fit.Coefficients))
				}
			}
			var eigen mat.EigenSym
			eigen.Factorize(complement, false)
			var want float64
			for _, value := range eigen.Values(nil) {
				if value > 1e-10 {
					want -= math.Log(value)
				}
			}
			for name, method := range methods {
				got := answers(t, respond(t, p, method, nil, 0), lambdas)["LogDet"][:1]
				eachNear(t, fmt.Sprint(kind, "/", rows, "/", name), got, []float64{want}, 1e-9)
			}
		}
	}
}
