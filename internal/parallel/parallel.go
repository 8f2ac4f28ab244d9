// Package parallel spreads independent tasks over the processor's cores.
package parallel

import (
	"runtime"
	"sync"
	"sync/atomic"
)

// Workers is the most goroutines that For uses.
func Workers() int { return runtime.GOMAXPROCS(0) }

// For runs task(worker, i) for i = 0 … n−1 on at most workers goroutines, and
// returns when all have ended. Tasks start in order. No two that run at once
// share a worker number, so it can index scratch space.
func For(n, workers int, task func(worker, i int)) {
	workers = min(workers, n)
	if workers <= 1 {
		for i := range n {
			task(0, i)
		}
		return
	}
	var started atomic.Int64
	work := func(worker int) {
		for {
			i := int(started.Add(1)) - 1
			if i >= n {
				return
			}
			task(worker, i)
		}
	}
	var group sync.WaitGroup
	for worker := 1; worker < workers; worker++ {
		group.Go(func() { work(worker) })
	}
	work(0)
	group.Wait()
}

// Ranges runs task on each piece [lo, hi) of [0, n). Pieces are size long, but
// for the last, so they do not depend on the number of cores.
func Ranges(n, size, workers int, task func(worker, lo, hi int)) {
	pieces := (n + size - 1) / size
	For(pieces, workers, func(worker, i int) {
		task(worker, i*size, min(n, (i+1)*size))
	})
}
