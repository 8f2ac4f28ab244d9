package main

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// gram returns the operations a second of XᵀX, counting only the n·p·(p+1) that
// its triangle needs, and those of bare multiply–adds. Both run on all cores.
func gram(_ context.Context, req request) (readings, error) {
	x := kernel.New(req.n, req.p)
	i := 0
	for row := range synthetic.Regression(req.n, req.p) {
		copy(x.Row(i), row)
		i++
	}
	var m kernel.Multiplier
	product := kernel.New(req.p, req.p)
	seconds := fastest(req.runs, func() { m.AddGram(product, kernel.Columns(x)) })

	operations := float64(req.n) * float64(req.p) * float64(req.p+1)
	r := readings{"rate": operations / seconds}
	peak := peakRate(req.runs)
	if peak > 0 {
		r["peak"] = peak
	}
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
