package krylov

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// runs is the reduction for Lanczos: the runs from the responses and the probes,
// each started when it is first needed and taken as far as any response asks.
//
// The first block holds the first response and then seven probes, which is all that
// a large problem needs. The other probes follow in blocks of their own, and so do
// the other responses.
type runs struct {
	*shared
	form     *standardForm
	vanishes bool // K is 0 but for rounding: the free directions span the penalised columns

	// These are guarded by turn.
	started map[blockName]*run
	basis   [][]float64 // of the first response's run, while it is small enough to keep
	failure error       // after which no run can go on
}

// A blockName says which block is meant. The first has number 0 and is not of responses.
type blockName struct {
	responses bool
	number    int
}

// placeOfResponse returns the block and the lane of response k.
func placeOfResponse(k int) (blockName, int) {
	if k == 0 {
		return blockName{}, 0
	}
	return blockName{responses: true, number: (k - 1) / csr.Width}, (k - 1) % csr.Width
}

// placeOfProbe returns the block's number and the lane of probe k.
func placeOfProbe(k int) (number, lane int) { return (k + 1) / csr.Width, (k + 1) % csr.Width }

// newRuns returns errNoLanczos if conjugate gradients would serve better.
func newRuns(ctx context.Context, s *shared) (*runs, error) {
	e := s.equations
	form, err := newStandardForm(ctx, e, s.method)
	if err != nil {
		return nil, err
	}
	if e.Info.N <= len(form.q) {
		return nil, solver.TooFewRows(e.Info.N, len(form.q))
	}
	first := firstSample(e)
	const vectorsPerRun = 4
	blocks := float64(first.blocks()) + float64(len(s.responses)/csr.Width)
	bytes := blocks * vectorsPerRun * bytesPerBlockRow * float64(max(e.Info.N, e.Cols))
	if err := e.Memory.Afford("a Lanczos run for each probe and response", bytes); err != nil {
		return nil, err
	}
	r := &runs{shared: s, form: form, started: map[blockName]*run{}}
	r.vanishes, err = r.isRounding(ctx)
	if err == nil && r.hasFallback() {
		err = r.tryCentre(ctx)
	}
	return r, err
}

// centre returns the λ at which data and penalty are of a size.
func (r *runs) centre() float64 { return r.equations.Info.Ranges[0].Center }

// isRounding reports whether K is no more than X's rounding. A probe's α₀² is about K's mean eigenvalue.
func (r *runs) isRounding(ctx context.Context) (bool, error) {
	const share = 1e-14
	d, err := r.reach(ctx, 1, blockName{})
	if err != nil {
		return false, err
	}
	probes := d[0].alpha[0][1:]
	return slices.Max(probes) <= share*math.Sqrt(r.centre()), nil
}

func (r *runs) hasFallback() bool { return preconditionerHelps(r.equations.Problem, r.equations.Info) }

// stepsAtCentre returns the most steps that a run may need at the centre, and still beat
// conjugate gradients. A search takes it several times as far; they make some fifty solves
// and twenty factors.
func (r *runs) stepsAtCentre() int {
	const forFactors, perStepOfSolve, usualSolve = 200, 15, 100
	solve := cmp.Or(r.method.longestSolve.Load(), usualSolve) // setting up may have shown it
	return min(forFactors+perStepOfSolve*int(solve), maxStepsWithFallback/2)
}

// tryCentre returns errNoLanczos if the first probe is slow to converge there.
func (r *runs) tryCentre(ctx context.Context) error {
	const leastPerRoot = 0.3 // steps, over the root of the condition number; 0.7 to 2 is usual
	centre := r.centre()
	limit := r.stepsAtCentre()
	_, lane := placeOfProbe(0)
	for steps := deeper(0); steps <= limit; steps = deeper(steps) {
		d, err := r.reach(ctx, steps, blockName{})
		if err != nil {
			return err
		}
		e := d[0].estimates(centre)[lane]
		if e.gap <= searchTolerance*e.objective()[1] {
			return nil
		}
		hopeless := leastPerRoot*math.Sqrt(d[0].top(lane)/centre) > float64(limit)
		if hopeless && steps > limit/10 { // by when a few large eigenvalues would have been dealt with
			break
		}
	}
	return errNoLanczos
}

// deeper returns the number of steps at which to look again. Looking costs a pass
// over all the coefficients, so the steps grow by a share.
func deeper(steps int) int { return steps + max(4, steps/16) }

// start returns the vectors that a block's run starts from.
func (r *runs) start(name blockName) csr.Block {
	n := r.equations.Info.N
	b := make(csr.Block, n)
	for k, response := range r.responses {
		block, lane := placeOfResponse(k)
		if block == name && response.Err == nil {
			b.SetLane(lane, response.Y)
		}
	}
	for lane := range csr.Width {
		probe := csr.Width*name.number + lane - 1
		if !name.responses && probe >= 0 {
			b.SetLane(lane, normal.Signs(n, r.equations.Seed, uint64(probe)))
		}
	}
	return b
}

// reach takes the blocks' runs to the given step, and returns their coefficients so far.
func (r *runs) reach(ctx context.Context, steps int, names ...blockName) ([]bidiagonal, error) {
	r.turn.Lock()
	defer r.turn.Unlock()
	if r.failure != nil {
		return nil, r.failure
	}
	for _, name := range names {
		if r.started[name] == nil {
			r.started[name] = newRun(r.form, r.start(name))
		}
	}
	failures := make([]error, len(names))
	parallel.For(len(names), r.workers(), func(_, k int) {
		failures[k] = r.extend(ctx, names[k], steps)
	})
	coefficients := make([]bidiagonal, len(names))
	for k, name := range names {
		if errors.Is(failures[k], errNotFinite) {
			r.failure = failures[k]
		}
		if failures[k] != nil {
			return nil, failures[k]
		}
		coefficients[k] = r.started[name].upTo(steps)
	}
	return coefficients, nil
}

// workers returns how many blocks may be run at once.
func (r *runs) workers() int {
	if r.equations.MatrixFree() {
		return 1
	}
	return parallel.Workers()
}

func (r *runs) extend(ctx context.Context, name blockName, steps int) error {
	run := r.started[name]
	for run.steps() < steps {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := run.step(); err != nil {
			return err
		}
		if name == (blockName{}) {
			r.keepDirection(run)
		}
		r.method.steps.step()
	}
	return nil
}
