package dense

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// additiveTable has so many bases of hat functions, each of which spans the constant.
func additiveTable(r *rand.Rand, rows, bases, size int) table {
	data := randomTable(r, rows, bases*size, 1)
	data.x.Zero()
	for i := range rows {
		for b := range bases {
			at, share := math.Modf(r.Float64() * float64(size-1))
			data.x.Set(i, b*size+int(at), 1-share)
			data.x.Set(i, b*size+int(at)+1, share)
		}
	}
	return data
}

// withCovariates returns the table with further columns.
func (d table) withCovariates(columns ...[]float64) table {
	for _, column := range columns {
		var x mat.Dense
		x.Augment(d.x, mat.NewVecDense(len(column), column))
		d.x = &x
	}
	return d
}

func TestDependentColumnsCountOnce(t *testing.T) {
	const rows, size = 40, 5
	r := random(1)
	two, three := additiveTable(r, rows, 2, size), additiveTable(r, rows, 3, size)
	smooths := []solver.Penalty{asOperator(diff(2, 0, 5)), secondDifferenceMatrix(5, 10), diff(1, 10, 15)}

	position := make([]float64, rows) // the first basis spans it, in the penalty's null space
	ones := slices.Repeat([]float64{1}, rows)
	gap := table{mat.DenseCopyOf(two.x), two.y, two.weights} // no row reaches the last column
	for i := range rows {
		position[i] = 100 + floats.Dot(two.x.RawRowView(i)[:size], []float64{0, 1, 2, 3, 4})
		gap.x.Set(i, 8, two.x.At(i, 8)+two.x.At(i, 9))
		gap.x.Set(i, 9, 0)
	}

	for name, c := range map[string]struct {
		data        table
		penalties   []solver.Penalty
		noIntercept bool
		zero        []int
	}{
		"two smooths":           {two, smooths[:2], false, []int{9, 10}},
		"without an intercept":  {two, smooths[:2], true, []int{9}},
		"three smooths":         {three, smooths, false, []int{9, 14, 15}},
		"a gap in the data":     {gap, smooths[:2], false, []int{9, 10}},
		"a linear term as well": {two.withCovariates(position, ones), smooths[:2], false, []int{9, 10, 11, 12}},
	} {
		p := c.data.problem(c.penalties...)
		p.NoIntercept = c.noIntercept
		p.Variances = true
		lambdas := someLambdas(p)
		brute := newBruteForce(c.data, p, 0, c.zero...)
		want := brute.At(lambdas...)
		variances := brute.variances(c.data, randomTable(r, 3, p.Cols, 1), lambdas)
		for methodName, method := range methods {
			t.Run(name+"/"+methodName, func(t *testing.T) {
				p.LeaveOneOut = method != Gram
				s := respond(t, p, method, nil, 0)
				got := answers(t, s, lambdas)
				eachNear(t, "the coefficients", got["coefficients"], brute.spread(want.Beta), 1e-8)
				eachNear(t, "RSS and RDF", []float64{got["RSS"][0], got["RDF"][0]}, []float64{want.RSS, want.RDF}, 1e-10)
				if p.LeaveOneOut {
					eachNear(t, "PRESS", got["PRESS"][:1], []float64{want.PRESS}, 1e-10)
				}
				variances.check(t, covarianceOf(t, s, lambdas), 1e-8)
			})
		}
	}
}

func TestUnreachedCoefficientsAreUndetermined(t *testing.T) {
	const rows, cols = 20, 8
	for name, c := range map[string]struct {
		reached   []int
		penalties []solver.Penalty
	}{
		"a slope from one point": {[]int{3}, []solver.Penalty{diff(2, 0, cols)}},
		"the same as a matrix":   {[]int{5}, []solver.Penalty{secondDifferenceMatrix(0, cols)}},
		"a smooth with no data":  {[]int{0, 1, 2, 3}, []solver.Penalty{diff(1, 0, 4), linearElements(4, cols)}},
	} {
		data := randomTable(random(1), rows, cols, 1)
		for j := range cols {
			if !slices.Contains(c.reached, j) {
				data.x.SetCol(j, make([]float64, rows))
			}
		}
		for _, method := range methods {
			_, err := Reduce(t.Context(), data.problem(c.penalties...), method, nil)
			if !errors.Is(err, solver.ErrUndetermined) {
				t.Errorf("%s: the error is %v", name, err)
			}
		}
	}
}
