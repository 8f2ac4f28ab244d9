package linsys

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// ceilingFreedom is how many degrees of freedom the penalised part has left at the ceiling.
const ceilingFreedom = 1e-4

// A spectrum is what the SVD a = U·diag(s)·Vᵀ says of a standard problem with one penalty.
type spectrum struct {
	s2, c []float64                      // s², falling, and Uᵀy
	ridge func(lambda float64) []float64 // z at a positive λ
	vt    kernel.Matrix                  // Vᵀ, for leave-one-out only
}

// spectral answers for each λ from the spectrum. In t = log λ, with
// aᵢ = sᵢ²/(sᵢ²+λ) and bᵢ = λ/(sᵢ²+λ), so that b′ = ab = −a′:
//
//	n − edf = const + Σb     ′ = Σab        ″ = Σab(a−b)
//	RSS     = rest + Σb²c²   ′ = 2Σab²c²    ″ = 2Σab²(2a−b)c²
//	RSS + λ‖z‖² = rest + Σbc²,   log det = −Σ log b
type spectral struct {
	*standard
	spectrum
	solver    Solver
	reference float64 // what rounding errors in a are relative to
	leverages *leverages
}

func newSpectral(ctx context.Context, s *standard, solver Solver) (*spectral, error) {
	f := &spectral{standard: s, solver: solver}
	var err error
	if solver == SolverSVD && s.a.Cols > s.a.Rows {
		if _, err = s.narrow(ctx, [][]int{sequence(0, s.a.Cols)}); err != nil {
			return nil, err
		}
	}
	rows, y := s.a, s.y
	if s.a.Rows > s.a.Cols {
		if err = s.triangulate(ctx); err != nil {
			return nil, err
		}
	}
	if solver == SolverSVD && math.Sqrt(s.rest) <= 8*epsilon*s.ySize {
		s.rest = 0 // or rounding would make a minimum of its own
	}
	switch {
	case s.a.Rows == 0:
		f.ridge = func(float64) []float64 { return make([]float64, s.a.Cols) }
	case solver == SolverGram:
		f.spectrum, err = gramSpectrum(ctx, &s.Multiplier, s.a, s.y)
	default:
		f.spectrum, err = svdSpectrum(ctx, s.a, s.y, s.LeaveOneOut)
	}
	if err != nil {
		return nil, err
	}
	if len(f.s2) > 0 {
		f.reference = max(math.Sqrt(f.s2[0]), slices.Max(s.sizes))
	}
	if s.LeaveOneOut {
		f.leverages, err = f.newLeverages(rows, y)
	}
	return f, err
}

// spare is n − edf at λ = 0, if a has full rank.
func (f *spectral) spare() int { return f.n - f.free - len(f.s2) }

func (f *spectral) info() Info {
	info := f.describe(f.solver)
	info.Cheap, info.Ranges, info.Factorizations = true, []Range{{1, 1, 1}}, 1
	var sum float64
	for _, s2 := range f.s2 {
		sum += s2
	}
	if sum == 0 {
		return info
	}
	// Where rows are to spare, the score falls as λ rises from 0, until the bias
	// (λ/s²)²c²/rest outweighs the (λ/s²)/spare that it gains in freedom.
	share := 1e-5
	if f.spare() > 0 {
		share = min(1, max(f.rest/float64(f.spare())/(kernel.Dot(f.c, f.c)+smallestValue*smallestValue), epsilon*epsilon))
	}
	low := 1e-3 * share * max(f.s2[len(f.s2)-1], epsilon*epsilon*f.s2[0])
	info.Ranges[0] = Range{Low: max(low, 1e-300), Center: sum / float64(len(f.s2)), High: sum / ceilingFreedom}
	return info
}

