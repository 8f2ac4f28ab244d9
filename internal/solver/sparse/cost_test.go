package sparse_test

import (
	"errors"
	"math"
	"runtime"
	"testing"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/sparse"
)

// wordCounts has columns whose frequencies fall as 1/rank, so that XᵀX is sparse
// and its factor is not.
func wordCounts(rows, cols, length int) *solver.Problem {
	r := random(1)
	words := make([]int, rows*length)
	for k := range words {
		words[k] = int(math.Pow(float64(cols), r.Float64()))
	}
	x := csr.Build(rows, cols, func(add func(i, j int, v float64)) {
		for k, j := range words {
			add(k/length, j, 1)
		}
	})
	return &solver.Problem{
		Rows:      rows,
		Cols:      cols,
		Responses: 1,
		InMemory:  &solver.Piece{X: matrices.Sparse{Matrix: x}, Y: make([]float64, rows)},
		Penalties: []solver.Penalty{{Kind: solver.Ridge, Span: solver.Sequence(0, cols)}},
		Memory:    2 << 30,
	}
}

func TestAFactorThatFillsInIsRefusedBeforeTheProductIsFormed(t *testing.T) {
	p := wordCounts(6000, 20000, 60)
	product := 16 * matrices.Compressed(p.InMemory.X).GramEntries()
	for budget, want := range map[float64]error{sparse.Minute: solver.ErrOverBudget, math.Inf(1): solver.ErrMemory} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := sparse.Reduce(t.Context(), p, budget)
		runtime.ReadMemStats(&after)
		if !errors.Is(err, want) {
			t.Errorf("with a budget of %g, the error is %v", budget, err)
		}
		if used := float64(after.TotalAlloc - before.TotalAlloc); used > product/2 {
			t.Errorf("refusing took %.3g bytes, and XᵀX would take %.3g", used, product)
		}
	}
}
