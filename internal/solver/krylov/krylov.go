package krylov

import (
	"context"
	"errors"
	"sync"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// errNoLanczos says that a Lanczos run cannot serve a problem, or would take too many steps.
var errNoLanczos = errors.New("the problem does not suit a Lanczos run")

var errNoDeterminant = errors.New(`Settings.Criterion = "reml" needs a determinant, ` +
	"which the iterative solver gives only for a single penalty that it can factorise. " +
	`Use another Settings.Criterion, or Settings.Solver = "svd" if the problem is small enough`)

// HasDeterminant reports whether this solver may be able to give the likelihood.
func HasDeterminant(p *solver.Problem) bool { return onePenaltyWithEntries(p) }

func onePenaltyWithEntries(p *solver.Problem) bool {
	return len(p.Penalties) == 1 && p.Penalties[0].Free == nil
}

// Reduce prepares a Lanczos run where one will serve, and else conjugate gradients.
func Reduce(ctx context.Context, p *solver.Problem) (solver.Reduction, error) {
	if p.Likelihood && !HasDeterminant(p) {
		return nil, errNoDeterminant
	}
	s, err := setUp(ctx, p)
	if err != nil {
		return nil, err
	}
	runs, err := newRuns(ctx, s)
	switch {
	case err == nil:
		return runs, nil
	case !errors.Is(err, errNoLanczos):
		return nil, err
	case p.Likelihood:
		return nil, errNoDeterminant
	}
	return pointwiseReduction{s}, nil
}

// HasFallback reports whether the solver of [Reduce] that says this of itself is a
// Lanczos run that is out of steps, where [ReducePointwise] may do better.
func HasFallback(p *solver.Problem, info solver.Info) bool {
	return info.OutOfSteps && info.Cheap && preconditionerHelps(p, info)
}

// preconditionerHelps reports whether conjugate gradients can serve in place of a Lanczos
// run, and with fewer steps. For ridge on columns of one size the two are the same method.
func preconditionerHelps(p *solver.Problem, info solver.Info) bool {
	const unevenColumns = 100
	return !p.Likelihood && (!p.OnlyRidge() || info.ScaleRatio > unevenColumns)
}

// ReducePointwise prepares conjugate gradients, whose preconditioner can reach λ
// at which a Lanczos run is out of steps. It gives no determinant.
func ReducePointwise(ctx context.Context, p *solver.Problem) (solver.Reduction, error) {
	s, err := setUp(ctx, p)
	if err != nil {
		return nil, err
	}
	return pointwiseReduction{s}, nil
}

// cheapWork returns the work within which a solver spares no steps, for steps of the
// given work, in the units of [operator.work]. A small problem gets a third of a second,
// in which it can be searched to the floor. No larger one can, so it gets a tenth of that.
func cheapWork(step float64) float64 {
	const smallStep, forSmall, forLarge = 2e5, 3e8, 3e7
	if step < smallStep {
		return forSmall
	}
	return forLarge
}

// shared is what all responses have in common, whichever way they are solved.
type shared struct {
	equations *normal.Equations
	responses []*normal.Response
	method    *method

	// turn is held for any work with X. One response's products fill the cores, and
	// a matrix-free X must be called from one goroutine at a time.
	turn sync.Mutex
}

func setUp(ctx context.Context, p *solver.Problem) (*shared, error) {
	s := &shared{method: newMethod(p)}
	var err error
	s.equations, err = normal.Setup(ctx, p, s.method)
	if err != nil {
		return nil, err
	}
	s.responses, err = s.equations.Responses(ctx)
	return s, err
}

// info returns what both solvers say of themselves.
func (s *shared) info(response *normal.Response) solver.Info {
	info := s.equations.Info
	info.Estimated = true
	info.Flat = response.Flat
	info.Factorizations = int(s.method.factors.count.Load())
	return info
}

// A stepCounter tells the caller of every step, from one goroutine at a time.
type stepCounter struct {
	mutex sync.Mutex
	steps int
	tell  func(steps int)
}

func (c *stepCounter) step() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.steps++
	if c.tell != nil {
		c.tell(c.steps)
	}
}

func (c *stepCounter) count() int {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	return c.steps
}
