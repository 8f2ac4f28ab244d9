package linsys

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Reduction is the work that depends on X and the penalties alone, done once
// for data that has any number of responses. It may be used from several goroutines.
type Reduction struct {
	problem *problem
	first   routed

	// A more accurate solver is set up once too, by the first response that needs it.
	mu      sync.Mutex
	refined map[*route]attempt
}

// routed is a solver's reduction, and the route that it is on.
type routed struct {
	route     *route
	reduction solver.Reduction
}

// An attempt is a reduction, or why there can be none.
type attempt struct {
	routed
	err error
}

// Reduce checks the data and reduces it. Nil settings are the defaults.
func Reduce(ctx context.Context, data Data, settings *Settings) (*Reduction, error) {
	if ctx == nil {
		return nil, errNilContext
	}
	p, err := pose(data, settings)
	if err != nil {
		return nil, err
	}
	return p.reduce(ctx)
}

func (p *problem) reduce(ctx context.Context) (*Reduction, error) {
	first, reduction, err := p.start(ctx)
	if err != nil {
		return nil, err
	}
	return &Reduction{problem: p, first: routed{first, reduction}, refined: map[*route]attempt{}}, nil
}

// Responses returns the number of the data's responses.
func (r *Reduction) Responses() int {
	if r == nil || r.problem == nil {
		return 0
	}
	return r.problem.Responses
}

// System returns the system of response k, counted from 0. An error is that
// response's own. The systems of different responses may be used at once.
func (r *Reduction) System(ctx context.Context, k int) (*System, error) {
	switch {
	case ctx == nil:
		return nil, errNilContext
	case r.Responses() == 0:
		return nil, errors.New("the reduction is nil or empty; linsys.Reduce makes one")
	case k < 0 || k >= r.Responses():
		return nil, fmt.Errorf("response %d is not among the data's, which are 0 to %d", k, r.Responses()-1)
	}
	answers, err := r.first.reduction.Response(ctx, k)
	if err != nil {
		return nil, err
	}
	system := &System{problem: r.problem, reduction: r, response: k, route: r.first.route, solver: answers}
	system.door = seam.NewDoor[*System](inside{system})
	return system, nil
}

// refine returns the reduction by the first of the routes that fits in memory, or ErrMemory.
func (r *Reduction) refine(ctx context.Context, routes []*route) (routed, error) {
	if len(routes) == 0 {
		return routed{}, ErrMemory
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if known, ok := r.refined[routes[0]]; ok {
		return known.routed, known.err
	}
	better, reduction, err := r.problem.tryInTurn(ctx, routes, ErrMemory)
	made := attempt{routed: routed{better, reduction}, err: err}
	if err == nil || errors.Is(err, ErrMemory) { // another fault may pass, as a cancelled context does
		r.refined[routes[0]] = made
	}
	return made.routed, made.err
}
