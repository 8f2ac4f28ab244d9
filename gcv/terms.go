package gcv

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// edfTerm returns edf with its derivatives, which are minus those of n − edf.
func edfTerm(sums solver.Sums) solver.Term {
	negate := func(v float64) float64 { return -v }
	return solver.Term{
		Change: sums.EDF,
		Grad:   mapped(sums.RDF.Grad, negate),
		Hess:   mapped(sums.RDF.Hess, negate),
		Noise:  sums.RDF.Noise + finite.Epsilon*sums.EDF,
	}
}

// plus returns a + factor·b.
func plus(a solver.Term, factor float64, b solver.Term) solver.Term {
	sum := solver.Term{
		Base:   a.Base + factor*b.Base,
		Change: a.Change + factor*b.Change,
		Grad:   slices.Clone(a.Grad),
		Hess:   slices.Clone(a.Hess),
		Noise:  a.Noise + math.Abs(factor)*b.Noise,
	}
	floats.AddScaled(sum.Grad, factor, b.Grad)
	floats.AddScaled(sum.Hess, factor, b.Hess)
	return sum
}

// penalty returns Σλₖ·βᵀPₖβ, which is what the objective adds to RSS.
func (s sample) penalty() float64 {
	objective, rss := s.sums.Objective, s.sums.RSS
	return max(0, objective.Base-rss.Base+objective.Change-rss.Change)
}
