package linsys_test

import (
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

// storedRows are the rows that the files in testdata were made from.
func storedRows(rows int) linsys.Regression {
	x := mat.NewDense(7, 2, []float64{1, 10, 2, 7, 3, 9, 4, 2, 5, 4, 6, 1, 7, 3})
	return linsys.Regression{X: x.Slice(0, rows, 0, 2), Y: []float64{3, 1, 4, 1, 5, 9, 2}[:rows], Weights: []float64{1, 2, 1, 3, 1, 1, 2}[:rows]}
}

func TestStoredAccumulatorsOpen(t *testing.T) {
	for name, rows := range map[string]int{"v1-gram": 7, "v1-svd": 7, "v1-rows": 3} {
		var a linsys.Accumulator
		must(0, a.UnmarshalBinary(must(os.ReadFile("../testdata/accumulator-"+name+".bin"))(t)))(t)
		allNear(t, name, summary(t, &a, nil), summary(t, storedRows(rows), nil), 1e-13)
	}
}
