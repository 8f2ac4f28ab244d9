package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Plain ridge on a wide X that lies in memory needs no copy of it. Let B be X with its
// columns centred and scaled and its rows weighted, and H the reflection that takes
// √w to the first axis. Then the standard form's a is HB, less the first row if there is
// an intercept, and the Gram method asks only for
//
//	aaᵀ, from H·(BBᵀ)·H,   and   aᵀx = Bᵀ·(Hx).
//
// Both are sums over blocks of B's columns, which are made as they are needed. The
// rounding of a column's mean lies along √w, so H removes it.

// reduceInPlace is Reduce for the Gram method, by that route. It returns nil for a
// problem that does not suit it, and for one with anything wrong in its values: the
// route that copies the rows then does the work, or names the fault.
func reduceInPlace(ctx context.Context, p *solver.Problem) (solver.Reduction, error) {
	x, ok := plainWide(p)
	if !ok {
		return nil, nil
	}
	if err := p.Memory.Afford("a dense solver", inPlaceBytes(p)); err != nil {
		return nil, err
	}
	ys, ok := centreResponses(ctx, p)
	if !ok {
		return nil, ctx.Err()
	}

	var m kernel.Multiplier
	b := newWideColumns(p, x, ys.weight)
	gram := kernel.New(ys.n, ys.n)
	if err := m.AddGramContext(ctx, gram, b); err != nil {
		return nil, err
	}
	data := b.statistics(ys.n)
	if !usable(data, gram) {
		return nil, nil
	}

	a := &wideMatrix{b: b, centring: ys.centring[0], skipped: ys.n - ys.Rows}
	form, err := newWideForm(ctx, &m, p, a, data, ys)
	if err != nil {
		return nil, err
	}
	a.centring.ApplyBothSides(gram)
	gram = gram.Slice(a.skipped, ys.n, a.skipped, ys.n)
	f := &spectral{standardForm: form, method: Gram}
	f.spectrum, err = spectrumFromGram(ctx, gram, form.responseColumns(), a.mulVecT)
	if err != nil {
		return nil, err
	}
	f.size = max(math.Sqrt(f.s2[0]), slices.Max(f.sizes))
	return f, nil
}

// plainWide returns X if it is wide and stored row by row, has one ridge penalty on
// all its columns, and nothing is asked for that needs a itself.
func plainWide(p *solver.Problem) (kernel.Matrix, bool) {
	if p.InMemory == nil || p.InMemory.Covariates != nil || p.Rows >= p.Cols {
		return kernel.Matrix{}, false
	}
	plainRidge := len(p.Penalties) == 1 && p.OnlyRidge() && !slices.Contains(p.Penalized(), false)
	if !plainRidge || p.LeaveOneOut || p.Variances {
		return kernel.Matrix{}, false
	}
	return viewOf(p.InMemory.X)
}

// inPlaceBytes estimates the memory of this route: three squares, and some vectors.
func inPlaceBytes(p *solver.Problem) float64 {
	const vectors = 20
	rows := float64(p.Rows)
	return 8 * (3*rows*rows + 3*rows*float64(p.Responses) + vectors*float64(p.Cols))
}

// centreResponses centres the responses as the route that copies would, by giving it
// X's first column alone. It reports whether the rows are sound, and at least two.
func centreResponses(ctx context.Context, p *solver.Problem) (*centred, bool) {
	piece := *p.InMemory
	piece.X = firstColumn(piece.X)
	narrow := *p
	narrow.Cols = 1
	rows := &Accumulator{Responses: p.Responses, expectedRows: p.Rows, keepRows: true}
	afforded := func(int) error { return nil }
	if err := rows.add(ctx, piece, 0, afforded); err != nil || rows.n < 2 {
		return nil, false
	}
	ys, err := centre(ctx, &narrow, rows)
	return ys, err == nil
}

// usable reports whether every value was in range, and some column is more than rounding.
func usable(data *centred, gram kernel.Matrix) bool {
	for j, size := range data.sizes {
		if !finite.InRange(size*size+data.means[j]*data.means[j]) || data.tooSmall[j] {
			return false
		}
	}
	for i := range gram.Rows {
		if gram.At(i, i) > 0 {
			return true
		}
	}
	return false
}

// newWideForm is newStandardForm for an a that is not held. data has the statistics of
// X's columns, and ys is from centreResponses.
func newWideForm(ctx context.Context, m *kernel.Multiplier, p *solver.Problem, a *wideMatrix, data, ys *centred) (*standardForm, error) {
	s, err := beginStandardForm(ctx, m, p, data)
	if err != nil {
		return nil, err
	}
	s.free, err = newFreeFit(ctx, p, data, s.basis, kernel.New(ys.Rows, 0))
	if err != nil {
		return nil, err
	}
	a.held = s.basis.held
	s.free.topA = kernel.New(0, len(a.held))
	s.a = kernel.Matrix{Rows: ys.Rows, Cols: len(a.held)}
	s.wide = a
	s.responses = newResponses(ys, 1, s.free)
	return s, nil
}

// A wideMatrix is the standard form's a, as the way to make it from X.
type wideMatrix struct {
	b        *wideColumns
	centring kernel.Reflector // H
	skipped  int              // the rows of HB that a lacks
	held     []int            // the columns that it has
}

// mulVecT returns aᵀx.
func (a *wideMatrix) mulVecT(x []float64) []float64 {
	reflected := append(make([]float64, a.skipped, a.skipped+len(x)), x...)
	a.centring.Apply(reflected)
	return solver.Pick(a.b.mulVecT(reflected), a.held)
}

// copyOfA returns a matrix that may be overwritten, if there is memory for it.
func (s *standardForm) copyOfA() (kernel.Matrix, error) {
	a := s.wide
	if a == nil {
		return s.a.Clone(), nil
	}
	if err := Afford(s.Problem); err != nil {
		return kernel.Matrix{}, err
	}
	whole := kernel.New(len(a.b.rows), s.Cols)
	for k := range whole.Rows {
		a.b.row(whole.Row(k), k, 0)
	}
	kernel.Chain{a.centring}.ApplyColumns(whole)
	return gather(whole.Slice(a.skipped, whole.Rows, 0, whole.Cols), a.held), nil
}
