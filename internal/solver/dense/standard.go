package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A standardForm is the problem once all that is unpenalised has been projected away
// (Hansen, Rank-Deficient and Discrete Ill-Posed Problems, §2.3):
//
//	minimise  rest + ‖y − a·z‖² + Σ λₖ‖Bₖz‖²,
//
// where a single penalty has B = I. basis.go gives z, and free.go gives a and y.
// Each response has its own y and rest. A route may rotate the rows and narrow the
// columns while it is set up. After that nothing changes, so the responses' solvers can share it.
type standardForm struct {
	*solver.Problem
	a         kernel.Matrix
	wide      *wideMatrix // if not nil, a has only its shape: see copyOfA
	sizes     []float64   // what the rounding errors in a's columns are relative to
	responses []response

	n          int       // the rows of positive weight
	squared    bool      // they came through a Gram matrix
	xSizes     []float64 // the sizes of X's columns
	norms      []float64 // Info.Norms
	scaleRatio float64

	// The way back from z to the coefficients, in the order in which it is taken.
	narrowing *narrowing // nil unless a was narrowed
	free      *freeFit
	basis     *basis
	means     []float64 // of X's columns, once standardised
	scale     []float64 // nil unless they were

	// rotations lead, in turn, from a's rows back to the data's, if those were kept.
	rotations []kernel.Chain

	// For variances: Σw, the means in the data's units, and, unless T only selects,
	// X's held columns as they are after the free columns' rotation.
	weight      float64
	dataMeans   []float64
	heldColumns kernel.Matrix
}

// newStandardForm overwrites data.
func newStandardForm(ctx context.Context, m *kernel.Multiplier, p *solver.Problem, data *centred) (*standardForm, error) {
	s, err := beginStandardForm(ctx, m, p, data)
	if err != nil {
		return nil, err
	}
	held, free := s.basis.split(m, data.Matrix)
	s.free, err = newFreeFit(ctx, p, data, s.basis, free)
	if err != nil {
		return nil, err
	}
	if p.Variances && !s.basis.selects() {
		s.heldColumns = copyColumns(data.Matrix, s.basis.held)
		s.free.q.ApplyTColumns(s.heldColumns)
	}
	s.a = s.free.project(held)
	s.rotations = []kernel.Chain{s.free.q, data.centring}
	s.responses = newResponses(data, p.Cols, s.free)
	if s.onlyRoundingLeft() {
		s.clearColumns()
	}
	return s, nil
}

// beginStandardForm standardises data, and sets what follows from its columns' statistics.
func beginStandardForm(ctx context.Context, m *kernel.Multiplier, p *solver.Problem, data *centred) (*standardForm, error) {
	s := &standardForm{
		Problem:    p,
		n:          data.n,
		squared:    data.squared,
		weight:     data.weight,
		dataMeans:  slices.Clone(data.means[:p.Cols]),
		norms:      data.norms(p),
		scaleRatio: p.ScaleRatio(data.deviations),
	}
	s.scale = data.standardize(p)
	s.means = data.means[:p.Cols]
	s.xSizes = data.sizes[:p.Cols]

	var err error
	s.basis, err = newBasis(ctx, m, p, s.xSizes)
	if err != nil {
		return nil, err
	}
	s.sizes = s.basis.heldSizes(s.xSizes)
	return s, nil
}

// onlyRoundingLeft reports whether the free columns span all the penalised ones.
func (s *standardForm) onlyRoundingLeft() bool {
	for i := range s.a.Rows {
		for j, v := range s.a.Row(i) {
			if math.Abs(v) > roundingShare*s.sizes[j] {
				return false
			}
		}
	}
	return true
}

// clearColumns makes a exactly zero, so that no fit depends on λ.
func (s *standardForm) clearColumns() {
	clear(s.sizes)
	for i := range s.a.Rows {
		clear(s.a.Row(i))
	}
	for k := range s.responses {
		s.responses[k].flat = true
	}
}

// solution returns the fit to a response, in the data's units, given its z.
func (s *standardForm) solution(r *response, z []float64) solver.Solution {
	if s.narrowing != nil {
		z = s.narrowing.widen(z)
	}
	beta := s.basis.join(z, s.free.coefficients(r.topY, z))
	var intercept float64
	if !s.NoIntercept {
		intercept = r.mean - kernel.Dot(beta, s.means)
	}
	all := append(beta, intercept)
	for _, pin := range s.free.pins {
		pin.apply(all)
	}
	beta, intercept = all[:s.Cols:s.Cols], all[s.Cols]
	if s.scale != nil {
		floats.Mul(beta, s.scale)
	}
	return solver.Solution{Intercept: intercept, Coefficients: beta}
}

// describe returns the part of a solver's Info that is the same on every route.
func (s *standardForm) describe(r *response) solver.Info {
	return solver.Info{
		N:          s.n,
		Free:       s.free.count,
		Flat:       r.flat,
		Norms:      s.norms,
		ScaleRatio: s.scaleRatio,
	}
}
