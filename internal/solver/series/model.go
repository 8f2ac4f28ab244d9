package series

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/givens"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// A filter's steps each wait for the one before. So the series is cut into segments
// of one length, which are filtered side by side: those of a group in the lanes of
// the processor's vectors, and the groups on its cores. The cuts depend on the
// series alone, so that the result is the same on any number of cores.

// A model is all that the filter needs of a series, at any λ.
type model struct {
	*Knots
	dynamics

	length   int // of a segment; the last is padded with steps that change nothing
	segments int
	groups   []group

	// gain is how many times larger a rounding error in y is in the readings, each
	// over its standard deviation. It is 1 for white noise.
	gain float64
}

// A group is up to givens.Width segments that follow each other. Its numbers are
// stored step after step, with a lane for each segment.
type group struct {
	first int // knot
	lanes int

	factors  []givens.Lanes // of the dynamics; one step's alone if all are alike
	readings []reading
	rhos     []givens.Lanes // for correlated noise
}

// A reading is that of one step. At a gap it says 0 = 0, with variance 1.
type reading struct {
	present         givens.Lanes // 1, or 0 at a gap
	value, variance givens.Lanes
}

const (
	// minLength, times the order squared, makes a segment cost more than joining it
	// does. Joins also cost digits at high orders, where a short series has none.
	minLength = 4
	// maxLength lets a group's way back find its way out in the processor's cache.
	maxLength = 1024
	// minShared is the fewest knots that are worth waking a second core for.
	minShared = 8192
)

// segmentLength fills all lanes of an even number of groups, as nearly as it can.
func segmentLength(k *Knots) int {
	groups := 1
	if k.Len() >= minShared {
		groups = 2 * ceilDiv(k.Len(), 2*givens.Width*maxLength)
	}
	length := max(ceilDiv(k.Len(), groups*givens.Width), minLength*k.order*k.order)
	return min(length, k.Len())
}

func ceilDiv(a, b int) int { return (a-1)/b + 1 }

func newModel(k *Knots, noise correlation, length int) *model {
	m := &model{Knots: k, dynamics: whittaker(k.order), length: length, segments: ceilDiv(k.Len(), length)}
	if k.spline {
		m.dynamics = spline(k.order)
	}
	if noise != nil {
		m.dynamics = m.withRise()
	}
	m.groups = make([]group, ceilDiv(m.segments, givens.Width))
	squaredGains := make([]float64, len(m.groups))
	parallel.For(len(m.groups), parallel.Workers(), func(_, i int) {
		g := &m.groups[i]
		g.first = i * givens.Width * length
		g.lanes = min(givens.Width, m.segments-i*givens.Width)
		m.layFactors(g)
		squaredGains[i] = m.layReadings(g, noise)
	})
	m.gain = 1
	if noise != nil {
		m.gain = math.Sqrt(floats.Sum(squaredGains) / float64(k.used))
	}
	return m
}

// knot returns the one at a step of a lane. In the padding, that is past the last.
func (m *model) knot(g *group, step, lane int) int { return g.first + lane*m.length + step }

// lanesAt returns how many lanes have a knot at a step, and not padding.
func (m *model) lanesAt(g *group, step int) int {
	if m.knot(g, step, g.lanes-1) >= m.Len() {
		return g.lanes - 1
	}
	return g.lanes
}

// layFactors leaves the padding's factors 0, which makes its moves do nothing.
func (m *model) layFactors(g *group) {
	steps := m.length
	farFromTheEnd := m.knot(g, m.length, g.lanes-1)+m.order < m.Len()
	if m.spacing > 0 && farFromTheEnd {
		steps = 1
	}
	g.factors = make([]givens.Lanes, steps*m.factorCount)
	factors := make([]float64, m.factorCount)
	for step := range steps {
		for lane := range m.lanesAt(g, step) {
			m.setFactors(m.Knots, m.knot(g, step, lane), factors)
			for j, factor := range factors {
				g.factors[step*m.factorCount+j][lane] = factor
			}
		}
	}
}

// factorsAt returns those of the move after a step.
func (m *model) factorsAt(g *group, step int) []givens.Lanes {
	if len(g.factors) == m.factorCount {
		return g.factors
	}
	return g.factors[step*m.factorCount:]
}

// layReadings returns the sum of their squared gains, if the noise is correlated.
func (m *model) layReadings(g *group, noise correlation) (squaredGains float64) {
	g.readings = make([]reading, m.length)
	if noise != nil {
		g.rhos = make([]givens.Lanes, m.length)
	}
	w := whitener{Knots: m.Knots, correlation: noise}
	for step := range g.readings {
		r := &g.readings[step]
		r.variance = givens.Ones
		for lane := range m.lanesAt(g, step) {
			i := m.knot(g, step, lane)
			if m.w[i] == 0 {
				continue
			}
			var rho float64
			r.present[lane] = 1
			r.value[lane], r.variance[lane], rho = w.reading(i)
			if noise != nil {
				g.rhos[step][lane] = rho
				squaredGains += 1 / (m.w[i] * r.variance[lane])
			}
		}
	}
	return squaredGains
}

// eachGroup does the work for every group, on all cores. The work may stop early if ctx is done.
func (m *model) eachGroup(ctx context.Context, work func(worker, i int)) error {
	parallel.For(len(m.groups), parallel.Workers(), func(worker, i int) {
		if ctx.Err() == nil {
			work(worker, i)
		}
	})
	return ctx.Err()
}
