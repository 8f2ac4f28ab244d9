package krylov

// A penalty's matrix P is singular if it leaves some directions free. Add to its
// diagonal at one coefficient for each of them, a pin, chosen so that no free
// direction is 0 at all the pins. The inverse G of that matrix then solves P·v = s
// wherever s is orthogonal to the free directions, and its columns at the pins span them.
//
// The pins come from inverse iteration on P, scaled to a unit diagonal and raised a little.

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// An eigenvalue of the scaled matrix is rounding under the first of these, and real
// over the second. Between them neither the rank nor the inverse can be trusted.
const (
	nullEigenvalue = 1e-14
	realEigenvalue = 1e-11
)

// pinnedInverse returns G for the semidefinite m, and a basis of m's null space. It
// returns errNoLanczos if that is not clear, or has over most dimensions.
func (z *factorizer) pinnedInverse(ctx context.Context, m *csr.Matrix, most int) (*factor, [][]float64, error) {
	const raise = 10 * nullEigenvalue
	sizes := diagonalOf(m)
	for i, size := range sizes {
		sizes[i] = cmp.Or(size, 1)
	}
	raised, err := z.factorize(ctx, plusDiagonal(m, floats.ScaleTo(make([]float64, m.Rows), raise, sizes)), nil)
	if err != nil {
		return nil, nil, err
	}
	rough, err := nullVectors(ctx, m, raised, sizes, most)
	if err != nil {
		return nil, nil, err
	}

	pins := pinsOf(rough)
	added := make([]float64, m.Rows)
	for _, i := range pins {
		added[i] = sizes[i]
	}
	g, err := z.factorize(ctx, plusDiagonal(m, added), raised.order)
	if err != nil {
		return nil, nil, err
	}
	null := make([][]float64, len(pins))
	for k, i := range pins {
		pin := make([]float64, m.Rows)
		pin[i] = sizes[i]
		null[k] = g.solveVector(pin)
	}
	return g, null, nil
}

// nullVectors returns an orthonormal basis of the null space of m, once its rows and
// columns are divided by the roots of sizes.
func nullVectors(ctx context.Context, m *csr.Matrix, raised *factor, sizes []float64, most int) ([][]float64, error) {
	const rounds = 4 // each leaves a hundredth, or far less, of what is not null
	roots := make([]float64, len(sizes))
	for i, size := range sizes {
		roots[i] = math.Sqrt(size)
	}
	var basis [][]float64
	for len(basis) < m.Rows {
		v := normal.Signs(m.Rows, 0, uint64(len(basis)))
		floats.Mul(v, normal.Irregular(m.Rows))
		for range rounds {
			floats.Mul(v, roots)
			v = raised.solveVector(v)
			floats.Mul(v, roots)
			orthogonalize(v, basis)
			kernel.Scale(v, 1/kernel.Norm(v))
		}
		unscaled := floats.DivTo(make([]float64, m.Rows), v, roots)
		eigenvalue := kernel.Dot(unscaled, m.MulVec(unscaled))
		switch {
		case eigenvalue > realEigenvalue || ctx.Err() != nil:
			return basis, ctx.Err()
		case !(eigenvalue < nullEigenvalue) || len(basis) >= most:
			return nil, errNoLanczos
		}
		basis = append(basis, v)
	}
	return basis, nil
}

// orthogonalize takes from v its part along each of the orthonormal vectors, and
// returns those parts. It does so twice, which leaves only rounding (Kahan, in Parlett, 1980).
func orthogonalize(v []float64, basis [][]float64) []float64 {
	parts := make([]float64, len(basis))
	for range 2 {
		for k, q := range basis {
			part := kernel.Dot(q, v)
			kernel.Axpy(v, -part, q)
			parts[k] += part
		}
	}
	return parts
}

// pinsOf returns the pivots of Gaussian elimination on the vectors, which it overwrites.
func pinsOf(vectors [][]float64) []int {
	pins := make([]int, len(vectors))
	for k, v := range vectors {
		largest := slices.MaxFunc(v, func(a, b float64) int { return cmp.Compare(math.Abs(a), math.Abs(b)) })
		pins[k] = slices.Index(v, largest)
		for _, later := range vectors[k+1:] {
			kernel.Axpy(later, -later[pins[k]]/largest, v)
		}
	}
	return pins
}
