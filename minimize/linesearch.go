package minimize

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The line search backtracks to Armijo's condition (Nocedal and Wright, Numerical
// Optimization, section 3.1). It halves the step d until
//
//	f(x + d) ≤ f(x) + c·∇fᵀd,
//
// with an allowance for the rounding error of f.
const (
	sufficientDecrease = 1e-4 // c, at its customary value
	mostHalvings       = 60   // leave nothing of a step's 53 bits
)

// A demand says what a step must do to f.
type demand int

const (
	// mayHold lets f rise within its rounding error. Close to a minimum, the
	// gradient knows better than the values which way is down.
	mayHold demand = iota
	// mustFall is for a step that no gradient vouches for: f must fall by more than that error.
	mustFall
)

// lineSearch caps the step at MaxStep and halves it until it meets the demand. It
// returns the new point with derivatives to the given order, or false if there is none.
func (o *objective) lineSearch(p point, step []float64, order int, demand demand) (point, bool) {
	share := min(1, o.MaxStep/largest(step))
	for range mostHalvings {
		x := o.moved(p.X, share, step)
		taken := difference(x, p.X)
		moves := largest(taken) > 0
		isCutTooShort := share < 1 && share*largest(step) < o.shortestStep/4
		if !moves || isCutTooShort || o.failure != "" {
			break
		}
		next := o.at(x, order)
		if o.Textbook || next.F <= p.F+allowedRise(p, taken, demand) {
			return next, true
		}
		share /= 2
	}
	return p, false
}

// allowedRise returns the most by which f may rise over a step from p. It is
// negative where f must fall.
func allowedRise(p point, step []float64, demand demand) float64 {
	switch {
	case demand == mustFall:
		return -p.indistinct() - math.SmallestNonzeroFloat64
	case p.Gradient == nil:
		return p.indistinct()
	}
	return p.indistinct() + sufficientDecrease*min(0, floats.Dot(p.Gradient, step))
}
