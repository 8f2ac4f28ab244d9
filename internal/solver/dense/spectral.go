package dense

import (
	"context"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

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
	method    Method
	reference float64 // what rounding errors in a are relative to
	leverages *leverages
}

func newSpectral(ctx context.Context, s *standard, method Method) (*spectral, error) {
	f := &spectral{standard: s, method: method}
	var err error
	if method == SVD && s.a.Cols > s.a.Rows {
		if _, err = s.narrow(ctx, [][]int{solver.Sequence(0, s.a.Cols)}); err != nil {
			return nil, err
		}
	}
	rows, y := s.a, s.y
	if s.a.Rows > s.a.Cols {
		if err = s.triangulate(ctx); err != nil {
			return nil, err
		}
	}
	if method == SVD && math.Sqrt(s.rest) <= 8*finite.Epsilon*s.ySize {
		s.rest = 0 // or rounding would make a minimum of its own
	}
	switch {
	case s.a.Rows == 0:
		f.ridge = func(float64) []float64 { return make([]float64, s.a.Cols) }
	case method == Gram:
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

func (f *spectral) Info() solver.Info {
	info := f.describe()
	info.Cheap, info.Ranges, info.Factorizations = true, []solver.Range{{Low: 1, Center: 1, High: 1}}, 1
	info.UnevenColumns = f.unevenColumns()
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
		share = min(1, max(f.rest/float64(f.spare())/(kernel.Dot(f.c, f.c)+finite.Smallest*finite.Smallest), finite.Epsilon*finite.Epsilon))
	}
	low := 1e-3 * share * max(f.s2[len(f.s2)-1], finite.Epsilon*finite.Epsilon*f.s2[0])
	info.Ranges[0] = solver.Range{Low: max(low, 1e-300), Center: sum / float64(len(f.s2)), High: sum / solver.CeilingEDF}
	return info
}

func (f *spectral) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	lambda := lambdas[0]
	if lambda == 0 {
		p, _, err := f.leastSquares(ctx)
		return p, err
	}
	traces := solver.SumTraces(f.s2, nil, lambda, f.Likelihood)
	squares := solver.SumSquares(f.s2, f.c, lambda)
	var norm, most float64 // ‖z‖², and the largest b
	for i, s2 := range f.s2 {
		a, b, c2 := s2/(s2+lambda), lambda/(s2+lambda), f.c[i]*f.c[i]
		norm, most = norm+a*c2*(f.reference*f.reference/(s2+lambda)), b
	}
	noise := finite.Epsilon * (2 + math.Sqrt(float64(len(f.s2)))/2)
	p := solver.Sums{EDF: float64(f.free) + traces.EDF, RSS: solver.ScalarTerm(f.rest, squares.RSS, order, noise), RDF: solver.ScalarTerm(float64(f.spare()), traces.RDF, order, noise)}
	p.Objective = solver.ScalarTerm(f.rest, squares.Objective, order, noise)
	if f.Likelihood {
		p.LogDet = solver.ScalarTerm(0, traces.LogDet, order, noise)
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
	if system, p.Error = f.rounding(f.method == Gram, condition, magnitude, p.RSS.Value()); system > solver.MaxRelativeError {
		return p, solver.PrecisionError(lambdas)
	}
	return p, nil
}

func (f *spectral) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if lambdas[0] > 0 {
		return f.expand(f.ridge(lambdas[0])), nil
	}
	_, z, err := f.leastSquares(ctx)
	if err != nil {
		return solver.Solution{}, err
	}
	return f.expand(z), nil
}

// leastSquares gives the limit as λ falls to 0. The columns' units must not
// matter there, as they do to singular values, so it works from a QR factorisation.
func (f *spectral) leastSquares(ctx context.Context) (solver.Sums, []float64, error) {
	tolerances, relative := slices.Clone(f.sizes), 1e-13
	if f.squared {
		relative = gramResolution
	}
	kernel.Scale(tolerances, relative)
	e, err := newEchelon(ctx, f.a.Clone(), f.sizes, tolerances)
	if err != nil {
		return solver.Sums{}, nil, err
	}
	rank, y := len(e.kept), slices.Clone(f.y)
	e.chain.ApplyT(y)
	z := e.solve(y)
	if len(e.skipped) > 0 && rank > 0 { // the shortest of many solutions
		wide, err := newLQ(ctx, &f.Multiplier, e.r)
		if err != nil {
			return solver.Sums{}, nil, err
		}
		w := slices.Clone(y[:rank])
		f.SolveUpperT(wide.upper, asColumn(w))
		z = wide.widen(w)
	}
	rss := solver.Term{Base: f.rest, Change: kernel.Dot(y[rank:], y[rank:])}
	p := solver.Sums{
		EDF: float64(f.free + rank), RSS: rss, RDF: solver.Term{Base: float64(f.spare()), Change: float64(len(f.s2) - rank)},
		Objective: rss, LogDet: solver.Term{Change: math.Inf(1)},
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
