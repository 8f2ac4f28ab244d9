package main

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// gram returns the operations a second of the smaller of XᵀX and XXᵀ, by our kernel
// and by gonum, and those of bare multiply–adds. It counts only the operations that
// one triangle needs.
func gram(_ context.Context, req request) (readings, error) {
	x := regression(req.n, req.p).X.(*mat.Dense)
	ours := kernel.Columns(kernel.Matrix(x.RawMatrix()))
	theirs := x.T()
	if req.n < req.p {
		ours = kernel.Rows(kernel.Matrix(x.RawMatrix()))
		theirs = x
	}
	order, depth := ours.Dims()
	operations := float64(depth) * float64(order) * float64(order+1)

	var m kernel.Multiplier
	product := kernel.New(order, order)
	r := readings{"rate": operations / fastest(req.runs, func() { m.AddGram(product, ours) })}
	peak := peakRate(req.runs)
	if peak > 0 {
		r["peak"] = peak
	}

	// gonum's symmetric product does half the work, and its general one uses all cores.
	symmetric := fastest(1, func() { new(mat.SymDense).SymOuterK(1, theirs) })
	general := fastest(1, func() { new(mat.Dense).Mul(theirs, theirs.T()) })
	r["gonum"] = operations / min(symmetric, general)
	return r, nil
}

// peakRate returns the operations a second of bare multiply–adds on all cores,
// or 0 where there is no assembly.
func peakRate(runs int) float64 {
	const rounds = 20_000_000 // some tens of milliseconds
	workers := parallel.Workers()
	operations := make([]float64, workers)
	seconds := fastest(runs, func() {
		parallel.For(workers, workers, func(_, i int) { operations[i] = kernel.Spin(rounds) })
	})
	return float64(workers) * operations[0] / seconds
}
