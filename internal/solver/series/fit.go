package series

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/givens"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A fit is what the smoother finds at each knot. All but levels may be nil.
type fit struct {
	levels []float64

	variances []float64 // of the levels, for noise of variance 1 at the mean weight
	leverages []float64

	// With correlated noise, a knot's y is in the next reading too. This is what
	// each reading adds to the leverage of the knot before it.
	earlierLeverages []float64

	// A spline's value and derivatives just before each knot, 2·order for each.
	derivatives []float64
}

const (
	// maxMismatch is how far, relative to y, the series' fit and its mirror's may be apart.
	maxMismatch = 1e-3

	// With correlated noise, a level's variance has a relative error of about ε²/λ.
	// This λ leaves it eight digits.
	leastBandLambda = 1e-24
)

// Solve returns the fit at one λ.
func (b *Banded) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if b.wantsBand && b.model.hasRise() && b.scaled(lambdas[0]) < leastBandLambda {
		return solver.Solution{}, fmt.Errorf("%w: with correlated noise, standard errors need a larger λ", solver.PrecisionError(lambdas))
	}
	f := b.newFit()
	b.info.Factorizations++
	if err := b.model.fill(ctx, lambdas[0], f); err != nil {
		return solver.Solution{}, err
	}
	if b.mayLoseDigits() {
		mirrored := &fit{levels: make([]float64, b.Len())}
		b.info.Factorizations++
		if err := b.mirror().fill(ctx, lambdas[0], mirrored); err != nil {
			return solver.Solution{}, err
		}
		if !b.agree(f.levels, mirrored.levels) {
			return solver.Solution{}, precisionError(lambdas)
		}
		if !b.spline {
			// Towards the end, differences reach past the data and cost the level digits.
			half := b.Len() / 2
			copy(f.levels[b.Len()-half:], reversed(mirrored.levels[:half]))
		}
	}
	floats.AddConst(b.centre, f.levels)
	solution := solver.Solution{Fitted: b.atPoints(f.levels)}
	if b.wantsBand {
		kernel.Scale(f.variances, 1/b.meanWeight)
		solution.Variances = b.atPoints(f.variances)
		solution.Leverages = b.pointLeverages(f)
	}
	if b.spline {
		solution.Pieces = b.pieces(f)
	}
	return solution, nil
}

func (b *Banded) newFit() *fit {
	f := &fit{levels: make([]float64, b.Len())}
	if b.wantsBand {
		f.variances = make([]float64, b.Len())
		f.leverages = make([]float64, b.Len())
	}
	if b.wantsBand && b.model.hasRise() {
		f.earlierLeverages = make([]float64, b.Len())
	}
	if b.spline {
		f.derivatives = make([]float64, 2*b.order*b.Len())
	}
	return f
}

// agree reports whether the fit and its mirror's are close wherever there are data.
func (k *Knots) agree(levels, mirrored []float64) bool {
	for i, w := range k.w {
		mismatch := math.Sqrt(w) * math.Abs(levels[i]-mirrored[len(mirrored)-1-i])
		if !(mismatch <= maxMismatch*k.largest) {
			return false
		}
	}
	return true
}

// fill smooths the series, and fills in those parts of f that are not nil.
func (m *model) fill(ctx context.Context, lambda float64, f *fit) error {
	r, err := m.filter(ctx, m.scaled(lambda), termsFor(0))
	if err != nil {
		return err
	}
	return r.smooth(ctx, 1, func(_ int, s *smoother) {
		e := newEstimate(s.past)
		for step := r.length - 1; step >= 0; step-- {
			s.backTo(step)
			s.future.readBackwards(step)
			e.join(s)
			for lane := range m.lanesAt(e.group, step) {
				f.levels[m.knot(e.group, step, lane)] = e.state[m.level][lane]
			}
			if f.variances != nil {
				e.recordBand(f, step)
			}
			if f.derivatives != nil {
				e.recordDerivatives(f, step, s.past)
			}
		}
	})
}

// An estimate is what all the readings say of the state at one step.
type estimate struct {
	*filter
	state []givens.Lanes

	ofLevel, ofRise, gradient []givens.Lanes // room for a number for each element of the state
}

func newEstimate(like *filter) *estimate {
	size := like.Unknowns
	return &estimate{
		filter:   like.model.newFilter(like.group, like.scale, 1, size),
		state:    make([]givens.Lanes, size),
		ofLevel:  make([]givens.Lanes, size),
		ofRise:   make([]givens.Lanes, size),
		gradient: make([]givens.Lanes, size),
	}
}

