package dense

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

func TestEachOfManyResponsesIsFittedAsIfAlone(t *testing.T) {
	const cols, responses = 12, 6
	const constant, duplicate, tooSmall, exact = 1, 2, 3, 4
	penalties := map[string][]solver.Penalty{
		"ridge":  {ridge(0, cols-1)},
		"diff":   {diff(2, 0, cols)},
		"groups": {ridge(0, 9), ridge(9, cols)},
		"fused":  {ridge(0, cols), diff(1, 0, cols)},
	}
	for _, rows := range []int{8, 15, 16, 60} {
		data := randomTable(random(uint64(rows)), rows, cols, responses)
		for i := range rows {
			data.y.Set(i, constant, 0.1)
			data.y.Set(i, duplicate, data.y.At(i, 0))
			data.y.Set(i, tooSmall, 1e-160*data.y.At(i, 0))
			data.y.Set(i, exact, data.x.At(i, 3)-data.x.At(i, 4))
		}
		for kind, penalty := range penalties {
			for name, method := range methods {
				for _, loo := range []bool{false, true} {
					if loo && method == Gram {
						continue
					}
					t.Run(fmt.Sprint(rows, "/", kind, "/", name, "/", loo), func(t *testing.T) {
						t.Parallel()
						pose := func(data table) *solver.Problem {
							p := data.problem(penalty...)
							p.LeaveOneOut = loo
							p.Likelihood = true
							p.NoIntercept = rows == 15
							return p
						}
						p := pose(data)
						all := must(Reduce(t.Context(), p, method, nil))(t)
						for k := range responses {
							got, err := all.Response(t.Context(), k)
							if k == tooSmall {
								if err == nil || !strings.Contains(err.Error(), "too small") {
									t.Errorf("the tiny response's error is %v", err)
								}
								continue
							}
							want := respond(t, pose(data.only(k)), method, nil, 0)
							if must(got, err)(t).Info().Flat != want.Info().Flat {
								t.Errorf("response %d is flat on one side only", k)
							}
							sameAnswers(t, got, want, someLambdas(p), 1e-10)
						}
					})
				}
			}
		}
	}
}

func TestResponsesRunAtOnce(t *testing.T) {
	data := randomTable(random(1), 3000, 30, 150) // several slabs
	for name, method := range methods {
		all := must(Reduce(t.Context(), data.problem(), method, nil))(t)
		for _, k := range []int{0, 1, 77, 149} {
			t.Run(fmt.Sprint(name, k), func(t *testing.T) {
				t.Parallel()
				want := respond(t, data.only(k).problem(), SVD, nil, 0)
				sameAnswers(t, must(all.Response(t.Context(), k))(t), want, []float64{40}, 1e-11)
			})
		}
	}
}

func TestNormsAndSpectrum(t *testing.T) {
	const rows, cols = 20, 4
	data := randomTable(random(2), rows, cols, 2)
	for _, noIntercept := range []bool{false, true} {
		weighted := mat.NewDense(rows, cols, nil)
		norms := make([]float64, cols)
		for j := range cols {
			column := mat.Col(nil, j, data.x)
			if !noIntercept {
				floats.AddConst(-floats.Dot(column, data.weights)/floats.Sum(data.weights), column)
			}
			for i, w := range data.weights {
				column[i] *= math.Sqrt(w)
			}
			weighted.SetCol(j, column)
			norms[j] = floats.Norm(column, 2)
		}
		var svd mat.SVD
		var u mat.Dense
		svd.Factorize(weighted, mat.SVDThin)
		svd.UTo(&u)
		wantCoordinates := make([]float64, cols)
		for j := range cols {
			for i, w := range data.weights {
				wantCoordinates[j] += u.At(i, j) * math.Sqrt(w) * data.y.At(i, 1)
			}
		}

		for _, method := range []Method{Gram, SVD} {
			p := data.problem()
			p.NoIntercept = noIntercept
			values, coordinates := respond(t, p, method, nil, 1).(solver.Spectral).Spectrum()
			eachNear(t, "the singular values", values, svd.Values(nil), 1e-12)
			for j, c := range coordinates {
				coordinates[j] = math.Copysign(c, wantCoordinates[j])
			}
			allNear(t, "the coordinates", coordinates, wantCoordinates, 1e-12)
			p.Standardize = true
			eachNear(t, "the norms", respond(t, p, method, nil, 1).Info().Norms, norms, 1e-13)
		}
	}
}
