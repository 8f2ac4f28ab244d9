package design

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/gcv"
	"github.com/gcvselect/gcvselect/linsys"
)

const manyLevels, rowsOfManyLevels = 500, 2000

// tableOfManyLevels has a number that is sometimes missing, and then a level that
// the column's place among the predictors can be told from.
func tableOfManyLevels(t *testing.T) string {
	return saved(t, "a,g,y", rowsOfManyLevels, func(i int) string {
		if lacksNumber(i) {
			return fmt.Sprintf("NA,L%03d,%d", i%manyLevels, i)
		}
		return fmt.Sprintf("%d,L%03d,%d", i%3, i%manyLevels, i)
	})
}

func lacksNumber(i int) bool { return i%97 == 5 }

func rowOfManyLevels(i int) []float64 {
	row := make([]float64, 1+manyLevels)
	row[0] = float64(i % 3)
	row[1+i%manyLevels] = 1
	return row
}

func TestManyLevelsComeAsSparseRows(t *testing.T) {
	r := open(t, Spec{Data: tableOfManyLevels(t), Categorical: "g"})
	rows := 0
	err := r.Data.(linsys.Stream).Scan(t.Context(), func(x mat.Matrix, y, _ []float64) error {
		if _, sparse := x.(*linsys.Sparse); !sparse {
			return fmt.Errorf("a piece is a %T", x)
		}
		for k, i := range y {
			if lacksNumber(int(i)) || !slices.Equal(mat.Row(nil, k, x), rowOfManyLevels(int(i))) {
				return fmt.Errorf("row %g is wrong", i)
			}
		}
		rows += len(y)
		return nil
	})
	if want := rowsOfManyLevels - 21; err != nil || rows != want {
		t.Fatalf("got %d rows and the error %v, want %d rows", rows, err, want)
	}

	result := &gcv.Result{Intercept: 0.5, Coefficients: []float64{1000}}
	for level := range manyLevels {
		result.Coefficients = append(result.Coefficients, float64(level))
	}
	i := 0
	err = r.Fitted([]*gcv.Result{result}).Each(t.Context(), func(row []float64) error {
		fitted := row[0]
		want := 0.5 + float64(1000*(i%3)+i%manyLevels)
		if math.IsNaN(fitted) != lacksNumber(i) || !lacksNumber(i) && fitted != want {
			return fmt.Errorf("row %d is fitted as %g, want %g", i, fitted, want)
		}
		i++
		return nil
	})
	if err != nil || i != rowsOfManyLevels {
		t.Errorf("after %d fitted rows: %v", i, err)
	}
}

func TestCovariatesOfManyLevelsStaySparse(t *testing.T) {
	header := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d 3 %[1]d", rowsOfManyLevels)
	r := open(t, Spec{
		Data: saved(t, header, rowsOfManyLevels, func(i int) string { return fmt.Sprintf("%d %d 1", i+1, i%3+1) }),
		Y:    saved(t, "y", rowsOfManyLevels, func(i int) string { return fmt.Sprint(i % 7) }),
		Covariates: saved(t, "a,g", rowsOfManyLevels, func(i int) string {
			if lacksNumber(i) {
				return fmt.Sprintf("NA,L%03d", i%manyLevels)
			}
			return fmt.Sprintf("%d,L%03d", i%3, i%manyLevels)
		}),
	})
	data := r.Data.(linsys.Regression)
	if _, sparse := data.Covariates.(*linsys.Sparse); !sparse {
		t.Fatalf("the covariates are a %T", data.Covariates)
	}
	for i := range rowsOfManyLevels {
		want := rowOfManyLevels(i)
		if lacksNumber(i) {
			clear(want)
		}
		if !slices.Equal(mat.Row(nil, i, data.Covariates), want) || (data.Weights[i] == 0) != lacksNumber(i) {
			t.Fatalf("row %d is wrong", i)
		}
	}
}
