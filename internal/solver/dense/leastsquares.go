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

// A decomposition is that of a.
type decomposition struct {
	*echelon
	rows *lq // of the echelon's r, if columns were skipped
}

// completeDecomposition returns it. All responses share one.
func (f *spectral) completeDecomposition(ctx context.Context) (*decomposition, error) {
	return f.decomposition.get(func() (*decomposition, error) {
		share := leastSquaresShare
		if f.squared {
			share = gramResolution
		}
		a, err := f.copyOfA()
		if err != nil {
			return nil, err
		}
		e, err := newEchelon(ctx, a, f.sizes, scaled(f.sizes, share))
		if err != nil || len(e.skipped) == 0 {
			return &decomposition{echelon: e}, err
		}
		rows, err := newLQ(ctx, new(kernel.Multiplier), e.r)
		return &decomposition{e, rows}, err
	})
}

// shortestSolution returns the shortest z with r·z = b.
func (d *decomposition) shortestSolution(b []float64) []float64 {
	if d.rows == nil {
		return d.solve(b)
	}
	w := slices.Clone(b)
	new(kernel.Multiplier).SolveUpperT(d.rows.upper, asColumn(w))
	return d.rows.widen(w)
}

// leastSquares returns the sums and z at λ = 0.
func (f *spectralSolver) leastSquares(ctx context.Context) (solver.Sums, []float64, error) {
	d, err := f.completeDecomposition(ctx)
	if err != nil {
		return solver.Sums{}, nil, err
	}
	y := slices.Clone(f.response.y)
	d.q.ApplyT(y)
	reached, unreached := y[:d.rank()], y[d.rank():]
	z := d.shortestSolution(reached)

	rss := solver.Term{Base: f.response.rest, Change: kernel.Dot(unreached, unreached)}
	sums := solver.Sums{
		EDF:       float64(f.free.count + d.rank()),
		RSS:       rss,
		RDF:       solver.Term{Base: float64(f.spareRows()), Change: float64(len(unreached))},
		Objective: rss,
		LogDet:    solver.Term{Change: math.Inf(1)},
	}
	scales := errorScales{condition: 1 / d.leastPivot, magnitude: f.response.size + combinedSize(z, f.sizes)}
	magnitude := scales.magnitude
	if sums.RDF.Value() == 0 { // the residual is exactly zero
		magnitude = 0
	}
	sums.Error = f.relativeError(f.squared, scales.condition, magnitude, rss.Value())
	if f.squared && len(d.skipped) > 0 {
		sums.Error = 1 // squares cannot tell a dependent column from one that nearly is
	}

	if f.LeaveOneOut {
		if len(unreached) > 0 && d.rank() > 0 { // the singular vectors then count too
			scales.condition = max(scales.condition, f.size/math.Sqrt(f.s2[d.rank()-1]))
		}
		e, room := f.leastSquaresRowTerms(d.rank())
		addPRESS(&sums, e, room, scales)
	}
	return sums, z, nil
}
