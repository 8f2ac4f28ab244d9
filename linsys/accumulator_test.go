package linsys_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/linsys"
)

func rowsOf(data linsys.Regression, lo, hi int) (mat.Matrix, []float64, []float64) {
	_, cols := data.X.Dims()
	return mat.DenseCopyOf(data.X).Slice(lo, hi, 0, cols), data.Y[lo:hi], data.Weights[lo:hi]
}

// summary is the fit at λ = 2 as one list.
func summary(t *testing.T, data linsys.Data, s *linsys.Settings) []float64 {
	t.Helper()
	system := must(linsys.New(t.Context(), data, s))(t)
	p, fit := must(system.Evaluate(t.Context(), []float64{2}, 0))(t), must(system.Solve(t.Context(), []float64{2}))(t)
	return append(fit.Coefficients, fit.Intercept, p.EDF, p.RSS.Value(), float64(system.Info().N))
}

func TestPiecesGiveWhatTheWholeDoes(t *testing.T) {
	for _, shape := range [][2]int{{9, 20}, {22, 20}, {60, 20}, {30000, 12}} {
		rows := shape[0]
		data := randomRegression(random(4), rows, shape[1], 1)
		for i := range data.Y {
			data.Y[i] += 20 * float64(i) / float64(rows) // so that the pieces' shifts differ
		}
		want, cuts := summary(t, data, &linsys.Settings{Solver: linsys.SolverSVD}), []int{0, 1, 2, 5, rows/2 + 2, rows}
		for _, solver := range []linsys.Solver{linsys.SolverGram, linsys.SolverSVD} {
			added, merged := &linsys.Accumulator{Solver: solver}, &linsys.Accumulator{Solver: solver}
			for k, lo := range cuts[:len(cuts)-1] {
				part, sent := linsys.Accumulator{Solver: solver}, new(linsys.Accumulator)
				for _, err := range []error{
					added.Add(rowsOf(data, lo, cuts[k+1])), part.Add(rowsOf(data, lo, cuts[k+1])),
					sent.UnmarshalBinary(must(part.MarshalBinary())(t)), merged.Merge(sent),
				} {
					must(0, err)(t)
				}
			}
			stream := linsys.Stream{Cols: shape[1], Scan: func(_ context.Context, visit func(mat.Matrix, []float64, []float64) error) error {
				for k, lo := range cuts[:len(cuts)-1] {
					if err := visit(rowsOf(data, lo, cuts[k+1])); err != nil {
						return err
					}
				}
				return nil
			}}
			for name, pieces := range map[string]linsys.Data{"added": added, "merged": merged, "streamed": stream} {
				allNear(t, fmt.Sprint(shape, solver, " ", name), summary(t, pieces, &linsys.Settings{Solver: solver}), want, 1e-12)
			}
			allNear(t, "streamed to sparse", summary(t, stream, &linsys.Settings{Solver: linsys.SolverSparse}), want, 1e-12)
			must(0, merged.Merge(merged))(t)
			near(t, "the rows after merging with itself", float64(merged.Rows()), 2*float64(rows-1), 0)
		}
	}
}

func TestARefusedPieceChangesNothing(t *testing.T) {
	data := randomRegression(random(6), 12, 3, 1)
	var a linsys.Accumulator
	must(0, a.Add(data.X, data.Y, nil))(t)
	before := must(a.MarshalBinary())(t)
	data.Y[11] = math.NaN()
	other := linsys.Accumulator{Solver: linsys.SolverSVD}
	must(0, other.Add(rowsOf(data, 0, 3)))(t)
	for want, err := range map[string]error{
		"NaN in row 11": a.Add(data.X, data.Y, nil), "has 3 columns": a.Add(mat.NewDense(1, 2, nil), []float64{1}, nil),
		"cannot be merged": a.Merge(&other), "damaged": a.UnmarshalBinary(before[:len(before)-1]), "not a serialised": a.UnmarshalBinary(nil),
		"newer release": a.UnmarshalBinary([]byte("gcvaccum\x02\x00\x00\x00")),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("the error is %v, want %q", err, want)
		}
	}
	if string(must(a.MarshalBinary())(t)) != string(before) {
		t.Error("the accumulator changed")
	}
	for i := range before {
		before[i] ^= 1
		if a.UnmarshalBinary(before) == nil {
			t.Errorf("a flipped bit in byte %d went unseen", i)
		}
		before[i] ^= 1
	}
}
