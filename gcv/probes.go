package gcv

// How sure λ is, where edf is the mean of m random probes. The minimum is where the
// score's gradient g in log λ is 0, so a small error δg moves it by −H⁻¹δg, for the
// Hessian H. The jackknife (Efron and Stein, 1981) finds the spread of that: leave out
// each probe in turn, score the rest by the criterion itself, and take
//
//	variance = (m − 1)/m · Σ (H⁻¹δg)².

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/gcvselect/gcvselect/internal/seam"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/linsys"
)

// wantedLambdaError is the error under which no more probes are taken.
const wantedLambdaError = 0.02

// addProbes asks for as many probes as the best candidate's error calls for, and
// reports whether the solver has taken more.
func (s *search) addProbes(best candidate) bool {
	const (
		spare      = 1.1  // so that one more search is usually enough
		mostGrowth = 1000 // keeps the count an int
	)
	if best.lambdaError <= wantedLambdaError {
		return false
	}
	excess := best.lambdaError / wantedLambdaError
	growth := min(spare*excess*excess, mostGrowth)
	return s.useProbes(int(growth*float64(len(best.sums.Probes))) + 1)
}

// useProbes is seam.Inside.UseProbes, for every member of a pool.
func (p *Problem) useProbes(count int) (rose bool) {
	for _, member := range p.members {
		rose = member.useProbes(count) || rose
	}
	if p.members == nil && seam.Open(p.system).UseProbes(count) {
		clear(p.known)
		return true
	}
	return rose
}

// lambdaError returns Result.LambdaError. It is +Inf if the score does not curve upward.
func (s *search) lambdaError(best candidate) (float64, error) {
	count := float64(len(best.sums.Probes))
	if count == 0 || best.status != Converged && best.status != NotConverged {
		return 0, nil
	}
	var moving []int
	for k, side := range best.sides {
		if side == interior {
			moving = append(moving, k)
		}
	}
	at, hessian, err := s.curvature(best.sample, moving)
	if errors.Is(err, linsys.ErrPrecision) || err == nil && hessian == nil {
		return math.Inf(1), nil
	}
	if err != nil {
		return 0, err
	}

	squares := make([]float64, len(moving))
	change := mat.NewVecDense(len(moving), nil)
	var shift mat.VecDense
	for probe := range at.sums.Probes {
		rest := s.scoreWithout(at, probe)
		if rest.infinite() {
			return math.Inf(1), nil
		}
		for i, k := range moving {
			change.SetVec(i, rest.grad[k]-at.grad[k])
		}
		_ = hessian.SolveVecTo(&shift, change) // it complains only of the condition, which the result shows
		for i := range squares {
			squares[i] += shift.AtVec(i) * shift.AtVec(i)
		}
	}
	return fewProbes(count) * math.Sqrt((count-1)/count*slices.Max(squares)), nil
}

// fewProbes returns the factor by which Student's 95% interval is wider than the normal one.
func fewProbes(count float64) float64 {
	const quantile = 0.975
	student := distuv.StudentsT{Sigma: 1, Nu: count - 1}
	return student.Quantile(quantile) / distuv.UnitNormal.Quantile(quantile)
}

// curvature returns the point with its gradient, and the factor of its Hessian in the
// moving λ, or nil if that is not positive definite. A criterion that has no exact
// Hessian gets differences of its gradient.
func (s *search) curvature(point sample, moving []int) (at sample, hessian *mat.Cholesky, err error) {
	const step = 0.01 // in log λ; a standard error needs two digits
	if len(moving) == 0 {
		return point, nil, nil
	}
	order := s.exactDerivatives()
	at = point
	if orderOf(point.sums.RSS) < 2 {
		at, err = s.at(point.t, order)
		if err != nil {
			return at, nil, err
		}
	}
	h := mat.NewSymDense(len(moving), nil)
	for i, k := range moving {
		var row []float64
		if order == 2 {
			row = at.hess[k*len(at.grad):]
		} else {
			t := slices.Clone(point.t)
			t[k] += step
			beside, err := s.at(t, order)
			if err != nil {
				return at, nil, err
			}
			row = floats.SubTo(make([]float64, len(t)), beside.grad, at.grad)
			floats.Scale(1/step, row)
		}
		for j, l := range moving {
			h.SetSym(i, j, row[l])
		}
	}
	hessian = new(mat.Cholesky)
	if !hessian.Factorize(h) {
		return at, nil, nil
	}
	return at, hessian, nil
}

// scoreWithout returns the sample as the other probes would have made it.
func (p *Problem) scoreWithout(at sample, probe int) sample {
	if p.members == nil {
		return p.score(at.Lambdas, withoutProbe(at.sums, probe))
	}
	samples := make([]sample, len(p.members))
	for k, member := range p.members {
		samples[k] = member.scoreWithout(at.members[k], probe)
	}
	return sumOfSamples(at.Lambdas, samples)
}

// withoutProbe returns the sums as the other probes would have made them.
func withoutProbe(sums solver.Sums, probe int) solver.Sums {
	count := float64(len(sums.Probes))
	without := func(mean, own solver.Term) solver.Term {
		return plus(plus(mean, 1/(count-1), mean), -1/(count-1), own)
	}
	rdf := without(sums.RDF, sums.Probes[probe].RDF)
	sums.EDF -= rdf.Value() - sums.RDF.Value()
	sums.RDF = rdf
	sums.LogDet = without(sums.LogDet, sums.Probes[probe].LogDet)
	return sums
}

// estimated warns if the solver that estimates was not the caller's own choice.
func (s *search) estimated(at sample, lambdaError float64) []Warning {
	if s.info.ExactRemedy == "" {
		return nil
	}
	effect := fmt.Sprintf("edf a standard error of %.2g", at.sums.EDFError)
	switch {
	case math.IsInf(lambdaError, 1):
		effect = "λ undetermined"
	case lambdaError > 0:
		effect = fmt.Sprintf("λ a standard error of %.2g%%", 100*lambdaError)
	}
	message := fmt.Sprintf("the %s solver has estimated edf from %d random probes, which leaves %s", s.info.Solver, len(at.sums.Probes), effect)
	if len(s.grids) == 1 && s.grids[0].low == excluded && s.grids[0].first().sums.DearerBelow {
		message += fmt.Sprintf("; it did not look under λ = %s, where the score was rising", formatLambdas(s.grids[0].first().Lambdas))
	}
	return warn(WarnEstimated, message+". "+s.info.ExactRemedy)
}
