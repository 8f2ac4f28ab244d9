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
)

// ErrNotConverged is wrapped by the error that comes with a result of status NotConverged.
var ErrNotConverged = errors.New("the search did not converge")

// Warning is a reason why an answer may not be the one wanted.
type Warning struct {
	Code    WarningCode
	Message string
}

// WarningCode names a kind of [Warning].
type WarningCode string

// The library's warnings. The command adds others about the table that it read.
const (
	WarnAtFloor           WarningCode = "at-floor"
	WarnAtCeiling         WarningCode = "at-ceiling"
	WarnSeveralMinima     WarningCode = "several-minima"
	WarnUnevenScales      WarningCode = "uneven-scales"      // ridge on columns whose standard deviations differ over 100 times
	WarnNearInterpolation WarningCode = "near-interpolation" // edf over 0.9·n
	WarnIllConditioned    WarningCode = "ill-conditioned"    // under six digits of the score can be trusted
	WarnNotConverged      WarningCode = "not-converged"
	WarnStoppedEarly      WarningCode = "stopped-early" // the tolerance accepted a λ over 1% from the minimum
)

// Comparison is what each method costs on one problem.
type Comparison struct {
	// Exact is the fit that the methods are measured against.
	Exact *Result

	// Start is where every method begins.
	Start []float64

	// Shared is the work that all need, the reduction and the grid, and
	// SharedSeconds its time.
	Shared        Cost
	SharedSeconds float64

	Runs []Run
}

// Run is one method's way from the shared start.
type Run struct {
	Method minimize.Method
	Status Status
	Point

	// Distance is the largest |log(λ/exact λ)|.
	Distance float64

	Cost    Cost
	Seconds float64

	// Order is the observed order of convergence, or 0 if the iterates cannot tell.
	Order float64

	// History holds the iterates, and CumulativeEvaluations the number spent on reaching each.
	History               []Iterate
	CumulativeEvaluations []int
}
