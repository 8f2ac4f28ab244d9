package gcv

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/linsys"
)

// FitResponses fits each response of data that has several, from one pass over
// the rows and one reduction. The searches run on all cores. Unless
// Settings.SharedLambda is set, each result is that of its response alone.
//
// A response that cannot be fitted gets the status [Failed], and costs the others
// nothing. If any has failed or not converged, the results come with an error that
// wraps [ErrNotConverged]. If all have failed, there is only the first one's error.
func FitResponses(ctx context.Context, data linsys.Data, s *Settings) ([]*Result, error) {
	settings, err := s.withDefaults()
	if err != nil {
		return nil, err
	}
	if settings.AutoAR1 {
		return nil, errors.New("correlated noise is for a series only; gcv.FitSeries takes Settings.AutoAR1")
	}
	clock := startClock()
	reduction, err := linsys.Reduce(ctx, data, settings.system())
	if err != nil {
		return nil, err
	}
	seconds := clock()
	return fitEach(ctx, settings, reduction.Responses(), func(k int, own Settings) (*Problem, error) {
		system, err := reduction.System(ctx, k)
		if err != nil {
			return nil, err
		}
		return newProblem(own, system, seconds), nil
	})
}

// FitSeries is [FitResponses] for several series, each with its own x and gaps.
func FitSeries(ctx context.Context, series []linsys.Series, s *Settings) ([]*Result, error) {
	settings, err := s.withDefaults()
	if err != nil {
		return nil, err
	}
	if len(series) == 0 {
		return nil, errors.New("there are no series")
	}
	return fitEach(ctx, settings, len(series), func(k int, own Settings) (*Problem, error) {
		return New(ctx, series[k], &own)
	})
}

// An opener returns the problem of response k, with the given settings.
type opener func(k int, own Settings) (*Problem, error)

// An outcome is what Problem.Fit returns.
type outcome struct {
	result *Result
	err    error
}

// fitEach fits so many responses, each at its own λ or all at one.
func fitEach(ctx context.Context, settings Settings, count int, open opener) ([]*Result, error) {
	settings.Progress = countingAll(settings.Progress)
	var outcomes []outcome
	if settings.SharedLambda && len(settings.Lambdas) == 0 {
		outcomes = fitShared(ctx, settings, count, open)
	} else {
		outcomes = make([]outcome, count)
		parallel.For(count, parallel.Workers(), func(_, k int) {
			p, err := open(k, settings)
			if err != nil {
				outcomes[k].err = err
				return
			}
			outcomes[k].result, outcomes[k].err = p.Fit(ctx)
		})
	}
	if !slices.ContainsFunc(outcomes, func(o outcome) bool { return o.result != nil }) {
		return nil, outcomes[0].err
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	return collect(outcomes, settings)
}

// countingAll returns a Settings.Progress for searches that run at once. It calls
// progress from one goroutine at a time, with the evaluations of them all.
func countingAll(progress func(evaluations int)) func(int) {
	if progress == nil {
		return nil
	}
	var mu sync.Mutex
	total := 0
	return func(int) {
		mu.Lock()
		defer mu.Unlock()
		total++
		progress(total)
	}
}

// collect puts a failed result in the place of each response that has none.
func collect(outcomes []outcome, settings Settings) ([]*Result, error) {
	results := make([]*Result, len(outcomes))
	unfinished := 0
	for k, o := range outcomes {
		results[k] = cmp.Or(o.result, failedResult(o.err, settings))
		if o.err != nil {
			unfinished++
		}
	}
	if unfinished > 0 {
		return results, fmt.Errorf("%w for %d of %d responses", ErrNotConverged, unfinished, len(results))
	}
	return results, nil
}

func failedResult(cause error, settings Settings) *Result {
	unknown := math.NaN()
	return &Result{
		Lambda:    unknown,
		Lambdas:   slices.Repeat([]float64{unknown}, max(1, len(settings.Penalties))),
		Criterion: settings.Criterion,
		Score:     unknown,
		EDF:       unknown,
		RSS:       unknown,
		Sigma2:    unknown,
		Intercept: unknown,
		AR1:       unknown,
		Status:    Failed,
		Warnings:  warn(WarnFailed, fmt.Sprint("there is no fit: ", cause)),
	}
}
