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

// Comparison is what each method costs on one problem.
type Comparison struct {
	// Exact is the fit that the methods are measured against.
	Exact *Result

	// Start is where every method begins.
	Start []float64

	// Shared is the work that all need, the reduction and the grid, and
	// SharedSeconds its time.
	Shared        Cost
	SharedSeconds float64

	Runs []Run
}

// Run is one method's way from the shared start.
type Run struct {
	Method minimize.Method
	Status Status
	Point

	// Distance is the largest |log(λ/exact λ)|.
	Distance float64

	Cost    Cost
	Seconds float64

	// Order is the observed order of convergence, or 0 if the iterates cannot tell.
	Order float64

	// History holds the iterates, and CumulativeEvaluations the number spent on reaching each.
	History               []Iterate
	CumulativeEvaluations []int
}

// exactTol is the tolerance of the answer that the methods are measured against.
const exactTol = 1e-9

// Compare runs each method from the same start to the same precision, and
// reports what it cost. If none is given it runs all that apply. No run uses
// anything that another computed, and one too short for the clock is repeated.
func (p *Problem) Compare(ctx context.Context, methods []minimize.Method) (*Comparison, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	methods, err := p.comparable(methods)
	if err != nil {
		return nil, err
	}
	c, exact, err := p.findExact(ctx)
	if err != nil {
		return nil, err
	}
	for _, method := range methods {
		running := p.inPlaceOf(method)
		if running != method && slices.Contains(methods, running) { // which has a run of its own
			continue
		}
		run, err := p.race(ctx, exact, running)
		if err != nil {
			return nil, err
		}
		c.Runs = append(c.Runs, run)
	}
	return c, nil
}

// comparable checks the methods, and returns all that apply if none is given.
func (p *Problem) comparable(methods []minimize.Method) ([]minimize.Method, error) {
	switch {
	case len(p.settings.Lambdas) > 0:
		return nil, fmt.Errorf("%w: Settings.Lambdas leaves no search to compare", ErrSettings)
	case len(methods) > 0:
	case p.settings.Classic:
		methods = []minimize.Method{minimize.Newton, minimize.FDNewton}
	default:
		methods = minimize.Methods(p.penalties())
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

// findExact runs Newton's method, with its safeguards and its own limits. It
// returns a comparison that lacks only the runs, and the answer.
func (p *Problem) findExact(ctx context.Context) (*Comparison, candidate, error) {
	exact := *p
	exact.settings.Method = minimize.Newton
	exact.settings.Classic = false
	exact.settings.MaxIter = 0
	exact.settings.Tol = exactTol

	s := exact.newSearch(ctx)
	clock := startClock()
	found, err := s.run()
	p.info = exact.info // the solver may have changed
	if err != nil {
		return nil, candidate{}, err
	}
	best := found[0]
	c := &Comparison{
		Start:         slices.Clone(best.Lambdas),
		Shared:        s.spent().minus(s.localCost),
		SharedSeconds: p.seconds + clock() - s.localSeconds,
	}
	c.Shared.Factorizations += p.reduction.Factorizations
	if best.plan.moves() {
		c.Start = mapped(best.plan.start, math.Exp)
	}
	c.Exact, err = s.result(found)
	if err != nil && !errors.Is(err, ErrNotConverged) {
		return nil, candidate{}, err
	}
	return c, best, nil
}

// race times one method on the plan that led to the exact answer.
func (p *Problem) race(ctx context.Context, exact candidate, method minimize.Method) (run Run, err error) {
	plan := exact.plan
	if !plan.moves() { // the grid alone gave the answer, so no method has anything to do
		return Run{
			Method:                method,
			Status:                exact.status,
			Point:                 exact.Point,
			History:               []Iterate{{Point: exact.Point}},
			CumulativeEvaluations: []int{0},
		}, nil
	}
	if len(p.settings.Start) > 0 {
		plan.curvature, err = p.newSearch(ctx).roughCurvature(plan.start)
		if err != nil {
			return run, err
		}
	}
	seconds, err := timed(func() error {
		s := p.newSearch(ctx)
		d, err := s.runMethod(plan, method)
		run = Run{
			Method:                method,
			Status:                d.status,
			Point:                 d.Point,
			Cost:                  s.spent(),
			Order:                 d.order,
			History:               d.history,
			CumulativeEvaluations: d.spent,
		}
		return err
	})
	if err != nil {
		return run, err
	}
	run.Seconds = seconds
	for k, lambda := range run.Lambdas {
		run.Distance = max(run.Distance, math.Abs(math.Log(lambda/exact.Lambdas[k])))
	}
	return run, nil
}

// timed returns the seconds that work takes. Short work is repeated in batches
// long enough for the clock, and the fastest batch counts.
func timed(work func() error) (float64, error) {
	const batchSeconds, totalSeconds = 0.005, 0.03
	fastest := math.Inf(1)
	total := startClock()
	for math.IsInf(fastest, 1) || total() < totalSeconds {
		batch := startClock()
		repeats := 0
		for repeats == 0 || batch() < batchSeconds {
			if err := work(); err != nil {
				return 0, err
			}
			repeats++
		}
		fastest = min(fastest, batch()/float64(repeats))
	}
	return fastest, nil
}

// startClock returns a function that gives the seconds since.
func startClock() func() float64 {
	start := time.Now()
	return func() float64 { return time.Since(start).Seconds() }
}
