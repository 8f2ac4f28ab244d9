//go:build !race

// Under the race detector a sync.Pool drops a quarter of what it is given, so allocation cannot be counted.

package dense

import (
	"errors"
	"runtime"
	"testing"

	"github.com/gcvselect/gcvselect/internal/solver"
)

func TestAWideMatrixIsNotCopied(t *testing.T) {
	const rows, cols = 200, 10_000
	const xBytes = 8 * rows * cols
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // each core has scratch space of its own
	p := randomTable(random(6), rows, cols, 1).problem()
	p.Memory = xBytes / 2

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	s := respond(t, p, Gram, nil, 0)
	must(s.Solve(t.Context(), []float64{1}))(t)
	runtime.ReadMemStats(&after)
	if allocated := after.TotalAlloc - before.TotalAlloc; allocated > xBytes/3 {
		t.Errorf("%d bytes were allocated, for an X of %d", allocated, xBytes)
	}
	if _, err := s.Solve(t.Context(), []float64{0}); !errors.Is(err, solver.ErrMemory) {
		t.Errorf("λ = 0, which needs a copy, gave %v", err)
	}
}
