package gcv

import (
	"errors"

	"github.com/gcvselect/gcvselect/linsys"
	"github.com/gcvselect/gcvselect/minimize"
)

// Result is a choice of λ, the fit there, and how far to trust them.
type Result struct {
	// Lambda is scikit-learn's alpha and mgcv's sp. With several penalties it is
	// the first of Lambdas, which has an entry for each.
	Lambda  float64
	Lambdas []float64

	// LambdaError is the standard error that a stochastic edf leaves in log λ: the
	// largest, if there are several. It is widened for few probes, so that the exact λ
	// is within two of it 19 times in 20. It is 0 unless a search found a minimum.
	LambdaError float64

	Criterion Criterion
	Score     float64 // +Inf where n − γ·edf ≤ 0

	// EDF is the trace of the hat matrix, the intercept counted. EDFError is its
	// standard error if it is stochastic, and else 0.
	EDF, EDFError float64
	RSS           float64 // weighted
	Sigma2        float64 // RSS/(n − edf); +Inf if no degree of freedom is left
	N             int     // rows of positive weight

	Status   Status
	Warnings []Warning

	// Method and Solver are those that ran. Method is empty if λ was given.
	Method minimize.Method
	Solver linsys.Solver

	Intercept float64
	// Coefficients has an entry for each column of X, then for each covariate.
	Coefficients []float64
	// Fitted replaces them for a linsys.Series: one value for each of its points.
	Fitted []float64

	// With Settings.SE, these are the standard errors, and Covariance gives those
	// of any fitted value. They take λ as known, and read the penalty as a prior.
	InterceptSE   float64
	CoefficientSE []float64
	Covariance    *linsys.Covariance

	// A series has these in their place: the standard error and the leverage of each of Fitted.
	FittedSE, Leverages []float64

	// Spline is the fit at any x, and its derivatives, for a series that asks for one.
	Spline *linsys.Spline

	// AR1 is the correlation of a series' noise, as it was given or estimated.
	AR1 float64

	// Minima holds the interior local minima, lowest score first.
	Minima []Point
	// Grid holds the points of the coarse search.
	Grid []Point
	// History is the way from the grid, or from Settings.Start, to Lambdas.
	History []Iterate
	// Floor and Ceiling are the ends of the search for each penalty, and empty if λ
	// was given. A costly solver stops short where the score cannot be lower beyond.
	Floor, Ceiling []float64

	Cost Cost
}

// Point is the score at one λ for each penalty.
type Point struct {
	Lambdas         []float64
	Score, EDF, RSS float64
}

// Iterate is a point that a method moved to.
type Iterate struct {
	Point

	// Gradient and Curvature are the first and second derivatives in each log λ
	// of what is minimised: log Score, or Score itself for REML. With
	// Settings.Classic they are those of Score in λ. They are as the method knew or
	// estimated them, and nil where it did not.
	Gradient, Curvature []float64

	// FDStep is the difference step used here, or 0.
	FDStep float64
}

// Cost counts work.
type Cost struct {
	Iterations     int // of the method, from every start
	Evaluations    int // points at which the score was computed
	Derivatives    int // those of them with exact derivatives
	Factorizations int
}

// Status says what kind of answer a [Result] is.
type Status string

// The statuses.
const (
	Converged    Status = "converged"     // an interior minimum in at least one λ, its curvature checked
	AtFloor      Status = "at-floor"      // the score is lowest at the floor
	AtCeiling    Status = "at-ceiling"    // the score is lowest where nothing of the penalised part is left
	Flat         Status = "flat"          // the score does not depend on λ
	Fixed        Status = "fixed"         // λ was given
	NotConverged Status = "not-converged" // the best point so far
	Failed       Status = "failed"        // one of several responses has no fit; its numbers are NaN
)

// ErrNotConverged is wrapped by the error that comes with a result of status
// NotConverged or Failed.
var ErrNotConverged = errors.New("the search did not converge")

func (c Cost) minus(d Cost) Cost {
	return Cost{
		Iterations:     c.Iterations - d.Iterations,
		Evaluations:    c.Evaluations - d.Evaluations,
		Derivatives:    c.Derivatives - d.Derivatives,
		Factorizations: c.Factorizations - d.Factorizations,
	}
}
