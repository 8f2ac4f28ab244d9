package cholesky

import (
	"runtime"
	"slices"
	"testing"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
)

// gridMatrix is a shifted Laplacian on a square grid.
func gridMatrix(side int) *csr.Matrix {
	return csr.Build(side*side, side*side, func(add func(i, j int, v float64)) {
		for i := range side * side {
			add(i, i, 4.1+float64(i%7)/10)
			for _, j := range []int{i + 1, i + side} {
				if j < side*side {
					add(i, j, -1)
					add(j, i, -1)
				}
			}
		}
	})
}

func TestResultsDoNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	m := gridMatrix(70)
	var want []float64
	for _, cores := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(cores)
		f := factorOf(t, m, m.Rows)
		if cores > 1 && (len(f.top) == 0 || len(f.subtrees) < cores) {
			t.Errorf("%d cores get %d subtrees under %d fronts", cores, len(f.subtrees), len(f.top))
		}
		series, err := f.Factorize(t.Context(), []float64{1}, []float64{0.3}, maxTerms)
		if err != nil {
			t.Fatal(err)
		}
		inverse, err := f.Invert(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := slices.Concat(series[:], f.Solve(m.ColumnSquares())[0])
		for i := range m.Rows {
			got = append(got, inverse.Diagonal(i))
		}
		if cores == 1 {
			want = got
		}
		if !slices.Equal(got, want) {
			t.Errorf("%d cores give other bits than one", cores)
		}
	}
}
