// Package linsys solves penalised least squares problems,
//
//	minimise  Σ wᵢ(yᵢ − a − zᵢᵀθ − xᵢᵀβ)² + Σ λₖ·βᵀPₖβ.
//
// [New] reduces the [Data] once. The [System] that it returns then gives, for
// any λ, the sums that criteria such as GCV are made of, with their exact
// derivatives in log λ, and the coefficients on demand. Package gcv chooses λ.
package linsys

import "errors"

// Solver is a way to solve the problem.
type Solver string

// The solvers.
const (
	// SolverAuto chooses by size and fill, and moves to a more accurate solver
	// when [System.Refine] is called.
	SolverAuto Solver = "auto"
	// SolverGram works from XᵀWX, or from XXᵀ for more columns than rows. It is
	// the fastest on dense data, but squaring loses digits.
	SolverGram Solver = "gram"
	// SolverSVD works from orthogonal factorisations of X.
	SolverSVD Solver = "svd"
	// SolverSparse makes a sparse Cholesky factorisation for each λ.
	SolverSparse Solver = "sparse"
	// SolverIterative uses conjugate gradients and a stochastic edf. It never factorises.
	SolverIterative Solver = "iterative"
	// SolverBanded takes time in proportion to a [Series], and serves nothing else.
	SolverBanded Solver = "banded"
)

// Settings say what to fit and how. The zero value, or nil, is ridge regression
// with an intercept.
type Settings struct {
	NoIntercept bool

	// Standardize divides each penalised column by its weighted standard
	// deviation. Coefficients are still given in the data's units.
	Standardize bool

	// Unpenalized lists columns of X, from 0, that no penalty touches.
	Unpenalized []int

	// Penalties has one entry for each λ. By default it is [Ridge].
	Penalties []Penalty

	// Solver is by default SolverAuto.
	Solver Solver

	// Stochastic estimates edf from random ±1 vectors, the same at every λ.
	// Probes is their number, 100 by default, and Seed chooses them.
	Stochastic bool
	Probes     int
	Seed       uint64

	// MaxMemory is the most bytes that the problem may be estimated to need, by
	// default three quarters of the machine's memory.
	MaxMemory int64

	// LeaveOneOut asks for [Point.PRESS], and Likelihood for [Point.Objective]
	// and [Point.LogDet].
	LeaveOneOut, Likelihood bool
}

// A Term is a quantity at one λ, as the sum Base + Change. Base is the same at
// every λ, and is kept apart so that a small Change keeps its digits.
type Term struct {
	Base, Change float64

	// Grad and Hess are the derivatives in log λ, as far as they were asked for.
	// Hess is square, row after row.
	Grad, Hess []float64

	// Noise is the size of the rounding error in Change that differs from one λ
	// to the next.
	Noise float64
}

// Value returns Base + Change.
func (t Term) Value() float64 { return t.Base + t.Change }

// Point holds what criteria need at one λ. H is the hat matrix.
type Point struct {
	RSS Term // Σ wᵢ(yᵢ − ŷᵢ)²
	RDF Term // n − edf, the residual degrees of freedom

	PRESS     Term // Σ wᵢ((yᵢ − ŷᵢ)/(1 − Hᵢᵢ))²
	Objective Term // RSS + Σ λₖ·βᵀPₖβ
	LogDet    Term // log|XᵀWX + ΣλₖPₖ| − log|ΣλₖPₖ|₊, up to a constant

	// EDF is the trace of H, and EDFError its standard error if it is stochastic.
	EDF, EDFError float64

	// Error estimates the relative error that rounding left in RSS and RDF.
	Error float64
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
}

var (
	// ErrUndetermined is wrapped by the error for a problem that data and
	// penalty together leave without a unique solution.
	ErrUndetermined = errors.New("the problem is undetermined")

	// ErrMemory is wrapped by the error for a problem past Settings.MaxMemory.
	ErrMemory = errors.New("not enough memory")

	// ErrPrecision is wrapped by the error for a λ at which the solver's
	// arithmetic breaks down.
	ErrPrecision = errors.New("the system is too ill-conditioned to solve")
)
