package linsys

// This is the only file that knows the solvers apart. All else asks what a
// solver says of itself, in [Info].

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/gcvselect/gcvselect/internal/numeric/matrices"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/dense"
	"github.com/gcvselect/gcvselect/internal/solver/krylov"
	"github.com/gcvselect/gcvselect/internal/solver/series"
	"github.com/gcvselect/gcvselect/internal/solver/sparse"
)

// Solver is a way to solve the problem.
type Solver string

// The solvers.
const (
	// SolverAuto chooses by size and fill, and moves to a more accurate solver
	// when [System.Refine] is called. It takes SolverIterative only where an exact
	// edf would take over about a minute, or too much memory.
	SolverAuto Solver = "auto"
	// SolverGram works from XᵀWX, or from XXᵀ for more columns than rows. It is
	// the fastest on dense data, but squaring loses digits.
	SolverGram Solver = "gram"
	// SolverSVD works from orthogonal factorisations of X.
	SolverSVD Solver = "svd"
	// SolverSparse makes a sparse Cholesky factorisation for each λ.
	SolverSparse Solver = "sparse"
	// SolverIterative only multiplies by X, and estimates edf. One Lanczos run answers
	// for every λ of one penalty; otherwise it uses conjugate gradients at each.
	SolverIterative Solver = "iterative"
	// SolverBanded takes time in proportion to a [Series], and serves nothing else.
	SolverBanded Solver = "banded"
)

// A route is a solver, with what it can give and how to start it.
type route struct {
	name Solver

	exact       bool // gives the exact edf
	estimates   bool // can estimate it from probes
	leverages   bool
	determinant bool

	// These are the fields of Info.
	squared, orthogonal bool
	barePRESS           bool
	remedy              string

	reduce func(context.Context, *problem) (solver.Reduction, error)
}

const (
	trySVD     = `Settings.Solver = "svd" keeps more`
	tryExact   = `An exact solver may reach further, such as Settings.Solver = "sparse"`
	nearlyFits = "The data fit almost exactly, or the problem is nearly singular"
)

var (
	gramRoute = &route{
		name:        SolverGram,
		exact:       true,
		determinant: true,
		squared:     true,
		remedy:      trySVD,
		reduce:      reduceDense(dense.Gram),
	}
	svdRoute = &route{
		name:        SolverSVD,
		exact:       true,
		leverages:   true,
		determinant: true,
		orthogonal:  true,
		remedy:      nearlyFits,
		reduce:      reduceDense(dense.SVD),
	}
	// qrRoute is what svd becomes where the columns' units differ too much for singular values.
	qrRoute = &route{
		name:        SolverSVD,
		exact:       true,
		leverages:   true,
		determinant: true,
		orthogonal:  true,
		remedy:      nearlyFits,
		reduce:      reduceDense(dense.QR),
	}
	sparseRoute = &route{
		name:        SolverSparse,
		exact:       true,
		estimates:   true,
		leverages:   true,
		determinant: true,
		barePRESS:   true,
		remedy:      trySVD,
		reduce:      reduceSparse,
	}
	iterativeRoute = &route{
		name:        SolverIterative,
		estimates:   true,
		determinant: true,
		remedy:      tryExact,
		reduce:      reduceIterative,
	}
	// pointwiseRoute is what iterative becomes where its one run is out of steps.
	pointwiseRoute = &route{
		name:      SolverIterative,
		estimates: true,
		remedy:    tryExact,
		reduce: func(ctx context.Context, p *problem) (solver.Reduction, error) {
			return krylov.ReducePointwise(ctx, &p.Problem)
		},
	}
	bandedRoute = &route{
		name:        SolverBanded,
		exact:       true,
		leverages:   true,
		determinant: true,
		remedy:      "The data have almost no noise, or the order is too high for these x",
		reduce: func(ctx context.Context, p *problem) (solver.Reduction, error) {
			filter, err := series.New(ctx, &p.Problem, p.knots, p.ar1)
			return solver.Only{Solver: filter}, err
		},
	}
)

