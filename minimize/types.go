package minimize

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"
)

// Problem is a function to minimise. Its callbacks must neither change nor keep x.
type Problem struct {
	// Func returns f(x). It may return +Inf where f is undefined, and the
	// safeguards then step back.
	Func func(x []float64) (float64, error)

	// Derivatives returns f(x) and fills grad with the gradient and, unless it is
	// nil, hess with the Hessian. Methods that use values only do not need it.
	Derivatives func(x, grad []float64, hess *mat.SymDense) (float64, error)

	// Lower and Upper bound the iterates; nil is no bound. A difference formula
	// reaches up to two of its steps past a bound.
	Lower, Upper []float64

	// Noise returns the size of the rounding error in f(x), and is called just
	// after f is evaluated there. If it is nil, f is taken to be right but for
	// its last bits.
	Noise func(x []float64) float64
}

// Method is a way to choose the next iterate.
type Method string

// The methods. Secant, the two of Dehghan and Hajarian, and Brent take one variable only.
const (
	Newton          Method = "newton"           // exact gradient and Hessian
	FDNewton        Method = "fd-newton"        // both from centred differences
	Secant          Method = "secant"           // exact f′, its slope from the last two iterates
	Broyden         Method = "broyden"          // exact gradient, the inverse Hessian updated
	DHBackward      Method = "dh-backward"      // Dehghan–Hajarian, f′ from the 3-point backward difference
	DHCentral       Method = "dh-central"       // Dehghan–Hajarian, f′ from the 5-point centred difference
	GradientDescent Method = "gradient-descent" // steepest descent with a line search
	Aitken          Method = "aitken"           // steepest descent accelerated by Δ²
	Brent           Method = "brent"            // parabolas and golden sections through values
)

// Methods lists the methods that can minimise a function of dim variables.
func Methods(dim int) []Method {
	if dim > 1 {
		return []Method{Newton, FDNewton, Broyden, GradientDescent, Aitken}
	}
	return []Method{Newton, FDNewton, Secant, Broyden, DHBackward, DHCentral, GradientDescent, Aitken, Brent}
}

// Settings control the iteration. The zero value, or nil, gives the defaults.
type Settings struct {
	// Method is by default Newton, or FDNewton for a problem without Derivatives.
	Method Method

	// Tol ends the iteration when no variable would move further. It is
	// absolute, and 1e-8 by default. Rounding in f may force a larger one.
	Tol float64

	// GradTol, if positive, also ends it when no element of the gradient is larger.
	// Brent then spends four more values on the slope at each iterate.
	GradTol float64

	// MaxIter is 200 by default, and 10,000 for GradientDescent and Aitken.
	MaxIter int

	// FDStep is the step h of the difference formulas, 1e-5 by default. It is
	// widened by powers of ten, as far as 0.1, where rounding would swamp them.
	FDStep float64

	// MaxStep, if positive, caps how far a variable moves in one iteration.
	MaxStep float64

	// Curvature is a rough second derivative for each variable, 1 by default. It
	// gives a scale to the methods that have none of their own.
	Curvature []float64

	// Textbook turns off every safeguard but the bounds: each step is taken as
	// the formula gives it, whatever MaxStep, and FDStep stays fixed.
	Textbook bool
}

// Status says why the iteration stopped.
type Status string

// The statuses. Only Converged and AtBound come with a nil error.
const (
	Converged      Status = "converged"       // a minimum in every variable not held by a bound
	AtBound        Status = "at-bound"        // every variable is at a bound, and f rises inward
	Maximum        Status = "maximum"         // a stationary point that is a maximum
	Saddle         Status = "saddle"          // a stationary point that is a saddle or an inflection
	Flat           Status = "flat"            // neither slope nor curvature can be told from zero
	Stalled        Status = "stalled"         // no further step, though the point is not stationary
	Diverged       Status = "diverged"        // the iterates ran off, past 1e8 times the start's size
	NotFinite      Status = "not-finite"      // f or a derivative is NaN, or infinite at an iterate
	IterationLimit Status = "iteration-limit" // MaxIter ran out
	Canceled       Status = "canceled"        // the context ended; the error is the context's
	Failed         Status = "failed"          // a callback returned the error
)

// ErrNotConverged is wrapped by the error for a run that ended without a minimum,
// unless it was Canceled or Failed.
var ErrNotConverged = errors.New("no minimum found")

// Iterate is one point on the way.
type Iterate struct {
	X []float64
	F float64

	// Gradient, and Curvature, the Hessian's diagonal, are as the method knew or
	// estimated them, and nil where it did not.
	Gradient, Curvature []float64

	// FDStep is the largest difference step used here, or 0.
	FDStep float64
}

// Result is where the iteration stopped, and why.
type Result struct {
	X      []float64
	F      float64
	Status Status

	// Distance estimates how far X is from the stationary point, in the variable
	// that is furthest. It is +Inf when that is unknown.
	Distance float64

	Iterations  int
	Evaluations int // calls of Func and of Derivatives
	Derivatives int // calls of Derivatives

	// History holds the start and every later iterate.
	History []Iterate
}

// Order returns the observed order of convergence, log(s₃/s₂)/log(s₂/s₁) for the
// last three steps. It is false if there are fewer, if they do not shrink, or if
// the result is over 3, which no method attains: the steps then zigzag.
func (r *Result) Order() (float64, bool) {
	const highestOrder = 3
	if r == nil {
		return 0, false
	}
	var steps []float64 // the latest first
	for i := len(r.History) - 1; i > 0 && len(steps) < 3; i-- {
		length := largest(difference(r.History[i].X, r.History[i-1].X))
		if length > 0 {
			steps = append(steps, length)
		}
	}
	if len(steps) < 3 || steps[0] >= steps[1] || steps[1] >= steps[2] {
		return 0, false
	}
	order := math.Log(steps[0]/steps[1]) / math.Log(steps[1]/steps[2])
	if order <= highestOrder {
		return order, true
	}
	return 0, false
}
