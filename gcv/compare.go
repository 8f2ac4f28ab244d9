package gcv

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/gcvselect/gcvselect/minimize"
)

// Compare runs each method from the same start to the same precision, and
// reports what it cost. If none is given it runs all that apply. No run uses
// anything that another computed, and one too short for the clock is repeated.
func (p *Problem) Compare(ctx context.Context, methods []minimize.Method) (*Comparison, error) {
	methods, err := p.comparable(methods)
	if err != nil {
		return nil, err
	}
	// The exact answer is Newton's, with its safeguards and its own limits.
	exact := *p
	exact.settings.Method, exact.settings.Classic, exact.settings.MaxIter, exact.settings.Tol = minimize.Newton, false, 0, 1e-9
	s, clock := exact.newSearch(ctx), startClock()
	found, err := s.run()
	if p.info = exact.info; err != nil {
		return nil, err
	}
	c := &Comparison{Shared: s.spent().minus(s.local), SharedSeconds: p.seconds + clock() - s.localSeconds}
	c.Shared.Factorizations += p.reduction.Factorizations
	if c.Exact, err = s.result(found); err != nil && !errors.Is(err, ErrNotConverged) {
		return nil, err
	}
	best := found[0]
	if c.Start = mapped(best.plan.start, math.Exp); !slices.Contains(best.plan.sides, 0) {
		c.Start = slices.Clone(best.Lambdas)
	}
	for _, method := range methods {
		run, err := p.race(ctx, best, method)
		if err != nil {
			return nil, err
		}
		c.Runs = append(c.Runs, run)
	}
	return c, nil
}

func (p *Problem) comparable(methods []minimize.Method) ([]minimize.Method, error) {
	switch {
	case len(p.settings.Lambdas) > 0:
		return nil, fmt.Errorf("%w: lambda leaves no search to compare", ErrSettings)
	case len(methods) > 0:
	case p.settings.Classic:
		methods = []minimize.Method{minimize.Newton, minimize.FDNewton}
	default:
		methods = minimize.Methods(len(p.info.Ranges))
	}
	for _, method := range methods {
		settings := p.settings
		settings.Method = method
		if err := settings.Validate(); err != nil {
			return nil, err
		}
	}
	return methods, nil
}

// race times one method on the plan that led to the exact answer. Where the
// grid alone gave that, no method has anything to do.
func (p *Problem) race(ctx context.Context, exact candidate, method minimize.Method) (Run, error) {
	run := Run{Method: method, Status: exact.status, Point: exact.Point}
	if !slices.Contains(exact.plan.sides, 0) {
		run.History, run.CumulativeEvaluations = []Iterate{{Point: exact.Point}}, []int{0}
		return run, nil
	}
	plan := exact.plan
	if len(p.settings.Start) > 0 {
		var err error
		if plan.curvature, err = p.newSearch(ctx).scaleAt(plan.start, true); err != nil {
			return run, err
		}
	}
	seconds, err := timed(func() error {
		s := p.newSearch(ctx)
		d, err := s.trace(plan, method)
		run = Run{Method: method, Status: d.status, Point: d.Point, Cost: s.spent(), Order: d.order, History: d.history, CumulativeEvaluations: d.spent}
		return err
	})
	if run.Seconds = seconds; err != nil {
		return run, err
	}
	for k, lambda := range run.Lambdas {
		run.Distance = max(run.Distance, math.Abs(math.Log(lambda/exact.Lambdas[k])))
	}
	return run, nil
}

// timed returns the seconds that work takes. Short work is repeated in batches
// long enough for the clock, and the fastest batch counts.
func timed(work func() error) (float64, error) {
	const batch, enough = 0.005, 0.03
	best := math.Inf(1)
	for total := startClock(); total() < enough || math.IsInf(best, 1); {
		clock, repeats := startClock(), 0
		for ; repeats == 0 || clock() < batch; repeats++ {
			if err := work(); err != nil {
				return 0, err
			}
		}
		best = min(best, clock()/float64(repeats))
	}
	return best, nil
}

// startClock returns a function that gives the seconds since.
func startClock() func() float64 {
	start := time.Now()
	return func() float64 { return time.Since(start).Seconds() }
}

func (c Cost) minus(d Cost) Cost {
	return Cost{c.Iterations - d.Iterations, c.Evaluations - d.Evaluations, c.Derivatives - d.Derivatives, c.Factorizations - d.Factorizations}
}