// named holds the routes that a caller can ask for.
var named = map[Solver]*route{
	SolverGram:      gramRoute,
	SolverSVD:       svdRoute,
	SolverSparse:    sparseRoute,
	SolverIterative: iterativeRoute,
	SolverBanded:    bandedRoute,
}

func reduceDense(method dense.Method) func(context.Context, *problem) (solver.Reduction, error) {
	return func(ctx context.Context, p *problem) (solver.Reduction, error) {
		return dense.Reduce(ctx, &p.Problem, method, p.accumulated)
	}
}

// reduceSparse gives way for lack of memory too, if there is a route to give way to.
func reduceSparse(ctx context.Context, p *problem) (solver.Reduction, error) {
	reduction, err := sparse.Reduce(ctx, &p.Problem, p.sparseBudget)
	p.sparseIsSlow = errors.Is(err, solver.ErrOverBudget)
	if errors.Is(err, ErrMemory) && !math.IsInf(p.sparseBudget, 1) {
		return nil, solver.ErrOverBudget
	}
	return reduction, err
}

// reduceIterative also notes why auto has come to it, or refuses if edf must be exact.
func reduceIterative(ctx context.Context, p *problem) (solver.Reduction, error) {
	if p.asked.auto() {
		p.exactRemedy = p.whyNotExact()
	}
	if p.exact {
		return nil, p.refuseExact()
	}
	if p.Variances {
		return nil, errNoVariances
	}
	return krylov.Reduce(ctx, &p.Problem)
}

// firstRoutes lists the routes to try, the likely fastest first. One that finds
// itself over its budget gives way to the next.
func (p *problem) firstRoutes() []*route {
	switch {
	case p.filtered():
		return []*route{bandedRoute}
	case !p.asked.auto():
		return []*route{named[p.asked]}
	case p.outgrowsDense() && (p.suitsSparse() || p.Stochastic):
		return []*route{sparseRoute, iterativeRoute}
	case p.outgrowsDense():
		return []*route{iterativeRoute}
	case p.LeaveOneOut && p.suitsSparse():
		return []*route{sparseRoute, svdRoute}
	case p.LeaveOneOut: // which needs leverages
		return []*route{svdRoute}
	case p.MatrixFree() && !p.exact:
		return []*route{iterativeRoute}
	case p.Stochastic:
		return []*route{sparseRoute}
	case p.suitsSparse():
		return []*route{sparseRoute, p.denseRoute()}
	}
	return []*route{p.denseRoute()}
}

func (p *problem) denseRoute() *route {
	if p.OnlyRidge() {
		return gramRoute
	}
	return svdRoute // another penalty's standard form is seldom fit to be squared
}

// svdColumns is the most columns for which the svd is worth its cost on a sparse X.
const svdColumns = 1500

// betterRoutes lists the routes that keep more digits than the current one, the
// best first. One that does not fit in memory gives way to the next.
func (p *problem) betterRoutes(current *route, info solver.Info) []*route {
	large := p.Cols > svdColumns
	switch {
	case current == svdRoute && info.UnevenColumns:
		return []*route{qrRoute}
	case current == iterativeRoute && krylov.HasFallback(&p.Problem, info):
		return []*route{pointwiseRoute}
	case !p.asked.auto() || p.Stochastic:
		return nil
	case current == gramRoute && large && p.suitsSparse():
		// Cholesky's accuracy does not depend on the columns' scales, so it can
		// succeed where eigenvalues fail.
		return []*route{sparseRoute, svdRoute}
	case current == gramRoute:
		return []*route{svdRoute}
	case current == sparseRoute && !large:
		return []*route{svdRoute}
	case current == sparseRoute && p.LeaveOneOut && dense.Cost(&p.Problem) <= patience:
		return []*route{svdRoute} // where many leverages are near 1, nothing else will do
	}
	return nil
}

// instantCost is a dense solver's cost, in operations, that takes about a fifth of
// a second. Under it, looking into a sparse factor cannot pay.
const instantCost = 2e10

