package solver

import (
	"errors"
	"fmt"

	"github.com/gcvselect/gcvselect/internal/memory"
)

// The errors that linsys exports.
var (
	ErrUndetermined = errors.New("the problem is undetermined")
	ErrMemory       = errors.New("not enough memory")
	ErrPrecision    = errors.New("the system is too ill-conditioned to solve")
)

// ErrOverBudget is how a solver declines a problem that would cost more than it was allowed.
var ErrOverBudget = errors.New("another solver is cheaper")

// Faults of the problem that more than one solver can find.
var (
	ErrNoColumns  = errors.New("there are no columns to fit")
	ErrNoRows     = errors.New("too few rows: none has a positive weight")
	ErrIndefinite = errors.New("the penalty matrix is not positive semidefinite; if it is an operator L for ‖Lβ‖², give it as one")
	ErrMass       = errors.New("the mass matrix R0 is not positive definite; the stiffness matrix R1 comes first")

	ErrNoUniqueSolution = fmt.Errorf("%w: some coefficients can change without changing either the fit or the penalty; "+
		"add rows that reach them, or a ridge penalty", ErrUndetermined)
)

// PrecisionError is the error for λ at which the arithmetic breaks down.
func PrecisionError(lambdas []float64) error {
	if len(lambdas) == 1 {
		return fmt.Errorf("%w at λ = %g", ErrPrecision, lambdas[0])
	}
	return fmt.Errorf("%w at λ = %g", ErrPrecision, lambdas)
}

// TooFewRows is the error for n rows that the unpenalised terms use up.
func TooFewRows(n, free int) error {
	return fmt.Errorf("too few rows: %d with positive weight, where the unpenalised terms (%d) need at least %d", n, free, free+1)
}

// Underflow is the error for column j of [X y], where X has cols columns.
func Underflow(j, cols int) error {
	name := fmt.Sprintf("predictor %d, counted from 1,", j+1)
	if j >= cols {
		name = "the response"
	}
	return fmt.Errorf("%s has values under 1e-140 in size, too small to be squared; change its units", name)
}

// A MemoryLimit is the most bytes that a problem may be estimated to need.
type MemoryLimit int64

// NewMemoryLimit returns the limit that was asked for, or the machine's if that is 0.
func NewMemoryLimit(asked int64) MemoryLimit { return MemoryLimit(memory.Limit(asked)) }

// Afford refuses work that needs more bytes than the limit.
func (m MemoryLimit) Afford(work string, bytes float64) error {
	if bytes <= float64(m) {
		return nil
	}
	return fmt.Errorf("%w: %s needs about %s, and Settings.MaxMemory is %s", ErrMemory, work, memory.Format(bytes), memory.Format(float64(m)))
}
