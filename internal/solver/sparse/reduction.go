package sparse

import (
	"context"
	"errors"
	"sync"

	"github.com/gcvselect/gcvselect/internal/covariance"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A reduction is the equations with their factor, and the responses that share them.
type reduction struct {
	*normal.Equations
	responses []*response

	free  int   // solver.Info.Free
	limit limit // if the likelihood was asked for

	covariances    *covariance.SparseFamily
	factorizations int // in setting up

	mutex   sync.Mutex // held while any of these is in use
	factor  *factor
	current *point // what the factor holds, if that is a point
	demands map[string]*demand
}

// Reduce orders and analyses the problem. It returns solver.ErrOverBudget if the
// search would cost more than budget, in a dense solver's operations.
func Reduce(ctx context.Context, p *solver.Problem, budget float64) (solver.Reduction, error) {
	if p.Likelihood && !HasDeterminant(p) {
		return nil, errors.New(`Settings.Criterion = "reml" needs a determinant, which the sparse solver lacks ` +
			`for penalties that share columns. Use Settings.Solver = "svd"`)
	}
	f := &factor{memory: p.Memory, budget: budget, inverts: p.LeaveOneOut || p.Variances}
	equations, err := normal.Setup(ctx, p, f)
	if err != nil {
		return nil, err
	}
	r := &reduction{Equations: equations, factor: f, demands: map[string]*demand{}}
	ys, err := equations.Responses(ctx)
	if err != nil {
		return nil, err
	}
	for _, y := range ys {
		r.responses = append(r.responses, &response{Response: y})
	}
	if err := r.findFree(ctx); err != nil {
		return nil, err
	}
	if err := normal.IgnorePrecision(r.findAnchors(ctx)); err != nil {
		return nil, err
	}
	r.factorizations = f.count
	columns := covariance.Columns{Scale: r.X.Scale, Centre: r.X.Centres, Intercept: r.X.HasIntercept()}
	r.covariances = covariance.NewSparseFamily(f.numeric.Analysis, columns)
	return r, nil
}

// findFree counts the directions that no penalty holds. That is exact if the
// likelihood was asked for, and else as many as the penalties' shapes show.
func (r *reduction) findFree(ctx context.Context) error {
	rank := 0
	for _, p := range r.Penalties {
		if p.Entries == nil {
			rank += len(p.Span)
		} else {
			rank += min(len(p.Span), p.Entries.Rows)
		}
	}
	r.free = r.Unknowns() - min(rank, r.Held())
	if r.Likelihood && r.free < r.Info.N {
		var err error
		r.limit, err = r.findLimit(ctx)
		if err != nil {
			return err
		}
		r.free = r.Unknowns()
		for _, rank := range r.limit.ranks {
			r.free -= rank
		}
	}
	if r.free >= r.Info.N {
		return solver.TooFewRows(r.Info.N, r.free)
	}
	if r.Stochastic {
		r.free = 0 // an estimate may fall below the true number
	}
	return nil
}

// Response returns the solver for response k.
func (r *reduction) Response(_ context.Context, k int) (solver.Solver, error) {
	if err := r.responses[k].Err; err != nil {
		return nil, err
	}
	return &evaluator{shared: r, index: k, factorizations: r.factorizations}, nil
}

// A response is one y, with its least-squares fit if it has an accurate one. Each
// fit is then found as a change from that anchor, so that RSS − rest keeps its
// digits at small λ.
type response struct {
	*normal.Response

	anchor []float64
	rest   float64   // the anchor's RSS
	zeros  []float64 // what the anchor leaves to be fitted; all responses share it
}

// maxAnchorError is the error of one solve at λ = 0 past which the anchor would
// cost more digits than it saves.
const maxAnchorError = 1e-7

// findAnchors fits each response by least squares alone.
func (r *reduction) findAnchors(ctx context.Context) error {
	var wanted []*response
	for _, y := range r.responses {
		if y.Err == nil && !y.Flat {
			wanted = append(wanted, y)
		}
	}
	if len(wanted) == 0 || r.Info.N <= r.Unknowns() {
		return nil
	}
	system, err := r.At(make([]float64, len(r.Penalties))).System(ctx)
	if err != nil {
		return err
	}
	zeros := make([]float64, r.Info.N)
	for _, y := range wanted {
		fit, err := system.Fit(ctx, y.Y, nil, 0)
		if err != nil || fit.SolveError >= maxAnchorError {
			return err // which is the same for every response
		}
		y.anchor = fit.Beta
		y.zeros = zeros
		y.rest = fit.RSS.Value()
	}
	return nil
}
