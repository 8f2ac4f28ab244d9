package design

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

// saved writes a header and n rows, and returns the file's path.
func saved(t *testing.T, header string, n int, row func(i int) string) string {
	t.Helper()
	text := []byte(header + "\n")
	for i := range n {
		text = append(append(text, row(i)...), '\n')
	}
	path := filepath.Join(t.TempDir(), "data")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func open(t *testing.T, spec Spec) *Regression {
	t.Helper()
	files := new(Files)
	t.Cleanup(files.Close)
	r, err := OpenRegression(t.Context(), files, spec)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The files have rows of different lengths, so their chunks end at different rows.
func TestLongFilesStayInStep(t *testing.T) {
	const n = 60_000
	missing := func(i int) bool { return i%1000 == 7 }
	r := open(t, Spec{
		Data: saved(t, "g,w,a", n, func(i int) string { return fmt.Sprintf("%c,%d,%d.000000", "vu"[i%2], i%5, i) }),
		Y: saved(t, "y", n, func(i int) string {
			if missing(i) {
				return "NA"
			}
			return fmt.Sprint(-i)
		}),
		Covariates: saved(t, "a", n, func(i int) string { return fmt.Sprintf("%d.5", i) }),
		Weights:    "w", Unpenalized: "g",
	})
	for range 2 {
		next := 0
		err := r.Data.(linsys.Stream).Scan(t.Context(), func(x mat.Matrix, y, weights []float64) error {
			for k := range y {
				if missing(next) {
					next++
				}
				i := float64(next)
				got := append(mat.Row(nil, k, x), y[k], weights[k])
				want := []float64{float64(next % 2), float64(1 - next%2), i, i + 0.5, -i, float64(next % 5)}
				next++
				if !slices.Equal(got, want) {
					return fmt.Errorf("got the row %v, want %v", got, want)
				}
			}
			return nil
		})
		if err != nil || next != n {
			t.Fatalf("after %d rows: %v", next, err)
		}
		a := r.Account()
		const want = `47940 used, 12000 of weight 0, 60 left out for a missing number, weighted by "w"`
		if a.Rows != want {
			t.Errorf("rows: %s; want %s", a.Rows, want)
		}
		if !slices.Equal(a.Names, []string{"g=u", "g=v", "a", "a_2"}) || !slices.Equal(r.Unpenalized, []int{0, 1, 3}) {
			t.Errorf("the names are %v, and %v are unpenalised", a.Names, r.Unpenalized)
		}
	}
}

func TestScanReturnsTheVisitorsError(t *testing.T) {
	path := saved(t, "a,y", 200_000, func(i int) string { return fmt.Sprint(i, ",1") })
	r := open(t, Spec{Data: path, Y: path})
	stop := errors.New("enough")
	err := r.Data.(linsys.Stream).Scan(t.Context(), func(mat.Matrix, []float64, []float64) error { return stop })
	if !errors.Is(err, stop) || r.Blame(err).Error() != path+": enough" {
		t.Errorf("got %v, blamed as %v", err, r.Blame(err))
	}
}

func TestMatrixIsSparseUnlessHalfFull(t *testing.T) {
	diagonal := func(n int) mat.Matrix {
		header := fmt.Sprintf("%%%%MatrixMarket matrix coordinate real general\n%d %d %d", n, n, n)
		path := saved(t, header, n, func(i int) string { return fmt.Sprint(i+1, i+1, i+2) })
		return open(t, Spec{Data: path, Y: path}).Data.(linsys.Regression).X
	}
	if x, ok := diagonal(2).(*mat.Dense); !ok || !mat.Equal(x, mat.NewDiagDense(2, []float64{2, 3})) {
		t.Errorf("a half-full matrix is %#v", diagonal(2))
	}
	if x, ok := diagonal(3).(*linsys.Sparse); !ok || !mat.Equal(x, mat.NewDiagDense(3, []float64{2, 3, 4})) {
		t.Errorf("a matrix a third full is %#v", diagonal(3))
	}
}
