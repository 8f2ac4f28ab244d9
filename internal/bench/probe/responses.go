package main

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/linsys"
)

// responses times gcv.FitResponses in memory, with as many responses as columns.
func responses(ctx context.Context, req request) (readings, error) {
	x := mat.NewDense(req.n, req.p, nil)
	y := make([]float64, 0, req.n*req.p)
	for row := range synthetic.Responses(req.n, req.p, req.p) {
		x.SetRow(len(y)/req.p, row[:req.p])
		y = append(y, row[req.p:]...)
	}
	data := linsys.Regression{X: x, Y: y, Responses: req.p}
	var err error
	seconds := fastest(req.runs, func() {
		_, err = gcv.FitResponses(ctx, data, &gcv.Settings{Solver: req.solver})
	})
	return readings{"seconds": seconds}, err
}
