package dense

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// On the spectral route a is first made square: a wide one is L·V, and V becomes the
// frame's vectors. For many responses it is then reduced to Q·B·Pᵀ, and the vectors
// become PᵀV. The core at one λ is the R factor of that square, or of B, stacked on √λ·I.

// sharingResponses is the number of responses from which a is first made bidiagonal.
// That costs several factorisations, but then a core is only two lines of numbers.
const sharingResponses = 8

// spectralVariances is what the responses share on the spectral route. In the
// family's coordinates a is square, or else bidiagonal.
type spectralVariances struct {
	family     *covariance.Family
	square     kernel.Matrix
	bidiagonal *bidiagonal
}

// Covariance returns (AᵀWA + λP)⁻¹. Where that is singular at λ = 0, it returns the
// covariance of the shortest solution, which is the one that Solve gives.
func (f *spectralSolver) Covariance(ctx context.Context, lambdas []float64) (covariance.Matrix, error) {
	if !f.Variances {
		return nil, errNoVariances
	}
	var m kernel.Multiplier
	shared, build := &f.variances, f.newVariances
	if lambdas[0] == 0 {
		shared, build = &f.leastSquaresVariances, f.newLeastSquaresVariances
	}
	v, err := shared.get(func() (*spectralVariances, error) { return build(ctx, &m) })
	if err != nil {
		return nil, err
	}

	mu := math.Sqrt(lambdas[0])
	if v.bidiagonal != nil {
		core := v.bidiagonal.damped(mu, make([]float64, len(v.bidiagonal.diagonal)))
		return v.family.At(lambdas, covariance.NewBidiagonal(core.diagonal, core.above))
	}
	core := kernel.New(v.square.Cols, v.square.Cols)
	for i := range core.Rows {
		core.Set(i, i, mu)
	}
	if _, err := m.Absorb(ctx, core, v.square.Transposed()); err != nil {
		return nil, err
	}
	return v.family.At(lambdas, covariance.NewTriangle(core))
}

// narrowedBy returns the factorisation by which a was narrowed, if it was.
func (f *spectral) narrowedBy() *lq {
	if f.narrowing == nil {
		return nil
	}
	return f.narrowing.groups[0].factor
}

// oneBlock returns the frame in which all the held columns are one block.
func (f *spectral) oneBlock(m *kernel.Multiplier, vectors *kernel.Matrix) *covariance.Frame {
	all := newBlock(solver.Sequence(0, len(f.basis.held)), vectors, []int{0})
	return f.newFrame(m, []covariance.Block{all})
}

func (f *spectral) newVariances(ctx context.Context, m *kernel.Multiplier) (v *spectralVariances, err error) {
	v = &spectralVariances{square: f.a}
	factor := f.narrowedBy()
	if f.a.Cols > f.a.Rows { // the Gram matrix needed no narrowing
		factor, err = newLQ(ctx, m, f.a)
		if err != nil {
			return nil, err
		}
		v.square = factor.lower()
	}
	vectors, err := vectorsOf(ctx, m, factor)
	if err != nil {
		return nil, err
	}

	if len(f.responses) >= sharingResponses && v.square.Rows > 0 {
		d, e, _, p, err := kernel.Bidiagonalize(ctx, v.square.Clone())
		if err != nil {
			return nil, err
		}
		if vectors == nil {
			identity := kernel.Identity(len(d))
			vectors = &identity
		}
		p.ApplyTColumns(*vectors)
		v.bidiagonal = &bidiagonal{d, e}
	}
	v.family, err = covariance.NewFamily(f.oneBlock(m, vectors), f.Cols)
	return v, err
}

func (f *spectral) newLeastSquaresVariances(ctx context.Context, m *kernel.Multiplier) (*spectralVariances, error) {
	d, err := f.completeDecomposition(ctx)
	if err != nil {
		return nil, err
	}
	v := &spectralVariances{square: d.r}
	if d.rows != nil {
		v.square = d.rows.lower()
	}
	vectors, err := vectorsOf(ctx, m, d.rows)
	if err != nil {
		return nil, err
	}
	outer, err := vectorsOf(ctx, m, f.narrowedBy())
	switch {
	case err != nil:
		return nil, err
	case vectors == nil:
		vectors = outer
	case outer != nil:
		*vectors = m.Product(kernel.Rows(*vectors), kernel.Columns(*outer))
	}

	// A wide system is singular here, so it cannot be posed. But nothing lies outside
	// the vectors, so they can take the root into themselves.
	frame := f.oneBlock(m, vectors)
	if frame.Posed != nil {
		for i := range vectors.Rows {
			kernel.SolveUpper(f.basis.r1, vectors.Row(i))
		}
		frame.Blocks[0] = newBlock(frame.Blocks[0].Columns, vectors, nil)
		frame.Root = nil
		frame.Posed = nil
	}
	v.family, err = covariance.NewFamily(frame, f.Cols)
	return v, err
}
