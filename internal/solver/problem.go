package solver

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// A Problem is data and settings that have been checked against each other:
//
//	minimise  Σ wᵢ(yᵢ − a − zᵢᵀθ − xᵢᵀβ)² + Σ λₖ·βᵀPₖβ.
type Problem struct {
	// Rows is only a guess for a stream. Cols counts the covariates too.
	// Responses is at least 1.
	Rows, Cols, Responses int

	// The rows are InMemory, or else come from Stream. [Problem.Scan] reads either.
	InMemory *Piece
	Stream   Stream

	Penalties   []Penalty
	NoIntercept bool
	Standardize bool

	// LeaveOneOut asks for Sums.PRESS, and Likelihood for Sums.LogDet.
	LeaveOneOut, Likelihood bool

	// Variances says that standard errors will be asked for.
	Variances bool

	// Stochastic asks for traces from random probes, which Seed chooses.
	// Probes is their number, or 0 to leave that to the solver.
	Stochastic bool
	Probes     int
	Seed       uint64

	Memory MemoryLimit

	// Step, if not nil, is told how many steps an iterative solver has taken, after each.
	Step func(steps int)
}

// Penalized returns which columns some penalty acts on.
func (p *Problem) Penalized() []bool {
	penalized := make([]bool, p.Cols)
	for _, penalty := range p.Penalties {
		for _, j := range penalty.Span {
			penalized[j] = true
		}
	}
	return penalized
}

// OnlyRidge reports whether every penalty is a ridge penalty.
func (p *Problem) OnlyRidge() bool {
	return !slices.ContainsFunc(p.Penalties, func(penalty Penalty) bool { return penalty.Kind != Ridge })
}

// MatrixFree reports whether X or a penalty is known only by its products.
func (p *Problem) MatrixFree() bool {
	if p.InMemory != nil && p.InMemory.MatrixFree() {
		return true
	}
	return slices.ContainsFunc(p.Penalties, func(penalty Penalty) bool { return penalty.Free != nil })
}

// ScaleRatio returns the largest standard deviation over the smallest, among
// columns that share a ridge penalty. It is 1 if they are standardised.
func (p *Problem) ScaleRatio(deviations []float64) float64 {
	ratio := 1.0
	for _, penalty := range p.Penalties {
		if penalty.Kind != Ridge || p.Standardize {
			continue
		}
		smallest, largest := math.Inf(1), 0.0
		for _, j := range penalty.Span {
			if deviations[j] > 0 {
				smallest = min(smallest, deviations[j])
				largest = max(largest, deviations[j])
			}
		}
		ratio = max(ratio, largest/smallest)
	}
	return ratio
}

// StandardScale returns the factor that standardises a column. One that is constant
// but for rounding gets 0 beside an intercept, which already fits it. Without an
// intercept it is the caller's own, and keeps its units.
func (p *Problem) StandardScale(deviation, mean float64) float64 {
	switch {
	case deviation > 2*finite.Epsilon*math.Abs(mean):
		return 1 / deviation
	case p.NoIntercept:
		return 1
	}
	return 0
}
