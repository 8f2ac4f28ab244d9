package dense

import (
	"math"
	"strings"
	"testing"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// awkwardWideTable has columns of one value, of zeros, and of a single 1.
func awkwardWideTable(rows, cols, responses int) table {
	data := randomTable(random(4), rows, cols, responses)
	for i := range rows {
		data.x.Set(i, 2, 0.1)
		data.x.Set(i, 3, 0)
		data.x.Set(i, cols-1, 0)
	}
	data.x.Set(0, cols-1, 1)
	return data
}

func TestAWideMatrixIsReducedInPlaceAsIfCopied(t *testing.T) {
	variants := map[string]func(*solver.Problem, table){
		"plain":        func(*solver.Problem, table) {},
		"unweighted":   func(p *solver.Problem, _ table) { p.InMemory.Weights = nil },
		"no intercept": func(p *solver.Problem, _ table) { p.NoIntercept = true },
		"standardised": func(p *solver.Problem, _ table) { p.Standardize = true },
		"both":         func(p *solver.Problem, _ table) { p.NoIntercept, p.Standardize = true, true },
		"likelihood":   func(p *solver.Problem, _ table) { p.Likelihood = true },
		"huge means": func(p *solver.Problem, d table) {
			for i := range p.Rows {
				d.x.Set(i, 1, d.x.At(i, 1)+1e11)
				d.x.Set(i, 2, 1e20/3)
			}
		},
	}
	for name, vary := range variants {
		for _, size := range [][2]int{{3, 7}, {21, 1300}, {250, 400}} {
			t.Run(name, func(t *testing.T) {
				data := awkwardWideTable(size[0], size[1], 2)
				p := data.problem()
				vary(p, data)
				reduction := must(reduceInPlace(t.Context(), p))(t)
				if reduction == nil {
					t.Fatalf("%v was not reduced in place", size)
				}
				got := must(reduction.Response(t.Context(), 1))(t)
				want := respond(t, staged(p), SVD, nil, 1)
				sameAnswers(t, got, want, []float64{7}, 1e-9)
				allNear(t, "norms", got.Info().Norms, want.Info().Norms, 1e-12)

				for _, lambdas := range [][]float64{{7}, {0}} {
					gotFit := must(got.Solve(t.Context(), lambdas))(t)
					wantFit := must(want.Solve(t.Context(), lambdas))(t)
					allNear(t, "coefficients", gotFit.Coefficients, wantFit.Coefficients, 1e-9)
					if !p.NoIntercept && gotFit.Coefficients[2] != 0 {
						t.Errorf("a constant column has the coefficient %g", gotFit.Coefficients[2])
					}
				}
			})
		}
	}
}

func TestBadValuesInAWideMatrixAreNamed(t *testing.T) {
	for _, bad := range []float64{math.NaN(), math.Inf(1), 1e150} {
		for _, standardize := range []bool{false, true} {
			data := randomTable(random(5), 9, 700, 1)
			data.x.Set(4, 650, bad)
			p := data.problem()
			p.Standardize = standardize
			_, err := Reduce(t.Context(), p, Gram, nil)
			if err == nil || !strings.Contains(err.Error(), "row 4, column 650") {
				t.Errorf("with %g, got %v", bad, err)
			}
		}
	}
}
