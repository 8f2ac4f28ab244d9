package gcv_test

import (
	"bytes"
	"context"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

// refuses checks that a call gave an error that names the cause. A panic fails the test too.
func refuses(t *testing.T, what, cause string, err error) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("%s: the error is %v, want it to say %q", what, err, cause)
	}
}

// last returns the error of a call with one other result.
func last[T any](_ T, err error) error { return err }

func TestNilMatricesOfEveryTypeAreRefused(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	model, err := gcv.NewModel(ridge(t, x, y, nil))
	if err != nil {
		t.Fatal(err)
	}
	for _, m := range []mat.Matrix{
		nil,
		(*mat.Dense)(nil),
		(*mat.SymDense)(nil),
		(*mat.VecDense)(nil),
		(*mat.DiagDense)(nil),
		(*mat.BandDense)(nil),
		(*mat.TriDense)(nil),
		(*mat.Tridiag)(nil),
		(*mat.Transpose)(nil),
		(*linsys.Sparse)(nil),
		(*linsys.MatrixFree)(nil),
		&linsys.MatrixFree{Rows: 10, Cols: 2},
		mat.Transpose{},
		mat.Transpose{Matrix: (*mat.BandDense)(nil)},
		mat.Transpose{Matrix: &linsys.MatrixFree{Rows: 2, Cols: 10}},
		mat.TransposeTri{},
		mat.TransposeVec{},
	} {
		refuses(t, "as X", "nil", last(gcv.Ridge(m, y, nil)))
		refuses(t, "to predict from", "nil", last(model.Predict(m)))
		refuses(t, "to accumulate", "nil", new(linsys.Accumulator).Add(m, y, nil))
		if m != nil {
			refuses(t, "as covariates", "nil", last(gcv.Fit(t.Context(), linsys.Regression{X: x, Y: y, Covariates: m}, nil)))
		}
		square := mat.NewDiagDense(2, []float64{1, 1})
		for _, penalty := range []linsys.Penalty{linsys.Operator(m), linsys.Matrix(m), linsys.FEM(m, square), linsys.FEM(square, m)} {
			refuses(t, "in a penalty", "nil", last(gcv.Ridge(x, y, &gcv.Settings{Penalties: []linsys.Penalty{penalty}})))
		}
	}
}

func TestNilContextsAndEmptyValuesAreRefused(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	data := linsys.Regression{X: x, Y: y}
	one := []float64{1}
	var none context.Context
	refuses(t, "Fit", "context", last(gcv.Fit(none, data, nil)))
	refuses(t, "CompareCriteria", "context", last(gcv.CompareCriteria(none, data, nil)))
	refuses(t, "CompareCriteria", "nil", last(gcv.CompareCriteria(t.Context(), nil, nil)))

	problem, _ := gcv.New(t.Context(), data, nil)
	system, _ := linsys.New(t.Context(), data, nil)
	for _, c := range []struct {
		ctx     context.Context
		problem *gcv.Problem
		system  *linsys.System
		cause   string
	}{
		{none, problem, system, "context"},
		{t.Context(), new(gcv.Problem), new(linsys.System), "empty"},
		{t.Context(), nil, nil, "nil"},
	} {
		refuses(t, "Fit", c.cause, last(c.problem.Fit(c.ctx)))
		refuses(t, "At", c.cause, last(c.problem.At(c.ctx, one)))
		refuses(t, "Compare", c.cause, last(c.problem.Compare(c.ctx, nil)))
		_, _, err := c.problem.Curve(c.ctx, nil)
		refuses(t, "Curve", c.cause, err)
		refuses(t, "Evaluate", c.cause, last(c.system.Evaluate(c.ctx, one, 0)))
		refuses(t, "Solve", c.cause, last(c.system.Solve(c.ctx, one)))
		refuses(t, "Refine", c.cause, last(c.system.Refine(c.ctx)))
		if c.problem.Info().N != c.system.Info().N {
			t.Error("a problem and its system differ in their rows")
		}
	}
}

func TestAModelNeedsAReaderAndAWriter(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	model, err := gcv.NewModel(ridge(t, x, y, nil))
	if err != nil {
		t.Fatal(err)
	}
	refuses(t, "ReadModel", "nil", last(gcv.ReadModel(nil)))
	refuses(t, "ReadModel", "nil", last(gcv.ReadModel((*bytes.Buffer)(nil))))
	refuses(t, "Write", "nil", model.Write(nil))
	refuses(t, "Write", "nil", model.Write((*bytes.Buffer)(nil)))
}

func TestAStreamThatRunsDryHasChanged(t *testing.T) {
	x, y := simulate(1, 10, repeat(1, 2))
	passes := 0
	onlyOnce := streamOf(x, y, func() bool { passes++; return passes == 1 })
	system, err := linsys.New(t.Context(), onlyOnce, nil)
	if err != nil {
		t.Fatal(err)
	}
	refuses(t, "Refine", "changed while it was read: it had 10 rows, then 0", last(system.Refine(t.Context())))
}
