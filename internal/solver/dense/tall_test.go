package dense

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// opaque hides how a matrix is stored, so that its rows must be staged.
type opaque struct{ mat.Matrix }

// staged returns the same problem with an X that cannot be read in place.
func staged(p *solver.Problem) *solver.Problem {
	piece := *p.InMemory
	piece.X = opaque{piece.X}
	other := *p
	other.InMemory = &piece
	return &other
}

func TestATallMatrixIsSummedInPlaceAsIfStaged(t *testing.T) {
	for _, size := range [][3]int{{30, 1, 0}, {700, 6, 0}, {1500, 13, 2}, {400, 270, 5}} {
		rows, cols, covariates := size[0], size[1], size[2]
		data := randomTable(random(1), rows, cols+covariates, 1)
		for i := range rows {
			data.x.Set(i, 0, data.x.At(i, 0)+1e7)
		}
		p := data.problem(ridge(0, cols))
		if covariates > 0 {
			p.InMemory.X = data.x.Slice(0, rows, 0, cols)
			p.InMemory.Covariates = data.x.Slice(0, rows, cols, cols+covariates)
		}
		if !must(new(Accumulator).addInPlace(t.Context(), *p.InMemory))(t) {
			t.Fatalf("%v was not summed in place", size)
		}
		sameAnswers(t, respond(t, p, Gram, nil, 0), respond(t, staged(p), SVD, nil, 0), someLambdas(p), 1e-10)
	}
}

func TestBadValuesInATallMatrixAreNamed(t *testing.T) {
	const row = 555
	for _, bad := range []float64{math.NaN(), math.Inf(-1), 1e150} {
		for want, spoil := range map[string]func(table){
			"row 555, column 2": func(d table) { d.x.Set(row, 2, bad) },
			"y has":             func(d table) { d.y.Set(row, 0, bad) },
			"weight 555":        func(d table) { d.weights[row] = bad },
			"weight 555 is -1":  func(d table) { d.weights[row] = -1 },
		} {
			data := randomTable(random(2), 900, 5, 1)
			spoil(data)
			_, err := Reduce(t.Context(), data.problem(), Gram, nil)
			if err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("with %g, got %v, want %q", bad, err, want)
			}
		}
	}
}

func TestValuesInARowOfWeightZeroDoNotMatter(t *testing.T) {
	for _, size := range [][2]int{{200, 5}, {12, 300}} {
		data := randomTable(random(3), size[0], size[1], 1)
		clean := data.problem()
		spoiled := table{mat.DenseCopyOf(data.x), data.y, data.weights}
		spoiled.x.Set(1, 3, math.NaN())
		sameAnswers(t, respond(t, spoiled.problem(), Gram, nil, 0), respond(t, clean, Gram, nil, 0), someLambdas(clean), 1e-11)
	}
}
