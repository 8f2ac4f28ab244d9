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
		"newer release": a.UnmarshalBinary([]byte("gcvaccum\x03\x00\x00\x00")),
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

func TestAnEmptyAccumulatorTakesTheOthersFields(t *testing.T) {
	data := storedRows(7)
	other := linsys.Accumulator{Solver: linsys.SolverSVD, Responses: 2}
	must(0, other.Add(data.X, storedResponses(7), data.Weights))(t)

	var zero linsys.Accumulator
	must(0, zero.Merge(&other))(t)
	if zero.Solver != linsys.SolverSVD || zero.Responses != 2 || zero.Rows() != 7 {
		t.Errorf("it has solver %q, %d responses and %d rows", zero.Solver, zero.Responses, zero.Rows())
	}
	for _, named := range []linsys.Accumulator{{Solver: linsys.SolverGram}, {Responses: 1}} {
		solver, responses := named.Solver, named.Responses
		if named.Merge(&other) == nil || named.Solver != solver || named.Responses != responses {
			t.Errorf("one with solver %q and %d responses gave way", solver, responses)
		}
	}
}

func TestAMisusedAccumulatorGivesAnError(t *testing.T) {
	data := storedRows(7)
	filled := func() *linsys.Accumulator {
		a := new(linsys.Accumulator)
		must(0, a.Add(data.X, data.Y, nil))(t)
		return a
	}
	stored := must(filled().MarshalBinary())(t)
	otherSolver, otherResponses := filled(), filled()
	otherSolver.Solver = linsys.SolverSVD
	otherResponses.Responses = 2
	for name, a := range map[string]*linsys.Accumulator{
		"nil":               nil,
		"negative":          {Responses: -1},
		"changed solver":    otherSolver,
		"changed responses": otherResponses,
	} {
		_, marshalErr := a.MarshalBinary()
		_, rearrangeErr := a.Rearranged([]int{0}, nil)
		_, newErr := linsys.New(t.Context(), a, nil)
		for k, err := range []error{a.Add(data.X, data.Y, nil), a.Merge(filled()), marshalErr, rearrangeErr, newErr} {
			if err == nil {
				t.Errorf("%s: call %d succeeded", name, k)
			}
		}
	}
	var none *linsys.Accumulator
	if none.Rows() != 0 || none.UnmarshalBinary(stored) == nil {
		t.Error("a nil accumulator has rows, or took some")
	}
}
