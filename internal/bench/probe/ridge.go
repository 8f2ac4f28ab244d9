package main

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/linsys"
)

func regression(n, p int) linsys.Regression {
	x := mat.NewDense(n, p, nil)
	y := make([]float64, 0, n)
	for row := range synthetic.Regression(n, p) {
		x.SetRow(len(y), row[:p])
		y = append(y, row[p])
	}
	return linsys.Regression{X: x, Y: y}
}

// ridge times gcv.Ridge on data in memory.
func ridge(_ context.Context, req request) (readings, error) {
	data := regression(req.n, req.p)
	var err error
	seconds := fastest(req.runs, func() {
		_, err = gcv.Ridge(data.X, data.Y, &gcv.Settings{Solver: req.solver})
	})
	return readings{"seconds": seconds}, err
}
