//go:build !race

// Under the race detector a sync.Pool drops a quarter of what it is given, so allocation cannot be counted.

package design

import (
	"fmt"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

func TestMemoryDoesNotGrowWithRows(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	allocated := func(n int) uint64 {
		path := saved(t, "a,b,c,d,y", n, func(i int) string { return fmt.Sprint(i%9, ".125,1.0625,2.0625,3.0625,", i%7) })
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		r := open(t, Spec{Data: path, Y: path})
		if err := r.Data.(linsys.Stream).Scan(t.Context(), func(mat.Matrix, []float64, []float64) error { return nil }); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	// One number for each further row would be 4 MB.
	few := allocated(100_000)
	many := allocated(600_000)
	if many > few+1<<20 {
		t.Errorf("allocated %d bytes, and %d for six times the rows", few, many)
	}
}
