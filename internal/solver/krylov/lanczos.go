package krylov

// The run from y gives RSS and the objective. For a probe z of random signs, the mean
// of zᵀ(I − H)z is n − edf (Hutchinson, 1989), and that is the objective of a run from z.
//
// Each λ takes the runs on until the two rules agree there. Their gap is measured
// against the sum's slope, as the change in log λ that would make as much difference.

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// The gap that is accepted, in log λ.
const (
	searchTolerance = 1e-3  // in a value: enough to tell where the score dips
	slopeTolerance  = 1e-5  // with derivatives, which are to place a minimum
	cheapTolerance  = 1e-10 // while steps are cheap
)

// fractionRounding is the relative error of a continued fraction. No gap under it can be told.
const fractionRounding = 64 * finite.Epsilon

// maxSteps returns where a run gives up. But for rounding, it would need no more
// steps than X has rows or columns.
func (r *runs) maxSteps() int {
	const least, most, perDimension = 500, 20000, 40
	dimension := min(r.form.x.rows, r.form.x.cols, most)
	return min(least+perDimension*dimension, most)
}

// maxStepsWithFallback is the limit where conjugate gradients can take over.
const maxStepsWithFallback = 8000

var errOutOfSteps = errors.New("the Lanczos run has not converged")

// lanczos answers for one response. It uses only as much of the shared runs as it has
// asked for itself, so its answers are those that it would give alone.
type lanczos struct {
	*runs
	sample
	response *normal.Response
	block    blockName
	lane     int

	depth      int               // the steps that the sums rest on
	logDets    []*logDeterminant // at that depth, for each block of probes
	outOfSteps bool
}

func (r *runs) Response(_ context.Context, k int) (solver.Solver, error) {
	response := r.responses[k]
	if response.Err != nil {
		return nil, response.Err
	}
	s := &lanczos{runs: r, sample: firstSample(r.equations), response: response}
	s.block, s.lane = placeOfResponse(k)
	return s, nil
}

func (s *lanczos) Info() solver.Info {
	info := s.info(s.response)
	info.Free = len(s.form.q)
	info.Cheap = true
	info.Flat = info.Flat || s.vanishes
	info.OutOfSteps = s.outOfSteps
	return info
}

// UseProbes also forgets the depth, which may have been reached only because it was cheap.
func (s *lanczos) UseProbes(count int) bool {
	rose := s.sample.UseProbes(count)
	if rose {
		s.depth = 0
		s.logDets = nil
	}
	return rose
}

// cheap reports whether so many steps of so many blocks are not worth sparing.
func (s *lanczos) cheap(steps, blocks int) bool {
	const fractionWork = 5000 // a step's share in the evaluations of a search
	step := s.form.work() + fractionWork
	return step*float64(steps)*float64(blocks) < cheapWork(step)
}

// positive returns λ, or for 0 one so small that it changes nothing.
func (s *lanczos) positive(lambda float64) float64 {
	const aboveLowest = 1e4 // which keeps it clear of the squared rounding of a singular value
	if lambda == 0 {
		return aboveLowest * s.equations.Info.Ranges[0].Low
	}
	return lambda
}

func (s *lanczos) explain(err error, lambdas []float64) error {
	if !errors.Is(err, errOutOfSteps) {
		return err
	}
	s.outOfSteps = true
	return fmt.Errorf("%w: %w in the steps that it may take", solver.PrecisionError(lambdas), err)
}

func (s *lanczos) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	lambda := s.positive(lambdas[0])
	underRounding := finite.Epsilon*finite.Epsilon*s.centre() > solver.MaxRelativeError*lambda
	if underRounding && lambdas[0] > 0 { // it would be refused after any number of steps
		return solver.Sums{}, solver.PrecisionError(lambdas)
	}
	tolerance := searchTolerance
	if order > 0 {
		tolerance = slopeTolerance
	}
	q, err := s.converge(ctx, lambda, tolerance)
	if err != nil {
		return solver.Sums{}, s.explain(err, lambdas)
	}
	sums := s.sums(q, lambda, order)
	if !(sums.Error <= solver.MaxRelativeError) && lambdas[0] > 0 {
		return sums, solver.PrecisionError(lambdas)
	}
	// Half a unit lower in log λ, the gap is up to a hundred times as wide.
	sums.DearerBelow = !s.cheap(s.depth, s.blocks()) && q.gap() > tolerance/100
	return sums, nil
}

// converge deepens the runs until the rules agree at λ.
func (s *lanczos) converge(ctx context.Context, lambda, tolerance float64) (quadrature, error) {
	limit := s.maxSteps()
	if s.hasFallback() {
		limit = min(limit, maxStepsWithFallback)
	}
	for steps := max(s.depth, deeper(0)); ; steps = deeper(steps) {
		q, err := s.quadrature(ctx, steps, lambda)
		if err != nil {
			return q, err
		}
		if steps != s.depth {
			s.depth = steps
			s.logDets = nil
		}
		last := deeper(steps) > limit
		settles := last || !s.cheap(steps, s.blocks())
		switch gap := q.gap(); {
		case gap <= cheapTolerance, settles && gap <= tolerance:
			return q, nil
		case last || math.IsNaN(gap):
			return q, errOutOfSteps
		}
	}
}

// A quadrature is the rules of some depth at one λ.
type quadrature struct {
	response bidiagonal
	blocks   []bidiagonal // of probes

	y      estimate
	rssGap float64
	probes []estimate
}

// An estimate is the upper rule of one run.
type estimate struct {
	fraction
	gap    float64 // to the lower rule's objective
	square float64 // of the run's start
}

// estimates returns those of each lane.
func (d bidiagonal) estimates(lambda float64) [csr.Width]estimate {
	var all [csr.Width]estimate
	_, gaps := d.bracket(lambda)
	for lane, f := range d.fractions(lambda, radau) {
		all[lane] = estimate{fraction: f, gap: gaps[lane], square: d.beta[0][lane] * d.beta[0][lane]}
	}
	return all
}

func (s *lanczos) quadrature(ctx context.Context, steps int, lambda float64) (quadrature, error) {
	names := make([]blockName, s.blocks())
	for number := range names {
		names[number].number = number
	}
	own := 0 // the response's place among them
	if s.block.responses {
		own = len(names)
		names = append(names, s.block)
	}
	reached, err := s.reach(ctx, steps, names...)
	if err != nil {
		return quadrature{}, err
	}
	estimates := make([][csr.Width]estimate, len(reached))
	parallel.For(len(reached), parallel.Workers(), func(_, k int) {
		estimates[k] = reached[k].estimates(lambda)
	})

	q := quadrature{response: reached[own], blocks: reached[:s.blocks()], y: estimates[own][s.lane]}
	q.rssGap = math.Abs(q.y.r - q.response.fractions(lambda, gauss)[s.lane].r)
	for k := range s.probes {
		number, lane := placeOfProbe(k)
		q.probes = append(q.probes, estimates[number][lane])
	}
	return q, nil
}

// gap returns the widest gap between the rules, as a change in log λ.
func (q quadrature) gap() float64 {
	var probes, value, slope float64
	for _, e := range q.probes {
		probes += e.square * e.gap
		value += e.square * e.g.C0
		slope += e.square * e.objective()[1]
	}
	return max(
		inLogLambda(probes, value, slope),
		inLogLambda(q.y.gap, q.y.g.C0, q.y.objective()[1]),
		inLogLambda(q.rssGap, q.y.r, q.y.rss()[1]),
	)
}

func inLogLambda(gap, value, slope float64) float64 {
	if gap <= fractionRounding*value {
		return 0
	}
	return gap / math.Abs(slope)
}
