package krylov

// The penalised part of the fit is a combination of a run's vectors v, as in LSQR
// (Paige and Saunders, 1982). The free part then fits what is left: it is Z·Qᵀ(y − X·β).

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Bounds on the relative error of the coefficients, in the penalty's norm. The first
// is for any problem, and the second for one whose steps are cheap.
const (
	solutionTolerance      = 1e-5
	cheapSolutionTolerance = 1e-12
)

func (s *lanczos) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	lambda := s.positive(lambdas[0])
	d, err := s.runForSolution(ctx, lambda)
	if err != nil {
		return solver.Solution{}, s.explain(err, lambdas)
	}
	s.turn.Lock()
	defer s.turn.Unlock()
	beta, err := s.combine(ctx, d.coordinates(lambda, s.lane), d)
	if err != nil {
		return solver.Solution{}, err
	}
	if len(s.form.q) > 0 {
		residual := s.form.times(beta)
		kernel.Affine(residual, -1, residual, s.response.Y)
		for k, part := range orthogonalize(residual, s.form.q) {
			kernel.Axpy(beta, part, s.form.z[k])
		}
	}
	return s.response.Solution(beta), nil
}

// runForSolution takes the response's run on until its fit is accurate. For an error
// δ in β, λ·δᵀPδ is at most the gap between the two rules; and λ·βᵀPβ is λ times
// the squared length of the coordinates.
func (s *lanczos) runForSolution(ctx context.Context, lambda float64) (bidiagonal, error) {
	for steps := deeper(0); ; steps = deeper(steps) {
		reached, err := s.reach(ctx, steps, s.block)
		if err != nil {
			return bidiagonal{}, err
		}
		d := reached[0]
		_, gaps := d.bracket(lambda)
		bound := d.beta[0][s.lane] * math.Sqrt(gaps[s.lane]/lambda)
		size := kernel.Norm(d.coordinates(lambda, s.lane))
		last := deeper(steps) > s.maxSteps()
		settles := last || !s.cheap(steps, 1)
		switch {
		case bound <= cheapSolutionTolerance*size, settles && bound <= solutionTolerance*size:
			return d, nil
		case last:
			return d, errOutOfSteps
		}
	}
}

// keepDirection adds the last step's vector to the basis, unless that would outgrow
// both X and what any machine can spare. Keeping it saves making the run twice.
func (r *runs) keepDirection(first *run) {
	const alwaysSpare = 128 << 20
	matrix := bytesPerPackedEntry * float64(len(r.equations.X.Explicit.Index))
	allowed := min(max(matrix, alwaysSpare), float64(r.equations.Memory)/4)
	if 8*float64(first.steps())*float64(r.form.x.cols) <= allowed {
		r.basis = append(r.basis, first.lastDirection(0))
	}
}

// combine returns Σ xₖvₖ. If the vectors were not kept it makes the run again, which
// gives the same ones to the last bit.
func (s *lanczos) combine(ctx context.Context, x []float64, d bidiagonal) ([]float64, error) {
	kept := s.block == (blockName{}) && len(x) <= len(s.basis)
	var again *run
	if !kept {
		again = newRun(s.form, s.startAlone())
	}
	beta := make([]float64, s.form.x.cols)
	for k := range x {
		alpha := d.alpha[k][s.lane]
		if alpha == 0 { // the run has ended
			break
		}
		if kept {
			kernel.Axpy(beta, x[k]/alpha, s.basis[k])
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if err := again.step(); err != nil {
			return nil, err
		}
		s.method.steps.step()
		kernel.Axpy(beta, x[k]/alpha, again.lastDirection(0))
	}
	return beta, nil
}

// startAlone returns a block with only the response in it.
func (s *lanczos) startAlone() csr.Block { return blockOf(s.form.x.rows, s.response.Y) }
