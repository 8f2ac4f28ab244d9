package dense

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A stackedQR is the factorisation, at one λ, of a triangle stacked on the penalties' roots.
type stackedQR struct {
	r          kernel.Matrix
	reflectors []kernel.Reflector
	vectors    kernel.Matrix // the memory that the reflectors lie in

	roots kernel.Matrix   // all √λₖ·Bₖᵀ side by side
	parts []kernel.Matrix // a view of each

	sizes []float64 // of the stacked columns

	// condition estimates the condition number, with each column at unit size.
	condition float64
}

// A workspace is the memory that one evaluation needs. The responses' solvers share
// as many as run at once.
type workspace struct {
	kernel.Multiplier
	qr *stackedQR
}

// borrow returns a workspace, which is to be put back.
func (f *stacked) borrow() *workspace {
	w, ok := f.workspaces.Get().(*workspace)
	if !ok {
		w = &workspace{qr: f.newQR()}
	}
	return w
}

// newQR returns space for a factorisation, with r zero.
func (f *stacked) newQR() *stackedQR {
	roots := beside(f.bt...)
	qr := &stackedQR{
		r:       kernel.New(roots.Rows, roots.Rows),
		vectors: kernel.New(roots.Rows, roots.Cols),
		roots:   roots,
		sizes:   make([]float64, roots.Rows),
	}
	from := 0
	for _, bt := range f.bt {
		qr.parts = append(qr.parts, roots.Slice(0, roots.Rows, from, from+bt.Cols))
		from += bt.Cols
	}
	return qr
}

// absorbPenalties stacks the penalties' roots under qr.r, and factorises.
func (f *stacked) absorbPenalties(ctx context.Context, m *kernel.Multiplier, qr *stackedQR, lambdas []float64) (err error) {
	for k, part := range qr.parts {
		for i := range part.Rows {
			copy(part.Row(i), f.bt[k].Row(i))
			kernel.Scale(part.Row(i), math.Sqrt(lambdas[k]))
		}
	}
	copy(qr.vectors.Data, qr.roots.Data)
	qr.reflectors, err = m.Absorb(ctx, qr.r, qr.vectors)
	if err != nil {
		return err
	}
	qr.condition = 0
	for j, size := range f.sizes {
		qr.sizes[j] = math.Hypot(size, kernel.Norm(qr.roots.Row(j)))
		qr.condition = max(qr.condition, qr.sizes[j]/math.Abs(qr.r.At(j, j)))
	}
	return nil
}

// factorize sets w.qr to the factorisation of a stacked on the penalties' roots.
func (f *stackedSolver) factorize(ctx context.Context, w *workspace, lambdas []float64) error {
	f.factorizations++
	for i := range f.a.Rows {
		copy(w.qr.r.Row(i), f.a.Row(i))
	}
	if err := f.absorbPenalties(ctx, &w.Multiplier, w.qr, lambdas); err != nil {
		return err
	}
	switch {
	case systemError(f.squared, w.qr.condition) <= solver.MaxRelativeError:
		return nil
	case slices.Contains(lambdas, 0) && !f.squared:
		return fmt.Errorf("%w where a λ is 0", solver.ErrUndetermined)
	}
	return solver.PrecisionError(lambdas)
}

// rotate returns Qᵀ·[y; 0] = [u; left]. Then R·z = u, and ‖left‖² is the least
// value of ‖y − a·z‖² + Σ λₖ‖Bₖz‖².
func (qr *stackedQR) rotate(y []float64) (u, left []float64) {
	u = slices.Clone(y)
	left = make([]float64, qr.roots.Cols)
	for j, h := range qr.reflectors {
		h.ApplySplit(&u[j], left)
	}
	return u, left
}

// rotateBack multiplies [0; left] by Q. It returns the first rows, and leaves the
// others in left. After rotate they are y − a·z and each −√λₖ·Bₖz, with no subtraction.
func (qr *stackedQR) rotateBack(left []float64) []float64 {
	residuals := make([]float64, len(qr.reflectors))
	for j, h := range slices.Backward(qr.reflectors) {
		h.ApplySplit(&residuals[j], left)
	}
	return residuals
}

// relativeNoise returns the relative rounding error of a sum of squares that is
// computed from this factorisation.
func (qr *stackedQR) relativeNoise() float64 { return 4 * finite.Epsilon * (4 + qr.condition) }
