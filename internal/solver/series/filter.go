package series

import (
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/givens"
)

// This is a square-root information filter (Bierman, 1977). What it knows of the
// state is held as triangular equations with independent errors, and is changed by
// rotations alone. So it never forms an estimate from too few readings, and an
// enormous variance can stand for knowing nothing.

const (
	// diffuse is the variance of what is unknown, and exact that of what is certain.
	diffuseExponent = 332
	diffuse         = 1 << diffuseExponent // about 1e100
	exact           = 1e-200
)

// A scale gives the variances at one λ. They are in a unit that keeps them all far
// under diffuse, and that is a power of two so that it rounds nothing.
type scale struct {
	unitExponent int
	unit         float64 // the variance of a reading of weight 1
	disturbance  float64 // unit/λ
}

func newScale(lambda float64) scale {
	exponent := math.Ilogb(min(lambda, 1))
	unit := math.Ldexp(1, exponent)
	return scale{unitExponent: exponent, unit: unit, disturbance: unit / lambda}
}

// A filter is what is known at one step of a group. Its first unknowns are the
// state. Any others are carried along unchanged.
type filter struct {
	*givens.Triangle
	scale
	model *model
	group *group

	coefficient []givens.Lanes // room for one power series
	absent      givens.Lanes
}

func (m *model) newFilter(g *group, s scale, terms, unknowns int) *filter {
	return &filter{
		Triangle:    givens.NewTriangle(givens.Batch{Terms: terms, Lanes: g.lanes}, unknowns),
		scale:       s,
		model:       m,
		group:       g,
		coefficient: make([]givens.Lanes, terms),
	}
}

// read takes in a step's reading. It returns the equation that is left, whose value
// is the error of predicting the reading. The reading's variance has the factor 1 + s.
func (f *filter) read(step int) givens.Equation {
	r := &f.group.readings[step]
	e := f.Spare()
	f.Zero(e)
	level := f.Coefficient(e, f.model.level)[:1]
	f.Scale(level, 1, &r.present, ones[:])
	if f.model.hasRise() {
		rho := f.group.rhos[step : step+1]
		f.Copy(f.Coefficient(e, rise)[:1], rho)
		f.AddScaled(level, -1, &givens.Ones, rho)
	}
	f.Scale(f.Value(e)[:1], 1, &r.value, ones[:])
	variance := f.Variance(e)
	f.Scale(variance[:1], f.unit, &r.variance, ones[:])
	if f.Terms > 1 {
		f.Scale(variance[1:2], 1, &r.present, variance)
	}
	f.Absorb(e, 0)
	return e
}

var ones = [1]givens.Lanes{givens.Ones}

// resetRise forgets the rise wherever the step has a reading, and says in its place
// that it is 0, with the given variance. Only the first row speaks of it.
func (f *filter) resetRise(step int, variance float64) {
	present := &f.group.readings[step].present
	for lane := range f.absent {
		f.absent[lane] = 1 - present[lane]
	}
	row := f.Row(rise)
	f.Scale(row, 1, &f.absent, row)
	f.Copy(f.Coefficient(row, rise)[:1], ones[:])
	f.AddScaled(f.Variance(row)[:1], variance, present, ones[:])
}

// advance goes on from just after a step's reading to just before the next.
func (f *filter) advance(step int) {
	if f.model.hasRise() {
		f.resetRise(step, exact)
	}
	factors := f.model.factorsAt(f.group, step)
	for _, s := range f.model.shears {
		f.substitute(s, -1, factors)
	}
	f.disturb(factors)
}

// retreat is advance for a filter that runs backwards: it goes from just before
// the next step's reading to just after this one's.
func (f *filter) retreat(step int) {
	factors := f.model.factorsAt(f.group, step)
	f.disturb(factors)
	for i := len(f.model.shears) - 1; i >= 0; i-- {
		f.substitute(f.model.shears[i], 1, factors)
	}
}

// readBackwards goes from just after a step's reading to just before it.
func (f *filter) readBackwards(step int) {
	if f.model.hasRise() {
		// After a reading the rise is 0, which makes its row one about the rest.
		// The rise before the reading is another unknown.
		row, e := f.Row(rise), f.Spare()
		f.Scale(e, 1, &f.group.readings[step].present, row)
		copy(f.Variance(e), f.Variance(row))
		f.Absorb(e, f.model.level)
		f.resetRise(step, diffuse)
	}
	f.read(step)
}

// in returns an entry's factor.
func (e entry) in(factors []givens.Lanes) *givens.Lanes {
	if e.factor == noFactor {
		return &givens.Ones
	}
	return &factors[e.factor]
}

// substitute restates the rows for the state after a shear, if sign is −1, or for
// the state before it, if sign is 1.
func (f *filter) substitute(s shear, sign float64, factors []givens.Lanes) {
	for k := range s.to + 1 {
		row := f.Row(k)
		f.AddScaled(f.Coefficient(row, s.from), sign*s.constant, s.in(factors), f.Coefficient(row, s.to))
	}
}

// disturb adds each disturbance to the state. It is then one more unknown in the
// rows, and is eliminated by its own equation, ε = 0. Going from the last row to
// the first keeps them triangular.
func (f *filter) disturb(factors []givens.Lanes) {
	pivot := f.Spare()
	for _, d := range f.model.disturbances {
		f.Zero(pivot)
		f.Scale(f.Variance(pivot)[:1], f.disturbance*d.variance.constant, d.variance.in(factors), ones[:])
		for first := len(d.loadings) - 1; first >= 0; first-- {
			f.eliminate(pivot, d.loadings[first].element, d.loadings[first:], factors)
		}
		for k := d.loadings[0].element - 1; k >= 0; k-- {
			f.eliminate(pivot, k, d.loadings, factors)
		}
	}
}

// eliminate takes a disturbance out of row k, given the loadings that reach that row.
func (f *filter) eliminate(pivot givens.Equation, k int, loadings []loading, factors []givens.Lanes) {
	row := f.Row(k)
	first := loadings[0]
	a := f.Coefficient(row, first.element)
	if len(loadings) > 1 || first.entry != (entry{1, noFactor}) {
		f.Scale(f.coefficient, first.constant, first.in(factors), a)
		a = f.coefficient
	}
	for _, l := range loadings[1:] {
		f.AddScaled(a, l.constant, l.in(factors), f.Coefficient(row, l.element))
	}
	f.Rotate(a, pivot, row, k)
}
