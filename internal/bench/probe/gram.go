package main

import (
	"github.com/gcvselect/gcvselect/internal/bench/synthetic"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// gram returns the operations a second of XᵀX, counting only the n·p·(p+1) that
// its triangle needs, and those of bare multiply–adds. Both run on all cores.
func gram(n, p, runs int) readings {
	x, i := kernel.New(n, p), 0
	for row := range synthetic.Regression(n, p) {
		copy(x.Row(i), row)
		i++
	}
	var m kernel.Multiplier
	product := kernel.New(p, p)
	seconds := fastest(runs, func() { m.AddGram(product, kernel.Columns(x)) })

	const rounds = 20_000_000
	workers := parallel.Workers()
	operations := make([]float64, workers)
	spun := fastest(runs, func() {
		parallel.For(workers, workers, func(_, i int) { operations[i] = kernel.Spin(rounds) })
	})
	r := readings{"rate": float64(n) * float64(p) * float64(p+1) / seconds}
	if operations[0] > 0 {
		r["peak"] = float64(workers) * operations[0] / spun
	}
	return r
}
