package gcv_test

import (
	"bytes"
	"os"
	"reflect"
	"testing"

	"github.com/gcvselect/gcvselect/gcv"
)

// Users keep their models, so the file is never to be written again.
func TestModelOfVersion1Opens(t *testing.T) {
	file, err := os.ReadFile("../testdata/model-v1.json")
	if err != nil {
		t.Fatal(err)
	}
	want := &gcv.Model{
		Response: "yield", Lambdas: []float64{0.25}, Intercept: 10,
		Predictors: []gcv.Predictor{
			{Name: "rain"},
			{Name: "soil", Levels: []string{"", "clay", "sand"}},
			{Name: "plot", Levels: []string{"A", "a"}, Exact: true},
			{Name: "slope", Covariate: true},
		},
		Coefficients: []float64{0.5, 0.25, 1.5, -1.75, 2, -2, -0.125},
	}
	if got, err := gcv.ReadModel(bytes.NewReader(file)); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, %v; want %+v", got, err, want)
	}
}