func (f *spectral) evaluate(ctx context.Context, lambdas []float64, order int) (Point, error) {
	lambda := lambdas[0]
	if lambda == 0 {
		p, _, err := f.leastSquares(ctx)
		return p, err
	}
	var rdf, rss, objective, logDet [3]float64
	var edf, norm, most float64 // ‖z‖², and the largest b
	for i, s2 := range f.s2 {
		a, b, c2 := s2/(s2+lambda), lambda/(s2+lambda), f.c[i]*f.c[i]
		edf, norm, most = edf+a, norm+a*c2*(f.reference*f.reference/(s2+lambda)), b
		rdf = [3]float64{rdf[0] + b, rdf[1] + a*b, rdf[2] + a*b*(a-b)}
		rss = [3]float64{rss[0] + b*b*c2, rss[1] + 2*a*b*b*c2, rss[2] + 2*a*b*b*(2*a-b)*c2}
		if f.Likelihood {
			objective = [3]float64{objective[0] + b*c2, objective[1] + a*b*c2, objective[2] + a*b*(a-b)*c2}
			logDet = [3]float64{logDet[0] + math.Log1p(s2/lambda), logDet[1] - a, logDet[2] + a*b}
		}
	}
	noise := epsilon * (2 + math.Sqrt(float64(len(f.s2)))/2)
	p := Point{EDF: float64(f.free) + edf, RSS: scalarTerm(f.rest, rss, order, noise), RDF: scalarTerm(float64(f.spare()), rdf, order, noise)}
	if f.Likelihood {
		p.Objective, p.LogDet = scalarTerm(f.rest, objective, order, noise), scalarTerm(0, logDet, order, noise)
	}
	if f.leverages != nil {
		p.PRESS = f.leverages.press(f.spectrum, lambda, order)
	}

	var condition, system float64
	if len(f.s2) > 0 {
		condition = f.reference / math.Sqrt(f.s2[len(f.s2)-1]+lambda)
	}
	magnitude := f.ySize + math.Sqrt(norm)
	if f.spare() == 0 { // the residual is then a product, not a difference
		magnitude *= most
	}
	if system, p.Error = f.rounding(f.solver == SolverGram, condition, magnitude, p.RSS.Value()); system > hopeless {
		return p, precisionError(lambdas)
	}
	return p, nil
}

func (f *spectral) solve(ctx context.Context, lambdas []float64) (Solution, error) {
	if lambdas[0] > 0 {
		return f.expand(f.ridge(lambdas[0])), nil
	}
	_, z, err := f.leastSquares(ctx)
	if err != nil {
		return Solution{}, err
	}
	return f.expand(z), nil
}

// leastSquares gives the limit as λ falls to 0. The columns' units must not
// matter there, as they do to singular values, so it works from a QR factorisation.
func (f *spectral) leastSquares(ctx context.Context) (Point, []float64, error) {
	tolerances, relative := slices.Clone(f.sizes), 1e-13
	if f.squared {
		relative = gramResolution
	}
	kernel.Scale(tolerances, relative)
	e, err := newEchelon(ctx, f.a.Clone(), f.sizes, tolerances)
	if err != nil {
		return Point{}, nil, err
	}
	rank, y := len(e.kept), slices.Clone(f.y)
	e.chain.ApplyT(y)
	z := e.solve(y)
	if len(e.skipped) > 0 && rank > 0 { // the shortest of many solutions
		wide, err := newLQ(ctx, &f.Multiplier, e.r)
		if err != nil {
			return Point{}, nil, err
		}
		w := slices.Clone(y[:rank])
		f.SolveUpperT(wide.upper, asColumn(w))
		z = wide.widen(w)
	}
	rss := Term{Base: f.rest, Change: kernel.Dot(y[rank:], y[rank:])}
	p := Point{
		EDF: float64(f.free + rank), RSS: rss, RDF: Term{Base: float64(f.spare()), Change: float64(len(f.s2) - rank)},
		Objective: rss, LogDet: Term{Change: math.Inf(1)},
	}
	if f.leverages != nil {
		p.PRESS = f.leverages.press(f.spectrum, 0, 0)
	}
	magnitude := f.ySize + combinedSize(z, f.sizes)
	if p.RDF.Value() == 0 {
		magnitude = 0
	}
	if _, p.Error = f.rounding(f.squared, 1/e.margin, magnitude, rss.Value()); f.squared && len(e.skipped) > 0 {
		p.Error = 1 // squares cannot tell a dependent column from one that nearly is
	}
	return p, z, nil
}

// hopeless is the relative error past which a solver refuses a λ.
const hopeless = 0.03

func precisionError(lambdas []float64) error {
	if len(lambdas) == 1 {
		return fmt.Errorf("%w at λ = %g", ErrPrecision, lambdas[0])
	}
	return fmt.Errorf("%w at λ = %g", ErrPrecision, lambdas)
}
