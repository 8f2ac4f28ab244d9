package normal

// A fit minimises
//
//	‖y − X·δ‖² + βᵀΛβ   over δ,   where β = anchor + δ and Λ = Σ λₖPₖ.
//
// The anchor is a fit that has already been taken from y, or nil for 0.
//
// Forming M squares X's condition number. Iterative refinement (Björck, Numerical
// Methods for Least Squares Problems, §2.9) wins those digits back: the residual
// of the equations is taken from X itself, as Xᵀ(y − X·δ) − Λβ, and solved for again.

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Fit is the solution for one y, in the design's units.
type Fit struct {
	Beta, Residual []float64
	Pull           []float64 // g = Λβ
	RSS, Objective solver.Term

	// SolveError is the relative error of one solve with a factor, before refinement.
	SolveError float64
}

// Tolerances for a method that iterates.
const (
	fitTolerance   = 1e-13 // RSS has the error of β
	probeTolerance = 1e-9  // the objective has that error squared, but its slope does not
)

const (
	// maxSolveError is the error of one solve past which the traces from the same
	// factor would be over solver.MaxRelativeError.
	maxSolveError = solver.MaxRelativeError / 3

	// wellConditioned is the error of one solve that needs no refinement.
	wellConditioned = 4 * finite.Epsilon

	// maxRefinements takes that error down to about rounding.
	maxRefinements = 6
)

// Fit fits y as accurately as the method allows, with derivatives up to the given order.
func (s System) Fit(ctx context.Context, y, anchor []float64, order int) (Fit, error) {
	f := s.startFit(y, anchor)
	var err error
	if s.method.Direct() {
		err = f.refine(ctx)
	} else {
		err = f.solveOnce(ctx, fitTolerance)
	}
	if err != nil {
		return Fit{}, err
	}
	f.sum()
	if order > 0 {
		slopes, err := f.slopes(ctx, fitTolerance)
		if err != nil {
			return Fit{}, err
		}
		f.deriveObjective(slopes, order)
		f.deriveRSS(slopes, order)
	}
	return f.Fit, nil
}

// SolveError returns the relative error of one solve with a factor, or
// solver.ErrPrecision if that is too large.
func (s System) SolveError(ctx context.Context) (float64, error) {
	fit, err := s.Fit(ctx, make([]float64, s.Info.N), nil, 0)
	return fit.SolveError, err
}

// objectives returns the objective alone, which needs no refinement, for each y. They
// are solved for together, so that X or the factor is read once for all.
func (s System) objectives(ctx context.Context, ys [][]float64, order int) ([]solver.Term, error) {
	const curvatureTolerance = 1e-5 // the slopes' error enters the curvature squared
	var fits []*fitting
	var unsolved, pulls [][]float64
	for _, y := range ys {
		f := s.startFit(y, nil)
		fits = append(fits, f)
		unsolved = append(unsolved, f.unsolved)
	}
	corrections, err := s.solve(ctx, probeTolerance, unsolved...)
	if err != nil {
		return nil, err
	}
	for k, f := range fits {
		f.correct(corrections[k])
		f.sum()
		if order > 1 {
			pulls = append(pulls, f.pulls...)
		}
	}
	slopes, err := s.solve(ctx, curvatureTolerance, pulls...)
	if err != nil {
		return nil, err
	}
	for _, slope := range slopes {
		kernel.Scale(slope, -1)
	}

	terms := make([]solver.Term, len(fits))
	each := len(slopes) / len(fits)
	for k, f := range fits {
		f.deriveObjective(slopes[k*each:][:each], order)
		terms[k] = f.Objective
	}
	return terms, nil
}

// fitting is a fit in progress.
type fitting struct {
	Fit
	system           System
	y, anchor, delta []float64

	pulls    [][]float64 // gₖ = λₖPₖβ
	unsolved []float64   // Xᵀ(y − X·δ) − Λβ
	rssError float64     // what the last correction left in RSS
}

// startFit starts from δ = 0.
func (s System) startFit(y, anchor []float64) *fitting {
	cols := s.Cols + 1
	f := &fitting{system: s, y: y, anchor: anchor}
	f.Beta = make([]float64, cols)
	f.Residual = make([]float64, len(y))
	f.Pull = make([]float64, cols)
	f.delta = make([]float64, cols)
	f.unsolved = make([]float64, cols)
	f.pulls = [][]float64{f.Pull}
	if len(s.Penalties) > 1 {
		f.pulls = make([][]float64, len(s.Penalties))
		for k := range f.pulls {
			f.pulls[k] = make([]float64, cols)
		}
	}
	f.update()
	return f
}

// correct adds a correction to δ.
func (f *fitting) correct(correction []float64) {
	kernel.Axpy(f.delta, 1, correction)
	f.update()
}

