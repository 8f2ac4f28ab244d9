package dense

import (
	"context"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// No penalty holds v, so at every λ it is the least-squares fit to what z leaves
// of y. With the QR factorisation of the free columns,
//
//	Qᵀ·[X·N  X·T  y] = [ R  topA  topY ]
//	                   [ 0   a     y   ]
//
// the first rows are fitted exactly, by v = R⁻¹(topY − topA·z). The others are the
// standard form.

// A free column counts as dependent on the earlier ones if less is left of it than
// the sum of these shares of its size.
const (
	// dependentShare is well above the rounding of an orthogonal reduction. After
	// squaring, gramResolution takes its place.
	dependentShare = 1e-11

	// nullSpaceShare is added for a direction of a penalty's null space, which is
	// itself known only to rounding.
	nullSpaceShare = 1e-9

	// dataShare is the rounding of the data as it was given, before centring.
	dataShare = 4 * finite.Epsilon
)

// freeFit is the factorisation of the free columns X·N.
type freeFit struct {
	*echelon
	topA kernel.Matrix

	// count is the number of independent free directions, the intercept among them.
	count int

	// pins choose among the solutions, if the free columns are dependent.
	pins []pin

	// roundingError is the relative error that the projection leaves at every λ.
	roundingError float64
}

// newFreeFit factorises the free columns, which it overwrites.
func newFreeFit(ctx context.Context, p *solver.Problem, data *centred, b *basis, columns kernel.Matrix) (*freeFit, error) {
	raw := data.rawSizes(p.Cols)
	share := dependentShare
	if data.squared {
		share = gramResolution
	}
	sizes := make([]float64, columns.Cols)
	tolerances := make([]float64, columns.Cols)
	for k := range sizes {
		direction := b.join(nil, unitVector(k, columns.Cols))
		sizes[k] = combinedSize(direction, data.sizes)
		tolerances[k] = share*sizes[k] + dataShare*combinedSize(direction, raw)
		if k < len(b.null) {
			tolerances[k] += nullSpaceShare * sizes[k]
		}
	}
	e, err := newEchelon(ctx, columns, sizes, tolerances)
	if err != nil {
		return nil, err
	}

	f := &freeFit{echelon: e, count: e.rank(), roundingError: projectionError(e, data.squared)}
	if !p.NoIntercept {
		f.count++
	}
	if data.n <= f.count {
		return nil, solver.TooFewRows(data.n, f.count+len(e.skipped))
	}
	if err := b.checkDetermined(ctx, raw); err != nil {
		return nil, err
	}
	f.pins = choosePins(p, data, b, e)
	return f, nil
}

// projectionError estimates the relative error of projecting e's columns away.
func projectionError(e *echelon, squared bool) float64 {
	if !squared {
		return finite.Epsilon / e.leastPivot
	}
	estimate := gramError / (e.leastPivot * e.leastPivot)
	if len(e.skipped) > 0 {
		// Squares cannot tell a dependent column from one that nearly is. This much
		// sends the problem to an orthogonal solver, if there is one, and raises no warning.
		estimate += 1e-8
	}
	return estimate
}

// project overwrites the held columns X·T, keeps topA, and returns a.
func (f *freeFit) project(held kernel.Matrix) kernel.Matrix {
	f.q.ApplyTColumns(held)
	f.topA = held.Slice(0, f.rank(), 0, held.Cols).Clone()
	return held.Slice(f.rank(), held.Rows, 0, held.Cols)
}

// coefficients returns v.
func (f *freeFit) coefficients(topY, z []float64) []float64 {
	left := slices.Clone(topY)
	kernel.Axpy(left, -1, f.topA.MulVec(z))
	return f.solve(left)
}
