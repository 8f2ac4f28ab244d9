// Package krylov is the iterative solver. It needs only products with X and the
// penalties, and estimates the traces from random probes.
//
//	krylov.go     the solver
//	conjugate.go  conjugate gradients
package krylov

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// Reduce sets up the normal equations.
func Reduce(ctx context.Context, p *solver.Problem) (solver.Reduction, error) {
	if p.Likelihood {
		return nil, errors.New("criterion reml needs a determinant that only solver svd gives for a matrix-free problem or for penalties that share columns")
	}
	equations, err := normal.Setup(ctx, p, conjugate{})
	if err != nil {
		return nil, err
	}
	responses, err := equations.Responses(ctx)
	return &reduction{equations: equations, responses: responses}, err
}

type reduction struct {
	equations *normal.Equations
	responses []*normal.Response
}

func (r *reduction) Response(_ context.Context, k int) (solver.Solver, error) {
	return &iterative{equations: r.equations, response: r.responses[k]}, r.responses[k].Err
}

// iterative solves the normal equations anew at each λ, for y and for each probe.
type iterative struct {
	equations *normal.Equations
	response  *normal.Response

	lastLambdas, lastBeta []float64 // of the last evaluation, for Solve
}

func (s *iterative) Info() solver.Info {
	info := s.equations.Info
	info.Free = 0 // an estimate may fall below the true number
	info.Estimated = true
	info.Flat = s.response.Flat
	return info
}

func (s *iterative) system(lambdas []float64) normal.System {
	m := s.equations.At(lambdas)
	return m.With(inverse{m})
}

func (s *iterative) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	system := s.system(lambdas)
	fit, err := system.Fit(ctx, s.response.Y, nil, order)
	if err != nil {
		return solver.Sums{}, err
	}
	sums, err := system.Estimate(ctx, order)
	if err != nil {
		return sums, err
	}
	sums.RSS = fit.RSS
	sums.Objective = fit.Objective
	if err := s.response.Judge(&sums, lambdas); err != nil {
		return sums, err
	}
	s.lastLambdas = slices.Clone(lambdas)
	s.lastBeta = fit.Beta
	return sums, nil
}

func (s *iterative) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if slices.Equal(lambdas, s.lastLambdas) {
		return s.response.Solution(s.lastBeta), nil
	}
	fit, err := s.system(lambdas).Fit(ctx, s.response.Y, nil, 0)
	if err != nil {
		return solver.Solution{}, err
	}
	return s.response.Solution(fit.Beta), nil
}