// suitsSparse reports whether a sparse solver is worth looking into.
func (p *problem) suitsSparse() bool {
	denseIsCostly := dense.Cost(&p.Problem) > instantCost || dense.Afford(&p.Problem) != nil
	lacksDeterminant := p.Likelihood && !sparse.HasDeterminant(&p.Problem)
	return p.listsNonzeros() && denseIsCostly && !lacksDeterminant
}

func (p *problem) listsNonzeros() bool {
	if p.InMemory == nil {
		return p.sparseStream
	}
	_, lists := p.InMemory.X.(mat.NonZeroDoer)
	return lists
}

// patience is the cost up to which auto keeps edf exact: about a minute.
const patience = sparse.Minute

// outgrowsDense reports whether auto should turn to the iterative solver unless the
// sparse one is quick: a dense one would be slow or refused, and an iteration is neither.
func (p *problem) outgrowsDense() bool {
	if !p.asked.auto() || p.filtered() || p.accumulated != nil || p.MatrixFree() && !p.exact {
		return false
	}
	needsExact := p.LeaveOneOut || p.Variances || p.Likelihood && !krylov.HasDeterminant(&p.Problem)
	if needsExact && !p.exact { // which is then worth waiting for
		return false
	}
	cost := dense.Cost(&p.Problem)
	if dense.Afford(&p.Problem) != nil {
		cost = math.Inf(1)
	}
	if cost <= patience {
		return false
	}
	if p.listsNonzeros() || p.MatrixFree() {
		return true
	}

	// An iteration keeps a dense X as lists of entries, and reads them some hundreds of times.
	const bytesPerEntry, costPerEntry = 64, 1e5
	entries := float64(p.Rows) * float64(p.Cols)
	fits := p.Memory.Afford("the iterative solver", bytesPerEntry*entries) == nil
	return entries > 0 && fits && costPerEntry*entries < cost
}

// whyNotExact returns seam.Notes.ExactRemedy.
func (p *problem) whyNotExact() string {
	var ways []string
	if p.sparseIsSlow && !p.gramFillsIn() {
		ways = append(ways, fmt.Sprintf("Settings.Solver = %q gives the exact edf in over a minute, if its factor fits in memory", SolverSparse))
	}
	if dense.Afford(&p.Problem) == nil {
		way := p.denseRoute()
		if p.LeaveOneOut {
			way = svdRoute
		}
		ways = append(ways, fmt.Sprintf("Settings.Solver = %q gives the exact edf in %s", way.name, roughTime(dense.Cost(&p.Problem)/patience)))
	}
	if len(ways) == 0 {
		return "No exact solver fits in memory"
	}
	return strings.Join(ways, ". ")
}

// gramFillsIn reports whether XᵀX is so full that its sparse factor would be no better than a dense one.
func (p *problem) gramFillsIn() bool {
	const share = 0.02
	if p.InMemory == nil || !p.listsNonzeros() {
		return !p.sparseStream
	}
	return matrices.Compressed(p.InMemory.X).GramEntries() > share*float64(p.Cols)*float64(p.Cols)
}

func roughTime(minutes float64) string {
	switch {
	case minutes < 1.5:
		return "a minute or so"
	case minutes < 90:
		return fmt.Sprintf("about %.0f minutes", minutes)
	}
	return fmt.Sprintf("about %.0f hours", minutes/60)
}

// refuseExact is the error for Settings.Exact where only an estimate is quick.
func (p *problem) refuseExact() error {
	err := errors.New("an exact edf would take over a minute")
	if dense.Afford(&p.Problem) != nil && !p.sparseIsSlow {
		err = fmt.Errorf("there is %w for an exact edf", ErrMemory)
	}
	switch {
	case p.LeaveOneOut:
		return fmt.Errorf(`Settings.Criterion = "loo" cannot be estimated, and %w. %s`, err, p.exactRemedy)
	case p.Variances:
		return fmt.Errorf("Settings.SE cannot be estimated, and %w. %s", err, p.exactRemedy)
	}
	return fmt.Errorf("%w. Leave out Settings.Exact, and Settings.Solver = %q will estimate it. %s", err, SolverIterative, p.exactRemedy)
}

