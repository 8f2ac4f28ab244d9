package linsys_test

import (
	"bytes"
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

// storedResponses are the two responses of version 2's files: y, and the row's number squared.
func storedResponses(rows int) []float64 {
	var both []float64
	for i, y := range storedRows(rows).Y {
		both = append(both, y, float64(i*i))
	}
	return both
}

func TestStoredAccumulatorsOfTwoResponsesOpen(t *testing.T) {
	for name, rows := range map[string]int{"v2-gram": 7, "v2-svd": 7, "v2-rows": 3} {
		var a linsys.Accumulator
		must(0, a.UnmarshalBinary(must(os.ReadFile("../testdata/accumulator-"+name+".bin"))(t)))(t)
		for k := range 2 {
			data := storedRows(rows)
			data.Y = mat.Col(nil, k, mat.NewDense(rows, 2, storedResponses(rows)))
			one := must(a.Rearranged([]int{0, 1}, []int{k}))(t)
			allNear(t, name, summary(t, one, nil), summary(t, data, nil), 1e-13)
		}
	}
}

func TestOneResponseIsStoredAsVersion1(t *testing.T) {
	for _, name := range []string{"v1-gram", "v1-svd", "v1-rows"} {
		stored := must(os.ReadFile("../testdata/accumulator-" + name + ".bin"))(t)
		var a linsys.Accumulator
		must(0, a.UnmarshalBinary(stored))(t)
		if !bytes.Equal(must(a.MarshalBinary())(t), stored) {
			t.Errorf("%s is written differently from how it was read", name)
		}
	}
}
