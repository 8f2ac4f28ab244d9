package gcv_test

import (
	"bytes"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
)

// The values are from the inverse of the normal equations of the rows that were fitted.
func TestModelsOfVersion2Open(t *testing.T) {
	tall, wide := []float64{7, 1, 0}, []float64{1, 2, 3, 4, 5}
	for _, c := range []struct {
		file          string
		model         int
		row           []float64
		predicted, se float64
	}{
		{"dense", 0, tall, 13.780769230769245, 0.4216113678573318},
		{"sparse", 0, tall, 13.780769230769245, 0.4216113678573318},
		{"list", 0, tall, 13.780769230769245, 0.4216113678573318},
		{"list", 1, tall, 0.9085470085470124, 0.8305647520579755},
		{"wide", 0, wide, 2.5077408808256965, 1.7749069206005688},
	} {
		text, err := os.ReadFile("../testdata/model-v2-" + c.file + ".json")
		if err != nil {
			t.Fatal(err)
		}
		models, err := gcv.ReadModels(bytes.NewReader(text))
		if err != nil {
			t.Fatalf("%s: %v", c.file, err)
		}
		intervals, err := models[c.model].Intervals(t.Context(), mat.NewDense(1, len(c.row), c.row), 0.95)
		if err != nil {
			t.Fatalf("%s: %v", c.file, err)
		}
		within(t, c.file+": the prediction", intervals[0].Predicted, c.predicted, 1e-11)
		within(t, c.file+": its error", intervals[0].SE, c.se, 1e-11)
	}
}