// firstBudget is the cost at which the sparse solver should leave the problem to another.
func (p *problem) firstBudget() float64 {
	if p.outgrowsDense() {
		return patience
	}
	if p.asked.auto() && !p.Stochastic && dense.Afford(&p.Problem) == nil {
		return dense.Cost(&p.Problem)
	}
	return math.Inf(1)
}

// start reduces the problem by the first route that takes it.
func (p *problem) start(ctx context.Context) (*route, solver.Reduction, error) {
	p.sparseBudget = p.firstBudget()
	defer func() { p.sparseBudget = math.Inf(1) }()
	return p.tryInTurn(ctx, p.firstRoutes(), solver.ErrOverBudget)
}

// tryInTurn reduces the problem by the first of the routes that does not fail with the given error.
func (p *problem) tryInTurn(ctx context.Context, routes []*route, givesWay error) (*route, solver.Reduction, error) {
	err := givesWay
	for _, r := range routes {
		var reduction solver.Reduction
		reduction, err = r.reduce(ctx, p)
		if !errors.Is(err, givesWay) {
			return r, reduction, err
		}
	}
	return nil, nil, err
}

func (s Solver) auto() bool { return s == "" || s == SolverAuto }

func (s Solver) validate() error {
	if !s.auto() && named[s] == nil {
		return fmt.Errorf("solver %q is none of auto, gram, svd, sparse, iterative and banded", s)
	}
	return nil
}

var errNoVariances = errors.New(`Settings.SE needs a factor of the problem, which the iterative solver never makes. ` +
	`Settings.Solver = "sparse" gives standard errors if its factor fits in memory`)

// checkAbilities refuses settings that ask a solver for what it cannot give.
func (s *Settings) checkAbilities() error {
	r := named[s.Solver] // nil under auto, which finds a solver that can
	estimated := s.Stochastic || r != nil && !r.exact
	switch {
	case s.Exact && s.Stochastic:
		return errors.New("Settings.Exact is given together with Settings.Stochastic")
	case s.Exact && estimated:
		return fmt.Errorf("Settings.Solver = %q can only estimate edf; leave out Settings.Exact, or use Settings.Solver = %q", s.Solver, SolverSparse)
	case s.Stochastic && r != nil && !r.estimates:
		return fmt.Errorf("Settings.Solver = %q gives the exact edf at no extra cost; "+
			"Settings.Stochastic is for the sparse and iterative solvers", s.Solver)
	case s.LeaveOneOut && s.Stochastic:
		return errors.New(`Settings.Criterion = "loo" needs the leverage of every row, which Settings.Stochastic does not give`)
	case s.LeaveOneOut && (estimated || r != nil && !r.leverages):
		return fmt.Errorf(`Settings.Criterion = "loo" needs the leverage of every row, which Settings.Solver = %q does not give. `+
			`Use Settings.Solver = "svd" or Settings.Solver = "sparse"`, s.Solver)
	case s.SE && r != nil && !r.exact:
		return errNoVariances
	case s.Likelihood && s.Stochastic && r != iterativeRoute, s.Likelihood && r != nil && !r.determinant:
		return errors.New(`Settings.Criterion = "reml" needs a determinant, which with Settings.Stochastic ` +
			`only Settings.Solver = "iterative" gives`)
	}
	return nil
}

// checkForRegression refuses a solver that takes nothing but a series.
func (s *Settings) checkForRegression() error {
	if s.Solver == SolverBanded {
		return errors.New("solver banded is for smoothing a series only; use sparse")
	}
	return nil
}

// filtersSeries reports whether a series goes to the filter. The other solvers
// take it as a regression.
func (s *Settings) filtersSeries() bool {
	return (s.Solver.auto() || s.Solver == SolverBanded) && !s.Stochastic
}

// accumulates reports whether an [Accumulator] can keep rows for this solver,
// and whether it then keeps an orthogonal factor.
func (s Solver) accumulates() (ok, orthogonal bool) {
	return slices.Contains([]Solver{"", SolverGram, SolverSVD}, s), s == SolverSVD
}

// accumulatorSolver is the inverse of accumulates.
func accumulatorSolver(orthogonal bool) Solver {
	if orthogonal {
		return SolverSVD
	}
	return SolverGram
}