// join merges the past with a future that has taken in the step's own reading.
func (e *estimate) join(s *smoother) {
	e.Set(s.past.Triangle)
	e.Merge(s.future.Triangle)
	e.Solve(e.state)
}

// recordBand records variances and leverages. With V for the covariance of the
// levels, H = V·C⁻¹, and C⁻¹ is the sum over readings of a·aᵀ/R, where a reading of
// variance R has the coefficients a: 1 for its own level and −ρ for the one before.
func (e *estimate) recordBand(f *fit, step int) {
	m := e.model
	r := &e.group.readings[step]
	e.Influence(e.ofLevel, m.level)
	if m.hasRise() {
		e.Influence(e.ofRise, rise)
	}
	for lane := range m.lanesAt(e.group, step) {
		knot := m.knot(e.group, step, lane)
		precision := r.present[lane] / r.variance[lane]
		variance := e.Covariance(e.ofLevel, e.ofLevel, lane) / e.unit
		f.variances[knot] = variance
		f.leverages[knot] = precision * variance
		if !m.hasRise() || e.group.rhos[step][lane] == 0 {
			continue
		}
		// The reading is of (1 − ρ)·level + ρ·rise, and the level before is level − rise.
		rho := e.group.rhos[step][lane]
		both := e.Covariance(e.ofLevel, e.ofRise, lane) / e.unit
		withLevel := (1-rho)*variance + rho*both
		withRise := (1-rho)*both + rho*e.Covariance(e.ofRise, e.ofRise, lane)/e.unit
		f.leverages[knot] = precision * withLevel
		f.earlierLeverages[knot] = -rho * precision * (withLevel - withRise)
	}
}

// recordDerivatives records a spline's. The state holds those below the order. The
// others follow from J, the least cost of the past given the state: by Pontryagin's
// principle, just before the knot,
//
//	λ·f⁽ᵒʳᵈᵉʳ⁺ʲ⁾ = (−1)ʲ·½·∂J/∂s[order − 1 − j].
//
// Differences of neighbouring states would lose their digits on clustered x.
func (e *estimate) recordDerivatives(f *fit, step int, past *filter) {
	m := e.model
	past.Gradient(e.gradient, e.state)
	if m.hasRise() { // the level cannot change without it
		e.AddScaled(e.gradient[m.level:][:1], 1, &givens.Ones, e.gradient[rise:])
	}
	for lane := range m.lanesAt(e.group, step) {
		derivatives := f.derivatives[2*m.order*m.knot(e.group, step, lane):]
		factor := e.disturbance
		for j := range m.order {
			derivatives[j] = e.state[m.level+j][lane]
			derivatives[m.order+j] = factor * e.gradient[m.level+m.order-1-j][lane]
			factor = -factor
		}
	}
}

// pointLeverages shares each knot's leverage among its points.
func (k *Knots) pointLeverages(f *fit) []float64 {
	for knot, leverage := range f.earlierLeverages {
		if leverage != 0 {
			f.leverages[k.previousUsed(knot)] += leverage
		}
	}
	leverages := k.atPoints(f.leverages)
	for i := range leverages {
		leverages[i] *= k.share(i)
	}
	return leverages
}

// pieces returns the spline, which changes its polynomial only at the knots of
// positive weight. It takes over f's derivatives.
func (b *Banded) pieces(f *fit) *solver.Pieces {
	count := 2 * b.order
	p := &solver.Pieces{Order: b.order, Knots: make([]float64, 0, b.used), Gap: b.meanGap, Derivatives: f.derivatives[:0]}
	for i, w := range b.w {
		if w > 0 {
			f.derivatives[i*count] = f.levels[i] // with the centre
			p.Knots = append(p.Knots, b.at(i))
			p.Derivatives = append(p.Derivatives, f.derivatives[i*count:][:count]...)
		}
	}
	if b.wantsBand {
		p.Weights = slices.DeleteFunc(slices.Clone(b.w), func(w float64) bool { return w == 0 })
		kernel.Scale(p.Weights, b.meanWeight)
		p.AR1 = b.info.AR1
	}
	clear(p.Derivatives[b.order:count]) // before the first knot they are 0, but for rounding
	return p
}
