package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// newtons returns the cost of each Newton, and of the work that they share.
func newtons(ctx context.Context, data linsys.Data, s *gcv.Settings) (readings, error) {
	p, err := gcv.New(ctx, data, s)
	if err != nil {
		return nil, err
	}
	c, err := p.Compare(ctx, []minimize.Method{minimize.Newton, minimize.FDNewton})
	if err != nil {
		return nil, err
	}
	r := readings{}
	record := func(name string, cost gcv.Cost, seconds float64) {
		r[name+" evaluations"] = float64(cost.Evaluations)
		r[name+" factorisations"] = float64(cost.Factorizations)
		r[name+" seconds"] = seconds
	}
	record("shared", c.Shared, c.SharedSeconds)
	for _, run := range c.Runs {
		if run.Status != gcv.Converged {
			return nil, fmt.Errorf("%s ended %s", run.Method, run.Status)
		}
		record(string(run.Method), run.Cost, run.Seconds)
	}
	return r, nil
}

func series(n int) linsys.Series { return linsys.Series{Y: slices.Collect(synthetic.Series(n))} }

func newtonsOnRegression(ctx context.Context, req request) (readings, error) {
	return newtons(ctx, regression(req.n, req.p), nil)
}

func newtonsOnSeries(ctx context.Context, req request) (readings, error) {
	return newtons(ctx, series(req.n), nil)
}

func newtonsOnGrid(ctx context.Context, req request) (readings, error) {
	side := req.n
	x, err := sparse(synthetic.Identity(side * side))
	if err != nil {
		return nil, err
	}
	l, err := sparse(synthetic.SecondDifferences(side, side))
	if err != nil {
		return nil, err
	}
	data := linsys.Regression{X: x, Y: slices.Collect(synthetic.Surface(side, side))}
	return newtons(ctx, data, &gcv.Settings{
		NoIntercept: true,
		Penalties:   []linsys.Penalty{linsys.Operator(l)},
		Solver:      linsys.SolverSparse,
	})
}

func sparse(m synthetic.Matrix) (*linsys.Sparse, error) {
	var rows, cols []int
	var values []float64
	m.Each(func(i, j int, v float64) {
		rows = append(rows, i)
		cols = append(cols, j)
		values = append(values, v)
	})
	return linsys.NewSparse(m.Rows, m.Cols, rows, cols, values)
}
