package normal

// M is singular where some direction changes neither the fit nor a penalty. Such
// a direction is found without a rank-revealing factorisation: for a slightly
// raised M̃, the step v ← v − M̃⁻¹M·v leaves v's part in M's null space, and all but
// removes the rest.

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// takesPart is the share of a null direction's largest element above which
// another element is more than the error in finding it.
const takesPart = 1e-4

// dependentColumn returns the last unpenalised column that takes part in a null
// direction of M, if there is such a direction.
func (e *Equations) dependentColumn(ctx context.Context) (column int, found bool, err error) {
	if e.RidgeOnAll() {
		return 0, false, nil
	}
	m := e.At(e.Centre(1))
	v, err := e.nullDirection(ctx, m)
	if v == nil {
		return 0, false, err
	}
	intercept := e.Cols
	v[intercept] -= kernel.Dot(v[:intercept], e.X.Centres) // its part before centring
	for j := range v {
		v[j] = math.Abs(v[j]) * math.Sqrt(m.Diagonal[j])
	}
	penalized := append(e.Penalized(), false)
	least := takesPart * slices.Max(v)
	for j := intercept; j >= 0; j-- {
		if !penalized[j] && !e.X.Dropped[j] && v[j] > least {
			return j, true, nil
		}
	}
	return 0, false, solver.ErrNoUniqueSolution
}

// nullDirection returns a v with M·v = 0 but for rounding, or nil if there is none.
func (e *Equations) nullDirection(ctx context.Context, m Matrix) ([]float64, error) {
	const (
		tolerance = 1e-14 // for an iteration, which needs only one step
		survives  = 1e-6  // a null direction keeps a share of the start, whose elements are about 1
	)
	inverse, err := e.method.RaisedInverse(ctx, m)
	if err != nil {
		return nil, err
	}
	e.atCentre = inverse

	steps := 1
	if e.method.Direct() {
		steps = 3
	}
	v := m.irregular(-0.5)
	for range steps {
		back, err := m.With(inverse).solve(ctx, tolerance, m.Times(v))
		if err != nil && !errors.Is(err, solver.ErrPrecision) {
			return nil, err
		}
		kernel.Axpy(v, -1, back[0])
	}
	size := m.norm(v)
	if size > survives && kernel.Dot(v, m.Times(v)) < 16*finite.Epsilon*size*size {
		return v, nil
	}
	return nil, nil
}
