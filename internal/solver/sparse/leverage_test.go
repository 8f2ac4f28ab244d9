package sparse_test

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/reference"
	"github.com/gcvselect/gcvselect/internal/solver"
)

func TestPRESSMatchesTheHatMatrix(t *testing.T) {
	eachKind(t, func(t *testing.T, e *example) {
		e.LeaveOneOut = true
		lambdas := e.lambdas(1)
		brute := e.bruteForce(lambdas)
		a := withOnes(e.x)
		var want float64
		for i, w := range e.InMemory.Weights {
			residual := e.InMemory.Y[i] - mat.Dot(a.RowView(i), mat.NewVecDense(e.Cols+1, brute.beta))
			want += w * math.Pow(residual/(1-brute.hat.At(i, i)), 2)
		}
		sums, err := e.solver(t).Evaluate(t.Context(), lambdas, 0)
		check(t, err)
		near(t, "PRESS", sums.PRESS.Value(), want, 1e-7)
		if sums.Error > 1e-7 {
			t.Errorf("the error is put at %g", sums.Error)
		}
	})
}

// newWideRidge has no intercept, and fits every row as λ falls.
func newWideRidge(seed uint64) *example {
	r := random(seed)
	return ridgeOn(newExample(r, randomMatrix(r, 10, 18, 0.3), 0))
}

// newLonelyRow is tall, but its first row alone reaches the first column, with a large value.
func newLonelyRow(seed uint64) *example {
	r := random(seed)
	x := randomMatrix(r, 30, 6, 0.5)
	x.SetCol(0, make([]float64, 30))
	x.Set(0, 0, 1e3)
	return ridgeOn(newExample(r, x, 0))
}

func ridgeOn(e *example) *example {
	e.NoIntercept = true
	e.ridge(solver.Sequence(0, e.Cols))
	return e
}

// reference returns a ridge problem without an intercept, for arithmetic with many digits.
func (e *example) reference() reference.Problem {
	identity := mat.NewDiagDense(e.Cols, slices.Repeat([]float64{1}, e.Cols))
	return reference.Problem{X: e.x, Y: e.InMemory.Y, Weights: e.InMemory.Weights, Operators: []mat.Matrix{identity}}
}

func TestPRESSIsRightWhereLeveragesAreNearOne(t *testing.T) {
	for seed := range uint64(6) {
		e := newLonelyRow(seed)
		if seed%2 == 0 {
			e = newWideRidge(seed)
		}
		e.LeaveOneOut = true
		s := e.solver(t)
		for _, lambda := range []float64{1e-14, 1e-11, 1e-7, 1e-4} {
			sums, err := s.Evaluate(t.Context(), []float64{lambda}, 0)
			mustAnswer := lambda >= 1e-7
			if errors.Is(err, solver.ErrPrecision) && !mustAnswer {
				continue
			}
			check(t, err)
			want := e.reference().At(lambda).PRESS
			near(t, "PRESS", sums.PRESS.Value(), want, sums.Error)
			if mustAnswer {
				near(t, "PRESS", sums.PRESS.Value(), want, 1e-7)
			}
		}
	}
}

func TestPRESSIsInfiniteIfARowIsAlwaysFitted(t *testing.T) {
	e := newLonelyRow(1)
	e.Penalties[0].Span = e.Penalties[0].Span[1:]
	e.LeaveOneOut = true
	sums, err := e.solver(t).Evaluate(t.Context(), []float64{1}, 0)
	check(t, err)
	if !math.IsInf(sums.PRESS.Value(), 1) {
		t.Errorf("PRESS is %g", sums.PRESS.Value())
	}
}
