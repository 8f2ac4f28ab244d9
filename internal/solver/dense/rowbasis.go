package dense

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// Leave-one-out needs the residual e and the room d = 1 − Hᵢᵢ of each of the data's
// rows. Where a row is nearly interpolated both are tiny, and a subtraction would
// leave nothing of them. So the rotations of the rows are kept. Together they are an
// orthogonal matrix [Q₀ Q₁ Q₂], whose parts span the free columns, the rows of a, and
// all the rest. If K is the I − H of the standard form, that of the data is
//
//	I − H = Q₁·K·Q₁ᵀ + Q₂·Q₂ᵀ,
//
// and both routes have K as a product N·Nᵀ. Then d is a sum of squares. The second term
// gives e₀ and d₀, which are those of least squares and do not depend on λ.

const (
	// leastFreeRoom is the room under which the free columns alone fit a row exactly.
	leastFreeRoom = 1e-12

	// leastDifference is the least d₀ that is taken as 1 − ‖row of [Q₀ Q₁]‖². Hardly
	// more rows can be under it than those have columns.
	leastDifference = 1.0 / 64

	// roundedRoom is the d₀ under which a row of Q₂ is only rounding, so that least
	// squares fits that row exactly.
	roundedRoom = 1e-13 * 1e-13
)

var errRowIsFitted = errors.New(
	`Settings.Criterion = "loo" is undefined here: an unpenalised term rests on a single row, which cannot be left out. ` +
		`Use Settings.Criterion = "gcv"`)

// A rowBasis leads from the standard form's rows to the data's.
type rowBasis struct {
	qt kernel.Matrix // Q₁ᵀ
	d0 []float64
}

// newRowBasis takes the number of a's rows that are not zero.
func (s *standardForm) newRowBasis(ctx context.Context, m *kernel.Multiplier, rows int) (*rowBasis, error) {
	free, spanned := s.free.count, s.free.count+rows
	qt := kernel.New(spanned, s.n)
	for k := range spanned {
		qt.Set(k, k, 1)
	}
	for _, q := range s.rotations {
		if err := applyToRows(ctx, m, q, qt); err != nil {
			return nil, err
		}
	}
	if slices.Max(columnSquares(qt.Slice(0, free, 0, s.n))) > 1-leastFreeRoom {
		return nil, errRowIsFitted
	}

	basis := &rowBasis{qt: qt.Slice(free, spanned, 0, s.n), d0: make([]float64, s.n)}
	if spanned == s.n {
		return basis, nil
	}
	var cancelled []int
	for i, leverage := range columnSquares(qt) {
		basis.d0[i] = 1 - leverage
		if basis.d0[i] < leastDifference {
			cancelled = append(cancelled, i)
		}
	}
	rotated := kernel.New(len(cancelled), s.n) // those rows of [Q₀ Q₁ Q₂]
	for k, i := range cancelled {
		rotated.Set(k, i, 1)
	}
	for _, q := range slices.Backward(s.rotations) {
		if err := applyTToRows(ctx, m, q, rotated); err != nil {
			return nil, err
		}
	}
	for k, i := range cancelled {
		beyond := rotated.Row(k)[spanned:]
		basis.d0[i] = kernel.Dot(beyond, beyond)
		if basis.d0[i] < roundedRoom {
			basis.d0[i] = 0
		}
	}
	return basis, nil
}

// leastSquaresResiduals returns e₀, which is Q₂ times the part of y beyond a's rows.
func (s *standardForm) leastSquaresResiduals(r *response, d0 []float64) []float64 {
	e0 := make([]float64, s.n)
	copy(e0[s.n-len(r.beyond):], r.beyond)
	for _, q := range s.rotations {
		q.Apply(e0)
	}
	for i, d := range d0 {
		if d == 0 {
			e0[i] = 0
		}
	}
	return e0
}
