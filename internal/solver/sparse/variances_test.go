package sparse_test

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
)

func (e *example) covariance(t *testing.T, lambdas []float64) covariance.Matrix {
	t.Helper()
	e.Variances = true
	c, err := e.solver(t).(solver.Variances).Covariance(t.Context(), lambdas)
	check(t, err)
	return c
}

func throughJSON(t *testing.T, c covariance.Matrix) covariance.Stored {
	t.Helper()
	text, err := json.Marshal(c.Stored())
	check(t, err)
	var stored covariance.Stored
	check(t, json.Unmarshal(text, &stored))
	return stored
}

// eachNear holds every element to its own size.
func eachNear(t *testing.T, what string, got, want []float64, relative float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s has %d elements, want %d", what, len(got), len(want))
	}
	for i := range want {
		near(t, what, got[i], want[i], relative)
	}
}

func TestVariancesMatchTheDenseInverse(t *testing.T) {
	eachKind(t, func(t *testing.T, e *example) {
		lambdas := e.lambdas(1)
		want := e.bruteForce(lambdas).covariance
		made := e.covariance(t, lambdas)
		opened, err := throughJSON(t, made).Open(e.Cols)
		check(t, err)

		// New rows join columns that no fitted row does.
		var rows mat.Dense
		rows.Stack(e.x, randomMatrix(random(9), 30, e.Cols, 0.1))
		var quadratics mat.Dense
		quadratics.Product(withOnes(&rows), want, withOnes(&rows).T())

		for _, c := range []covariance.Matrix{made, opened} {
			diagonal, err := c.Diagonal(t.Context())
			check(t, err)
			eachNear(t, "a variance", diagonal, mat.Col(nil, 0, diagonalOf(want)), 1e-8)
			for _, x := range []mat.Matrix{&rows, matrices.Sparse{Matrix: matrices.Compressed(&rows)}} {
				got, err := c.Quadratic(t.Context(), x)
				check(t, err)
				eachNear(t, "a row's variance", got, mat.Col(nil, 0, diagonalOf(&quadratics)), 1e-8)
			}
		}
	})
}

func diagonalOf(m *mat.Dense) *mat.VecDense {
	n, _ := m.Dims()
	d := mat.NewVecDense(n, nil)
	for i := range n {
		d.SetVec(i, m.At(i, i))
	}
	return d
}

// The inverse's entries are then about 1/λ, and cancel in a fitted row's variance.
func TestFittedVariancesOfAWideProblemAtASmallLambda(t *testing.T) {
	const lambda = 1e-9
	e := newWideRidge(1)
	got, err := e.covariance(t, []float64{lambda}).Quadratic(t.Context(), e.x)
	check(t, err)
	want := e.reference().Variances(e.x, lambda)
	fitted := e.Rows - 1 // the last has no weight
	eachNear(t, "a row's variance", got[:fitted], want[:fitted], 1e-11)
}

func TestAStoredCovarianceIsAsSparseAsTheProblem(t *testing.T) {
	const n = 3000
	e := identityExample(n)
	e.Penalties = []solver.Penalty{{Kind: solver.Diff, Span: solver.Sequence(0, n), Entries: solver.Differences(nil, n, 2)}}
	text, err := json.Marshal(e.covariance(t, []float64{10}).Stored())
	check(t, err)
	if len(text) > 100*n {
		t.Errorf("%d coefficients take %d bytes", n, len(text))
	}
}

func TestADamagedCovarianceIsRefused(t *testing.T) {
	e := newKind("fem", 1, 40)
	c := e.covariance(t, []float64{1})
	for name, damage := range map[string]func(s *covariance.Sparse){
		"no matrix":             func(s *covariance.Sparse) { s.Upper = nil },
		"a short scale":         func(s *covariance.Sparse) { s.Scale = s.Scale[1:] },
		"a repeat in the order": func(s *covariance.Sparse) { s.Order[0] = s.Order[1] },
		"a short order":         func(s *covariance.Sparse) { s.Order = solver.Sequence(0, 3) },
		"a column out of range": func(s *covariance.Sparse) { s.Upper.Index[0] = len(s.Order) },
		"rows out of order":     func(s *covariance.Sparse) { slices.Reverse(s.Upper.Start) },
		"zeros":                 func(s *covariance.Sparse) { clear(s.Upper.Values) },
		"a huge entry":          func(s *covariance.Sparse) { s.Upper.Values[1] = math.MaxFloat64 },
	} {
		stored := throughJSON(t, c)
		damage(stored.Sparse)
		opened, err := stored.Open(e.Cols)
		if err == nil {
			_, err = opened.Diagonal(t.Context())
		}
		if err == nil {
			t.Errorf("with %s, it gives variances", name)
		}
	}
}