// update sets all that follows from δ.
func (f *fitting) update() {
	s := f.system
	copy(f.Beta, f.delta)
	kernel.Axpy(f.Beta[:len(f.anchor)], 1, f.anchor)
	s.X.setResiduals(f.Residual, f.unsolved, f.y, f.delta)
	clear(f.Pull)
	for k, pull := range f.pulls {
		clear(pull)
		s.Penalties[k].addTo(pull, s.Lambdas[k], f.Beta, s.X.Dropped)
		if len(f.pulls) > 1 { // else it is the sum itself
			kernel.Axpy(f.Pull, 1, pull)
		}
	}
	kernel.Axpy(f.unsolved, -1, f.Pull)
}

// solveOnce makes one correction, and takes the tolerance for its error.
func (f *fitting) solveOnce(ctx context.Context, tolerance float64) error {
	xs, err := f.system.solve(ctx, tolerance, f.unsolved)
	if err != nil {
		return err
	}
	f.correct(xs[0])
	f.rssError = 10 * tolerance * kernel.Norm(f.y) * kernel.Norm(f.Residual)
	return nil
}

// refine corrects δ until what is left is rounding. The first two solves also take
// an irregular vector and then its residual, which shows the error of a solve.
func (f *fitting) refine(ctx context.Context) error {
	s := f.system
	probe := s.irregular(0, 0.5)
	first, err := s.solve(ctx, fitTolerance, f.unsolved, probe)
	if err != nil {
		return err
	}
	f.correct(first[0])
	before := s.dualNorm(probe)
	kernel.Axpy(probe, -1, s.Times(first[1]))

	// Both vectors are irregular, so solving would enlarge them alike, and their ratio
	// is about that error too. If it is mere rounding, refinement has nothing to win.
	ratio := s.dualNorm(probe) / before
	if ratio <= wellConditioned {
		f.SolveError = max(ratio, finite.Epsilon)
		f.rssError = 2 * f.SolveError * s.dualNorm(f.Pull) * s.norm(f.delta) / math.Sqrt(float64(len(f.delta)))
		return nil
	}

	xs, err := s.solve(ctx, fitTolerance, f.unsolved, probe)
	if err != nil {
		return err
	}
	f.SolveError = s.solveError(first[1], xs[1])
	if !(f.SolveError <= maxSolveError) {
		return s.Explain(cholesky.ErrPivot)
	}

	for refinement := 1; ; refinement++ {
		correction := xs[0]
		f.correct(correction)
		f.rssError = 2 * math.Abs(kernel.Dot(f.Pull, correction)) * f.SolveError
		converged := s.norm(correction)*f.SolveError <= finite.Epsilon*s.norm(f.delta)
		if converged || refinement == maxRefinements {
			return nil
		}
		xs, err = s.solve(ctx, fitTolerance, f.unsolved)
		if err != nil {
			return err
		}
	}
}

// solveError returns the relative error of one solve, from the solution for an
// irregular vector and the correction to it.
func (s System) solveError(solution, correction []float64) float64 {
	measured := s.norm(correction) / s.norm(solution)
	if slices.ContainsFunc(s.Penalties, func(p Penalty) bool { return p.Kind == solver.FEM }) {
		return measured // a factor that never forms this penalty escapes the bound below
	}
	// One vector can be lucky, so count on no less than rounding times its growth.
	return max(measured, finite.Epsilon*s.norm(solution)/math.Sqrt(float64(len(solution)))/2)
}

// sum sets RSS and the objective, with their rounding errors. Each residual is a
// difference of y and a sum of terms, and has the rounding of both; the errors of
// different rows add like random ones.
func (f *fitting) sum() {
	const rounding = 4 * finite.Epsilon
	s := f.system
	rss := sumOfSquares(f.Residual)
	typicalResidual := math.Sqrt(rss / float64(len(f.y)))
	terms := weightedNorm(f.delta, s.X.Squares)
	f.RSS = solver.Term{
		Change: rss,
		Noise:  f.rssError + rounding*(rss+typicalResidual*(kernel.Norm(f.y)+terms)),
	}
	if f.anchor != nil { // β is itself a difference
		f.RSS.Noise += rounding * typicalResidual * min(weightedNorm(f.anchor, s.X.Squares), 1e3*terms)
	}

	penalty := kernel.Dot(f.Beta, f.Pull)
	typicalPenalty := math.Sqrt(math.Abs(penalty) / float64(len(f.Beta)))
	f.Objective = solver.Term{
		Change: rss + penalty,
		Noise:  f.RSS.Noise + rounding*(penalty+typicalPenalty*s.norm(f.Beta)),
	}
}

// sumOfSquares sums in halves, so that rounding grows slowly with the length.
func sumOfSquares(x []float64) float64 {
	const short = 256
	if len(x) <= short {
		return kernel.Dot(x, x)
	}
	return sumOfSquares(x[:len(x)/2]) + sumOfSquares(x[len(x)/2:])
}
