// Package seam is what package gcv sees of a linsys.System beyond its public
// methods: the solvers' ways and limits, which steer the search and word its
// warnings, and which must stay free to change.
//
// A linsys.System embeds a [Door], whose one method is unexported. So only this
// module, which alone can call [Open], reaches what is behind it.
//
// The type parameter S is always *linsys.System, which this package cannot name
// because linsys imports it.
package seam

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/solver"
)

// Inside is the private side of a linsys.System.
type Inside[S any] interface {
	Notes() Notes

	// Sums is System.Evaluate, with all that the solver returned.
	Sums(ctx context.Context, lambdas []float64, order int) (solver.Sums, error)

	// Size returns the norm of the penalised coefficients of a solution, each times
	// its column's norm, so that units do not affect it. A series has none, and gives 0.
	Size(coefficients []float64) float64

	// UseProbes raises the number of random probes to count or a few more, and reports
	// whether it rose. Only the iterative solver adds any, unless Settings.Probes was
	// given, and it stops at 100.
	UseProbes(count int) bool

	// Correlation tests the residuals of a series at λ, with its noise taken as white.
	// The test is sharpest at REML's λ. For other data it tells nothing.
	Correlation(ctx context.Context, lambda float64) (Correlation, error)

	// WithAR1 returns the system of the same series with another value of AR1. That
	// costs less than linsys.New, and leaves this one as it is.
	WithAR1(ctx context.Context, phi float64) (S, error)
}

// Notes is what linsys.Info leaves out.
type Notes struct {
	// Squared says that X was squared once for all λ, so that what lies under the
	// square root of the rounding is lost. Orthogonal says that it was only
	// rotated, so that no more is lost than the data's own rounding.
	Squared, Orthogonal bool

	// BarePRESS says that PRESS comes without derivatives.
	BarePRESS bool

	// OutOfSteps says that an iteration has reached its limit at some λ.
	OutOfSteps bool

	// Remedy is a sentence on what to do, or to suspect, where digits run out.
	Remedy string

	// ExactRemedy is empty unless SolverAuto has taken the iterative solver. Then it
	// is sentences on why, and on the way to an exact edf if there is one.
	ExactRemedy string

	// Series says that the data is one.
	Series bool

	// AR1 is that of a series. NoiseLogDet is log|C| + log|TᵀC⁻¹T| but for a
	// constant, where C is the covariance of its noise and T spans what is not
	// penalised. Added to REML's score, it lets values of AR1 be compared.
	AR1, NoiseLogDet float64
}

// Correlation is evidence on whether the noise of a series is white.
type Correlation struct {
	// Excess is the correlation of neighbouring residuals, less what white noise
	// would leave. SE is its standard error. Both are 0 if nothing can be told.
	Excess, SE float64

	// Tied says that x has ties, so that Series.AR1 cannot be used as it stands.
	Tied bool
}

// A Door leads to the inside of the value that embeds it.
type Door[S any] struct{ inside Inside[S] }

// NewDoor returns the door to inside.
func NewDoor[S any](inside Inside[S]) Door[S] { return Door[S]{inside} }

func (d Door[S]) open() Inside[S] { return d.inside }

// Open returns the inside of a system that linsys has made.
func Open[S interface{ open() Inside[S] }](system S) Inside[S] { return system.open() }
