package solver

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/covariance"
)

// A Reduction is the part of the work that depends on X and the penalties, and
// that all responses therefore share.
type Reduction interface {
	// Response returns the solver for response k, counted from 0. It may be called
	// from several goroutines, and different responses' solvers may run at once.
	Response(ctx context.Context, k int) (Solver, error)
}

// A Solver answers for one response, at one λ for each penalty. It serves one
// goroutine at a time.
type Solver interface {
	Info() Info

	// Evaluate returns the sums, with their derivatives in log λ up to order 0, 1 or 2.
	Evaluate(ctx context.Context, lambdas []float64, order int) (Sums, error)

	Solve(ctx context.Context, lambdas []float64) (Solution, error)
}

// Variances is a [Solver] that can give standard errors, if Problem.Variances was set.
type Variances interface {
	Covariance(ctx context.Context, lambdas []float64) (covariance.Matrix, error)
}

// Spectral is a [Solver] that has reduced its one penalty to a spectrum.
type Spectral interface {
	// Spectrum returns the singular values, largest first, and y's coordinate along each.
	Spectrum() (values, coordinates []float64)
}

// Sampler is a [Solver] that estimates its traces, and can take more probes.
type Sampler interface {
	// UseProbes raises the number of probes towards count, and reports whether it rose.
	UseProbes(count int) bool
}

// Only is the [Reduction] of a problem that has one response.
type Only struct{ Solver }

// Response returns the one solver.
func (o Only) Response(context.Context, int) (Solver, error) { return o.Solver, nil }

// Info is what a solver says of itself and of the problem.
type Info struct {
	// N counts the rows of positive weight.
	N int

	// Free counts the directions that no penalty holds, which is edf at infinite λ.
	// Unless the likelihood was asked for, a lower bound will do.
	Free int

	// Ranges has an entry for each penalty.
	Ranges []Range

	// Cheap says that an evaluation costs little beside the reduction.
	Cheap bool

	// Estimated says that the traces come from random probes.
	Estimated bool

	// Flat says that the residuals do not depend on λ.
	Flat bool

	// UnevenColumns says that the columns' sizes differ enough to cost this solver digits.
	UnevenColumns bool

	// OutOfSteps says that an iteration has reached its limit at some λ.
	OutOfSteps bool

	// Norms holds the weighted norm of each column of X, in the data's units, and
	// about its mean if there is an intercept. It may be rough, and is nil for a series.
	Norms []float64

	// ScaleRatio is the result of [Problem.ScaleRatio].
	ScaleRatio float64

	// AR1 and NoiseLogDet are those of seam.Notes.
	AR1, NoiseLogDet float64

	// Factorizations counts all that have been made, the reduction's too.
	Factorizations int
}

// Range says where a penalty's λ matters. Below Low and above High the fit no
// longer changes, or arithmetic cannot follow it. At Center, data and penalty
// are of a size.
type Range struct{ Low, Center, High float64 }

// CeilingEDF is how many degrees of freedom the penalised part has left at the ceiling.
const CeilingEDF = 1e-4

// Solution is the fit at one λ, in the data's units.
type Solution struct {
	Intercept float64

	// Coefficients has an entry for each column of X, then for each covariate.
	Coefficients []float64

	// Fitted replaces them for a series: one value for each of its points.
	Fitted []float64

	// Variances and Leverages have an entry for each of Fitted, if Problem.Variances
	// was set. The variances are those for noise of variance 1 at weight 1.
	Variances, Leverages []float64

	// Pieces is the fit of a series as a function, if it is a spline.
	Pieces *Pieces
}

// Pieces has the fields of linsys.Spline, which explains them.
type Pieces struct {
	Order       int
	Knots       []float64
	Gap         float64
	Derivatives []float64
	Weights     []float64
	AR1         float64
}
