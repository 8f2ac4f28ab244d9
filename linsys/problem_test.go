package linsys_test

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

func TestBadInputNamesItsCause(t *testing.T) {
	type setup struct {
		linsys.Regression
		linsys.Settings
		x *mat.Dense
	}
	penalty := func(p linsys.Penalty) func(*setup) { return func(s *setup) { s.Penalties = []linsys.Penalty{p} } }
	square := func(values ...float64) mat.Matrix { return mat.NewDense(3, 3, values) }
	for want, spoil := range map[string]func(*setup){
		"X has NaN in row 40, column 2": func(s *setup) { s.x.Set(40, 2, math.NaN()) },
		"X has +Inf in row 0":           func(s *setup) { s.x.Set(0, 0, math.Inf(1)) },
		"X has 1e+200":                  func(s *setup) { s.x.Set(44, 0, 1e200) },
		"too small to be squared":       func(s *setup) { s.x.Scale(1e-200, s.x) },
		"y has -Inf in row 35":          func(s *setup) { s.Y[35] = math.Inf(-1) },
		"y has 4 values":                func(s *setup) { s.Y = s.Y[:4] },
		"but 4 weights":                 func(s *setup) { s.Weights = s.Weights[:4] },
		"weight 3 is -1":                func(s *setup) { s.Weights[3] = -1 },
		"weight 39 is NaN":              func(s *setup) { s.Weights[39] = math.NaN() },
		"none has a positive weight":    func(s *setup) { clear(s.Weights) },
		"too few rows: 1":               func(s *setup) { clear(s.Weights[1:]) },
		"the matrix is nil":             func(s *setup) { s.X = (*mat.Dense)(nil) },
		"the covariates have 2":         func(s *setup) { s.Covariates = mat.NewDense(2, 1, nil) },
		"unpenalised column 3":          func(s *setup) { s.Unpenalized = []int{3} },
		"Settings.MaxMemory":            func(s *setup) { s.MaxMemory = 300 },
		"ridge penalty's column -1":     penalty(linsys.Ridge(-1)),
		"order of differences is 0":     penalty(linsys.Diff(0)),
		"more than the 3 penalised":     penalty(linsys.Diff(3)),
		"size is 2×4":                   penalty(linsys.Operator(mat.NewDense(2, 4, nil))),
		"not symmetric":                 penalty(linsys.Matrix(square(1, 1, 0, 0, 1, 0, 0, 0, 1))),
		"not positive semidefinite":     penalty(linsys.Matrix(square(1, 2, 0, 2, 1, 0, 0, 0, 1))),
		"R0 is not positive definite":   penalty(linsys.FEM(identity(3), square(1, 2, 0, 2, 1, 0, 0, 0, 1))),
		"undetermined": func(s *setup) {
			s.x.SetCol(2, make([]float64, 50))
			s.Penalties = []linsys.Penalty{linsys.Operator(square(1, -1, 0, 1, 1, 0, 0, 0, 0))}
		},
	} {
		for _, solver := range append(slices.Clone(directSolvers), linsys.SolverIterative) {
			s := setup{Regression: randomRegression(random(1), 50, 3, 1), Settings: linsys.Settings{Solver: solver}}
			s.x = mat.DenseCopyOf(s.X)
			s.X = s.x
			spoil(&s)
			if _, err := linsys.New(t.Context(), s.Regression, &s.Settings); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("solver %s: the error is %v, want %q", solver, err, want)
			}
		}
	}
}

func TestBadSeries(t *testing.T) {
	for want, s := range map[string]linsys.Series{
		"too few rows":  {Y: []float64{1, math.NaN(), 2}},
		"but 2 of x":    {X: []float64{1, 2}, Y: []float64{1, 2, 4}},
		"x has NaN":     {X: []float64{1, 2, math.NaN()}, Y: []float64{1, 2, 4}},
		"y has +Inf":    {Y: []float64{1, 2, math.Inf(1)}},
		"from 1 to 30":  {Y: []float64{1, 2, 4}, Order: -1},
		"there are 1":   {X: []float64{1, 1, 1, 1}, Y: []float64{1, 2, 4, 3}},
		"weight 0 is -": {Y: []float64{1, 2, 4}, Weights: []float64{-1, 1, 1}},
	} {
		if _, err := linsys.New(t.Context(), s, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
}

func TestEverySolverCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, solver := range append(slices.Clone(directSolvers), linsys.SolverIterative, linsys.SolverBanded) {
		series, _ := randomSeries(20, 2, false)
		if _, err := linsys.New(ctx, series, &linsys.Settings{Solver: solver}); !errors.Is(err, context.Canceled) {
			t.Errorf("solver %s: the error is %v", solver, err)
		}
	}
}

func TestCompressedRowsAreCheckedAndSorted(t *testing.T) {
	m := must(linsys.NewCSR(2, 3, []int{0, 2, 3}, []int{2, 0, 1}, []float64{5, 4, 6}))(t)
	if want := mat.NewDense(2, 3, []float64{4, 0, 5, 0, 6, 0}); !mat.Equal(m, want) || !mat.Equal(m.T(), want.T()) {
		t.Errorf("the matrix is %v", mat.Formatted(m))
	}
	for _, start := range [][]int{{0, 2}, {0, 4, 3}, {1, 2, 3}, {0, -1, 3}} {
		if _, err := linsys.NewCSR(2, 3, start, []int{2, 0, 1}, []float64{5, 4, 6}); err == nil {
			t.Errorf("the offsets %v were accepted", start)
		}
	}
	if _, err := linsys.NewSparse(2, 2, []int{2}, []int{0}, []float64{1}); err == nil {
		t.Error("an entry outside the matrix was accepted")
	}
}
