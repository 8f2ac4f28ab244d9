package linsys

import "github.com/gcvselect/gcvselect/internal/solver"

// A Term is a quantity at one λ, as the sum Base + Change. Base is the same at
// every λ, and is kept apart so that a small Change keeps its digits.
type Term struct {
	Base, Change float64

	// Grad and Hess are the derivatives in log λ, as far as they were asked for.
	// Hess is square, row after row.
	Grad, Hess []float64

	// Noise is the size of the error in Change, from rounding or from ending an
	// iteration, that differs from one λ to the next.
	Noise float64
}

// Value returns Base + Change.
func (t Term) Value() float64 { return t.Base + t.Change }

// Point holds what criteria need at one λ. H is the hat matrix. PRESS needs
// Settings.LeaveOneOut, and has no derivatives on SolverSparse. LogDet needs
// Settings.Likelihood.
type Point struct {
	RSS Term // Σ wᵢ(yᵢ − ŷᵢ)²
	RDF Term // n − edf, the residual degrees of freedom

	PRESS     Term // Σ wᵢ((yᵢ − ŷᵢ)/(1 − Hᵢᵢ))²
	Objective Term // RSS + Σ λₖ·βᵀPₖβ
	LogDet    Term // log|XᵀWX + ΣλₖPₖ| − log|ΣλₖPₖ|₊, less its limit at infinite λ

	// EDF is the trace of H, and EDFError its standard error if it is stochastic.
	EDF, EDFError float64

	// Error estimates the relative error that rounding left in RSS and RDF.
	Error float64
}

func newPoint(sums solver.Sums) Point {
	return Point{
		RSS:       Term(sums.RSS),
		RDF:       Term(sums.RDF),
		PRESS:     Term(sums.PRESS),
		Objective: Term(sums.Objective),
		LogDet:    Term(sums.LogDet),
		EDF:       sums.EDF,
		EDFError:  sums.EDFError,
		Error:     sums.Error,
	}
}

// Info describes a [System] as it now stands.
type Info struct {
	Solver Solver

	// N counts the rows of positive weight.
	N int

	// Free is the number of directions that no penalty holds: edf at infinite λ.
	// A sparse solver knows it only if Likelihood was set, and else gives a lower bound.
	Free int

	// Ranges has an entry for each penalty.
	Ranges []Range

	// Cheap says that an evaluation costs little beside the reduction.
	Cheap bool

	// Estimated says that edf comes from random probes.
	Estimated bool

	// Flat says that the residuals do not depend on λ.
	Flat bool

	// ScaleRatio is the largest standard deviation over the smallest, among
	// columns that share a ridge penalty; 1 if they were standardised.
	ScaleRatio float64

	// Factorizations counts all that have been made, the reduction's too.
	Factorizations int
}

// Range says where a penalty's λ matters. Below Low and above High the fit no
// longer changes, or arithmetic cannot follow it. At Center, data and penalty
// are of a size.
type Range struct{ Low, Center, High float64 }

// Solution is the fit at one λ.
type Solution struct {
	Intercept float64

	// Coefficients has an entry for each column of X, then for each covariate.
	Coefficients []float64

	// Fitted replaces them for a [Series]: one value for each of its points.
	Fitted []float64

	// With Settings.SE, a Series has these for each point too: the variance of its
	// fitted value where that of the noise is 1, and its element of H's diagonal.
	Variances, Leverages []float64

	// Spline is the fit as a function, for a Series that asks for one.
	Spline *Spline
}

// Spectrum is a problem with one penalty in standard form, min ‖y − A·z‖² + λ‖z‖².
type Spectrum struct {
	// Values holds A's singular values, largest first, and Coordinates the part
	// of y along each one's left vector.
	Values, Coordinates []float64
}

var (
	// ErrUndetermined is wrapped by the error for a problem that data and
	// penalty together leave without a unique solution.
	ErrUndetermined = solver.ErrUndetermined

	// ErrMemory is wrapped by the error for a problem past Settings.MaxMemory.
	ErrMemory = solver.ErrMemory

	// ErrPrecision is wrapped by the error for a λ at which the solver's
	// arithmetic breaks down.
	ErrPrecision = solver.ErrPrecision
)
