package parallel

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
)

func TestRangesCoverEveryIndexOnce(t *testing.T) {
	for _, n := range []int{0, 1, 6, 7, 8, 100} {
		for _, workers := range []int{0, 1, 5} {
			visits := make([]int, n)
			Ranges(n, 7, workers, func(_, lo, hi int) {
				for i := lo; i < hi; i++ {
					visits[i]++
				}
			})
			if !slices.Equal(visits, slices.Repeat([]int{1}, n)) {
				t.Errorf("%d workers on %d indices made the visits %v", workers, n, visits)
			}
		}
	}
}

func TestNoTwoTasksShareAWorkerAtOnce(t *testing.T) {
	var busy [4]atomic.Bool
	For(1000, len(busy), func(worker, i int) {
		if busy[worker].Swap(true) {
			t.Errorf("task %d found worker %d busy", i, worker)
		}
		runtime.Gosched()
		busy[worker].Store(false)
	})
}
