package sparse_test

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/sparse"
)

// checkFit holds the sums and the coefficients to the dense inverse.
func checkFit(t *testing.T, e *example) {
	t.Helper()
	s := e.solver(t)
	lambdas := e.lambdas(1)
	want := e.bruteForce(lambdas)
	sums, err := s.Evaluate(t.Context(), lambdas, 0)
	check(t, err)
	near(t, "RSS", sums.RSS.Value(), want.rss, 1e-9)
	near(t, "the objective", sums.Objective.Value(), want.objective, 1e-9)
	near(t, "edf", sums.EDF, mat.Trace(want.hat), 1e-9)

	fit, err := s.Solve(t.Context(), lambdas)
	check(t, err)
	beta := append(fit.Coefficients, fit.Intercept)
	allNear(t, "the coefficients", beta, want.beta, 1e-8)
	for _, j := range e.dropped {
		near(t, "a dropped coefficient", beta[j], 0, 0)
	}
}

func TestFitsMatchTheDenseInverse(t *testing.T) { eachKind(t, checkFit) }

func TestManyDependentColumnsCountOnce(t *testing.T) {
	e := newAdditive(random(1), 200, slices.Repeat([]int{4}, 30)...)
	checkFit(t, e)
	if made := e.solver(t).Info().Factorizations; made > 8 {
		t.Errorf("finding 30 dependent columns took %d factorisations", made)
	}
}

// A basis may reach past the data, as long as its penalty carries the fit there.
func TestADependentColumnMayBeOneThatNoRowReaches(t *testing.T) {
	e := newAdditive(random(2), 50, 6, 6)
	x := mat.NewDense(50, 13, nil)
	x.Copy(e.x)
	longer := newExample(random(3), x, 0)
	longer.dropped = []int{12, 13}
	for _, block := range [][2]int{{0, 6}, {6, 7}} {
		longer.operator(solver.Operator, solver.Sequence(block[0], block[1]), solver.Differences(nil, block[1], 2))
	}
	checkFit(t, longer)
}

// The dropped coefficient then has an auxiliary unknown, which stays.
func TestADependentColumnMayBeAFiniteElement(t *testing.T) {
	e := newExample(random(7), newAdditive(random(7), 50, 6, 8).x, 0)
	e.dropped = []int{13, 14}
	e.fem(solver.Sequence(0, 6))
	e.fem(solver.Sequence(6, 8))
	checkFit(t, e)

	e.Likelihood = true
	sums, err := e.solver(t).Evaluate(t.Context(), e.lambdas(1), 0)
	check(t, err)
	want, _ := minusLogEigenvalues(t, e.bruteForce(e.lambdas(1)).hat)
	near(t, "LogDet", sums.LogDet.Value(), want, 1e-7)
}

func TestCoefficientsThatNothingFixesAreUndetermined(t *testing.T) {
	additive := newAdditive(random(4), 40, 6, 6)
	for _, first := range []int{0, 3} { // the empty columns come last, or first
		x := mat.NewDense(40, 15, nil)
		x.Slice(0, 40, first, first+12).(*mat.Dense).Copy(additive.x)
		e := newExample(random(5), x, 0)
		empty := (first + 12) % 15
		e.operator(solver.Operator, solver.Sequence(empty, 3), solver.Differences(nil, 3, 1))
		e.operator(solver.Operator, solver.Sequence(first, 6), solver.Differences(nil, 6, 2))
		e.operator(solver.Operator, solver.Sequence(first+6, 6), solver.Differences(nil, 6, 2))
		_, err := sparse.Reduce(t.Context(), &e.Problem, math.Inf(1))
		if !errors.Is(err, solver.ErrUndetermined) {
			t.Errorf("with empty columns from %d on, the error is %v", empty, err)
		}
	}
}

// minusLogEigenvalues returns −Σ log of the eigenvalues of I − H, but for the zero ones.
func minusLogEigenvalues(t *testing.T, hat *mat.Dense) (sum float64, zeros int) {
	n, _ := hat.Dims()
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(n, hat.RawMatrix().Data), false) {
		t.Fatal("no eigenvalues")
	}
	for _, value := range eigen.Values(nil) {
		if 1-value < 1e-9 {
			zeros++
		} else {
			sum -= math.Log1p(-value)
		}
	}
	return sum, zeros
}

func TestLogDetIsThatOfTheResidualMatrix(t *testing.T) {
	eachKind(t, func(t *testing.T, e *example) {
		e.Likelihood = true
		if strings.Contains(t.Name(), "overlapping") {
			if _, err := sparse.Reduce(t.Context(), &e.Problem, math.Inf(1)); err == nil {
				t.Error("penalties that share columns have a determinant")
			}
			return
		}
		s := e.solver(t)
		for _, factor := range []float64{0.1, 30} {
			sums, err := s.Evaluate(t.Context(), e.lambdas(factor), 0)
			check(t, err)
			want, free := minusLogEigenvalues(t, e.bruteForce(e.lambdas(factor)).hat)
			near(t, "LogDet", sums.LogDet.Value(), want, 1e-7)
			near(t, "Free", float64(s.Info().Free), float64(free), 0)
		}
	})
}

// No λ that can be factorised comes near the limit here. For X = I, the eigenvalues
// of first differences are known.
func TestLogDetOfALongChain(t *testing.T) {
	const n, lambda = 20000, 50.0
	var want float64
	for k := 1; k < n; k++ {
		eigenvalue := math.Pow(2*math.Sin(math.Pi*float64(k)/(2*n)), 2)
		want += math.Log1p(1 / (lambda * eigenvalue))
	}
	e := identityExample(n)
	e.Likelihood = true
	e.Penalties = []solver.Penalty{{Kind: solver.Diff, Span: solver.Sequence(0, n), Entries: solver.Differences(nil, n, 1)}}
	sums, err := e.solver(t).Evaluate(t.Context(), []float64{lambda}, 0)
	check(t, err)
	near(t, "LogDet", sums.LogDet.Value(), want, 1e-10)
}

// identityExample has X = I, no penalty yet and no dense form.
func identityExample(n int) *example {
	r := random(6)
	piece := &solver.Piece{X: matrices.Sparse{Matrix: csr.Diagonal(slices.Repeat([]float64{1}, n))}}
	for i := range n {
		piece.Y = append(piece.Y, math.Sin(float64(i)/50)+0.3*r.NormFloat64())
	}
	return &example{Problem: solver.Problem{Rows: n, Cols: n, Responses: 1, InMemory: piece, Memory: 1 << 30}}
}

func TestNormsAreThoseOfTheColumns(t *testing.T) {
	e := newKind("standardized", 1, 40)
	w := e.InMemory.Weights
	want := e.variances()
	for j, variance := range want {
		want[j] = math.Sqrt(variance * floats.Sum(w))
	}
	allNear(t, "the norms about the mean", e.solver(t).Info().Norms, want, 1e-13)

	e.NoIntercept = true
	for j := range want {
		column := mat.Col(nil, j, e.x)
		floats.Mul(column, column)
		want[j] = math.Sqrt(floats.Dot(column, w))
	}
	allNear(t, "the norms", e.solver(t).Info().Norms, want, 1e-13)
}

func TestOnlySmallProblemsAreCheap(t *testing.T) {
	for n, want := range map[int]bool{100: true, 20000: false} {
		e := identityExample(n)
		e.Penalties = []solver.Penalty{{Kind: solver.Ridge, Span: solver.Sequence(0, n)}}
		if got := e.solver(t).Info().Cheap; got != want {
			t.Errorf("with %d columns, Cheap is %v", n, got)
		}
	}
}
