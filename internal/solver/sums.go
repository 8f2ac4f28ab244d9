package solver

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// A Term is a quantity at one λ, as the sum Base + Change. Base is the same at
// every λ, and is kept apart so that a small Change keeps its digits.
type Term struct {
	Base, Change float64

	// Grad and Hess are the derivatives in log λ, as far as they were asked for.
	// Hess is square, row after row.
	Grad, Hess []float64

	// Noise is the size of the rounding error in Change that differs from one λ to the next.
	Noise float64
}

// Value returns Base + Change.
func (t Term) Value() float64 { return t.Base + t.Change }

// Sums holds what criteria need at one λ. H is the hat matrix.
type Sums struct {
	RSS       Term // Σ wᵢ(yᵢ − ŷᵢ)²
	RDF       Term // n − edf, the residual degrees of freedom
	Objective Term // RSS + Σ λₖ·βᵀPₖβ
	PRESS     Term // Σ wᵢ((yᵢ − ŷᵢ)/(1 − Hᵢᵢ))², if Problem.LeaveOneOut
	LogDet    Term // −log of the product of the nonzero eigenvalues of I − H, if Problem.Likelihood

	// EDF is the trace of H, and EDFError its standard error if it is estimated.
	EDF, EDFError float64

	// Error estimates the relative error that rounding left in RSS and RDF.
	Error float64

	// Probes holds each probe's own estimates, if the traces are their means.
	Probes []Probe

	// DearerBelow says that this λ has cost much, and that a smaller one would cost more.
	DearerBelow bool
}

// A Probe is what one random vector makes of the terms of [Sums] that are traces.
type Probe struct{ RDF, LogDet Term }

// AverageProbes sets the traces of a problem with n rows to the means of s.Probes.
func (s *Sums) AverageProbes(n int) {
	share := 1 / float64(len(s.Probes))
	s.RDF = Term{}
	s.LogDet = Term{}
	values := make([]float64, len(s.Probes))
	for k, p := range s.Probes {
		s.RDF.add(share, p.RDF)
		s.LogDet.add(share, p.LogDet)
		values[k] = p.RDF.Value()
	}
	s.EDF = float64(n) - s.RDF.Value()
	s.EDFError = stat.StdDev(values, nil) * math.Sqrt(share)
}

// add adds factor·other to t, which may be zero.
func (t *Term) add(factor float64, other Term) {
	if t.Grad == nil {
		t.Grad = make([]float64, len(other.Grad))
		t.Hess = make([]float64, len(other.Hess))
	}
	t.Base += factor * other.Base
	t.Change += factor * other.Change
	t.Noise += factor * other.Noise
	floats.AddScaled(t.Grad, factor, other.Grad)
	floats.AddScaled(t.Hess, factor, other.Hess)
}

// MaxRelativeError is the error past which a solver refuses a λ: under two digits would be right.
const MaxRelativeError = 0.03

// Derive fills in t's derivatives in count λ, up to the given order. Every term
// here is a function of λⱼ = exp tⱼ, so its Hessian has the form
//
//	∂ᵢ∂ⱼ = δᵢⱼ·grad(j) + cross(i, j).
//
// cross is called only with i ≤ j.
func (t *Term) Derive(count, order int, grad func(j int) float64, cross func(i, j int) float64) {
	if order < 1 {
		return
	}
	t.Grad = make([]float64, count)
	for j := range count {
		t.Grad[j] = grad(j)
	}
	if order < 2 {
		return
	}
	t.Hess = make([]float64, count*count)
	for j := range count {
		for i := range j + 1 {
			t.Hess[i*count+j] = cross(i, j)
			t.Hess[j*count+i] = t.Hess[i*count+j]
		}
		t.Hess[j*count+j] += t.Grad[j]
	}
}

// ScalarTerm returns a term of one λ. change holds Change and its two derivatives.
func ScalarTerm(base float64, change [3]float64, order int, relativeRounding float64) Term {
	t := Term{Base: base, Change: change[0], Noise: relativeRounding * math.Abs(change[0])}
	if order > 0 {
		t.Grad = []float64{change[1]}
	}
	if order > 1 {
		t.Hess = []float64{change[2]}
	}
	return t
}
