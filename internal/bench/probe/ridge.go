package main

import (
	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/linsys"
)

func regression(n, p int) linsys.Regression {
	x, y := mat.NewDense(n, p, nil), make([]float64, 0, n)
	for row := range synthetic.Regression(n, p) {
		x.SetRow(len(y), row[:p])
		y = append(y, row[p])
	}
	return linsys.Regression{X: x, Y: y}
}

func ridge(n, p int, solver linsys.Solver, runs int) (readings, error) {
	data := regression(n, p)
	var err error
	seconds := fastest(runs, func() { _, err = gcv.Ridge(data.X, data.Y, &gcv.Settings{Solver: solver}) })
	return readings{"seconds": seconds}, err
}
