package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// At λ = 0 the fit is the limit as λ falls: of the z that minimise ‖y − a·z‖, the
// shortest. The columns' units must not decide the rank, as they would among singular
// values, so it comes from a complete orthogonal decomposition (Golub and Van Loan,
// Matrix Computations, §5.4.7): QR that passes over dependent columns, then LQ.

// leastSquaresShare is the share of a column under which what is left of it is
// rounding. After squaring, gramResolution takes its place.
const leastSquaresShare = 1e-13

// leastSquares returns the sums and z at λ = 0.
func (f *spectralSolver) leastSquares(ctx context.Context) (solver.Sums, []float64, error) {
	share := leastSquaresShare
	if f.squared {
		share = gramResolution
	}
	a, err := f.copyOfA()
	if err != nil {
		return solver.Sums{}, nil, err
	}
	e, err := newEchelon(ctx, a, f.sizes, scaled(f.sizes, share))
	if err != nil {
		return solver.Sums{}, nil, err
	}
	y := slices.Clone(f.response.y)
	e.q.ApplyT(y)
	reached, unreached := y[:e.rank()], y[e.rank():]
	z, err := shortestSolution(ctx, e, reached)
	if err != nil {
		return solver.Sums{}, nil, err
	}

	rss := solver.Term{Base: f.response.rest, Change: kernel.Dot(unreached, unreached)}
	sums := solver.Sums{
		EDF:       float64(f.free.count + e.rank()),
		RSS:       rss,
		RDF:       solver.Term{Base: float64(f.spareRows()), Change: float64(len(unreached))},
		Objective: rss,
		LogDet:    solver.Term{Change: math.Inf(1)},
	}
	if f.LeaveOneOut {
		sums.PRESS = f.press(0, 0)
	}

	magnitude := f.response.size + combinedSize(z, f.sizes)
	if sums.RDF.Value() == 0 { // the residual is exactly zero
		magnitude = 0
	}
	sums.Error = f.relativeError(f.squared, 1/e.leastPivot, magnitude, rss.Value())
	if f.squared && len(e.skipped) > 0 {
		sums.Error = 1 // squares cannot tell a dependent column from one that nearly is
	}
	return sums, z, nil
}

// shortestSolution returns the shortest z with e.r·z = b.
func shortestSolution(ctx context.Context, e *echelon, b []float64) ([]float64, error) {
	if len(e.skipped) == 0 || e.rank() == 0 {
		return e.solve(b), nil
	}
	var m kernel.Multiplier
	factor, err := newLQ(ctx, &m, e.r)
	if err != nil {
		return nil, err
	}
	w := slices.Clone(b)
	m.SolveUpperT(factor.upper, asColumn(w))
	return factor.widen(w), nil
}
