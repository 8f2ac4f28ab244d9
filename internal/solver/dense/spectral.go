package dense

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// With one penalty, the singular value decomposition a = U·diag(s)·Vᵀ gives every
// sum at any λ in time proportional to the number of singular values (Golub, Heath
// and Wahba, 1979). The formulas are in the shared package, beside [solver.SumTraces].

// A spectrum is what is kept of the decomposition.
type spectrum struct {
	s2 []float64     // the squared singular values, falling
	c  kernel.Matrix // Uᵀy, with a column for each response

	// ridge returns the z that minimises ‖y − a·z‖² + λ‖z‖², for a positive λ.
	ridge func(y []float64, lambda float64) []float64
}

var errNoSpectrum = fmt.Errorf("%w: its singular values did not converge", solver.ErrPrecision)

// spectral is the reduction of a problem with one penalty to a spectrum.
type spectral struct {
	*standardForm
	spectrum
	method    Method
	size      float64 // what the rounding errors in the singular values are relative to
	leverages *spectralLeverages

	decomposition                    lazy[decomposition]
	variances, leastSquaresVariances lazy[spectralVariances]
}

func newSpectral(ctx context.Context, m *kernel.Multiplier, s *standardForm, method Method) (*spectral, error) {
	f := &spectral{standardForm: s, method: method}
	if method == SVD && s.a.Cols > s.a.Rows {
		all := ridgeGroup{columns: solver.Sequence(0, s.a.Cols)}
		if err := s.narrow(ctx, m, []ridgeGroup{all}); err != nil {
			return nil, err
		}
	}
	if s.a.Rows > s.a.Cols {
		if err := s.triangulate(ctx, m); err != nil {
			return nil, err
		}
	}
	if method == SVD {
		f.clearRoundedRests()
	}
	y := s.responseColumns()
	if s.LeaveOneOut { // which needs U itself, the coordinates of the unit vectors
		y = beside(y, kernel.Identity(y.Rows))
	}
	if err := f.decompose(ctx, m, y); err != nil {
		return nil, err
	}
	if s.LeaveOneOut {
		var err error
		f.leverages, err = f.newLeverages(ctx, m, y.Slice(0, y.Rows, len(s.responses), y.Cols))
		if err != nil {
			return nil, err
		}
	}
	return f, nil
}

// clearRoundedRests sets to zero each rest that is only rounding, which would
// otherwise give the score a minimum of its own.
func (f *spectral) clearRoundedRests() {
	for k, r := range f.responses {
		if math.Sqrt(r.rest) <= 8*finite.Epsilon*r.size {
			f.responses[k].rest = 0
			clear(r.beyond)
		}
	}
}

// decompose finds the spectrum of a, which is square, or wide if the method is Gram.
// It replaces y by Uᵀy.
func (f *spectral) decompose(ctx context.Context, m *kernel.Multiplier, y kernel.Matrix) (err error) {
	if f.a.Rows == 0 {
		f.ridge = func([]float64, float64) []float64 { return make([]float64, f.a.Cols) }
		return nil
	}
	if f.method == Gram {
		f.spectrum, err = gramSpectrum(ctx, m, f.a, y)
	} else {
		f.spectrum, err = svdSpectrum(ctx, f.a, y)
	}
	if err != nil {
		return err
	}
	f.size = max(math.Sqrt(f.s2[0]), slices.Max(f.sizes))
	return nil
}

// spareRows returns n − edf at λ = 0, if a has full rank.
func (f *spectral) spareRows() int { return f.n - f.free.count - len(f.s2) }

// Response returns the solver for response k.
func (f *spectral) Response(_ context.Context, k int) (solver.Solver, error) {
	r := &f.responses[k]
	if r.err != nil {
		return nil, r.err
	}
	one := &spectralSolver{spectral: f, response: r, c: f.c.Column(k)}
	if f.LeaveOneOut {
		one.e0 = f.leastSquaresResiduals(r, f.leverages.d0)
	}
	return one, nil
}

// A spectralSolver answers for one response.
type spectralSolver struct {
	*spectral
	response *response
	c        []float64 // Uᵀy
	e0       []float64 // the data's residuals at λ = 0, for leave-one-out
}

// Spectrum returns the singular values of a, and y's coordinate along each.
func (f *spectralSolver) Spectrum() (values, coordinates []float64) {
	return squareRoots(f.s2), slices.Clone(f.c)
}

func (f *spectralSolver) Info() solver.Info {
	info := f.describe(f.response)
	info.Cheap = true
	info.Ranges = []solver.Range{f.lambdaRange()}
	info.Factorizations = 1
	info.UnevenColumns = uneven(f.sizes) || f.mixedUneven()
	return info
}

// lambdaRange returns where λ matters. At large λ the penalised part has Σs²/λ
// degrees of freedom. At small λ the least s² is the last to be fitted.
func (f *spectralSolver) lambdaRange() solver.Range {
	const (
		squaredEpsilon = finite.Epsilon * finite.Epsilon
		margin         = 1e-3 // under the lowest minimum that there can be
		lowest         = 1e-300
	)
	var sum float64
	for _, s2 := range f.s2 {
		sum += s2
	}
	if sum == 0 {
		return solver.Range{Low: 1, Center: 1, High: 1}
	}

	// share is the λ/s² under which the score has no minimum. With no rows to spare,
	// the score is then level. With some, it falls as λ rises from 0, until the bias
	// (λ/s²)²c²/rest outweighs the (λ/s²)/spare that it gains in freedom.
	share := 1e-5
	if f.spareRows() > 0 {
		variance := f.response.rest / float64(f.spareRows())
		signal := kernel.Dot(f.c, f.c) + finite.Smallest*finite.Smallest
		share = min(1, max(variance/signal, squaredEpsilon))
	}
	least := max(f.s2[len(f.s2)-1], squaredEpsilon*f.s2[0])
	return solver.Range{
		Low:    max(margin*share*least, lowest),
		Center: sum / float64(len(f.s2)),
		High:   sum / solver.CeilingEDF,
	}
}

func (f *spectralSolver) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	lambda := lambdas[0]
	if lambda == 0 {
		sums, _, err := f.leastSquares(ctx)
		return sums, err
	}
	traces := solver.SumTraces(f.s2, nil, lambda, f.Likelihood)
	squares := solver.SumSquares(f.s2, f.c, lambda)
	summationError := finite.Epsilon * (2 + math.Sqrt(float64(len(f.s2)))/2)
	sums := solver.Sums{
		EDF:       float64(f.free.count) + traces.EDF,
		RSS:       solver.ScalarTerm(f.response.rest, squares.RSS, order, summationError),
		RDF:       solver.ScalarTerm(float64(f.spareRows()), traces.RDF, order, summationError),
		Objective: solver.ScalarTerm(f.response.rest, squares.Objective, order, summationError),
	}
	if f.Likelihood {
		sums.LogDet = solver.ScalarTerm(0, traces.LogDet, order, summationError)
	}

	squared := f.method == Gram
	scales := f.errorScales(lambda)
	magnitude := scales.magnitude
	if f.spareRows() == 0 { // the residual is then a product, not a difference
		magnitude *= lambda / (f.s2[len(f.s2)-1] + lambda)
	}
	sums.Error = f.relativeError(squared, scales.condition, magnitude, sums.RSS.Value())
	enoughDigits := systemError(squared, scales.condition) <= solver.MaxRelativeError
	if enoughDigits && f.LeaveOneOut {
		e, d := f.rowTerms(lambda, order)
		scales.rowGains = f.rowGains(lambda, scales.condition)
		enoughDigits = addPRESS(&sums, e, d, scales)
	}
	if !enoughDigits {
		return sums, solver.PrecisionError(lambdas)
	}
	return sums, nil
}

func (f *spectralSolver) errorScales(lambda float64) errorScales {
	var scales errorScales
	var fitted float64 // (‖a‖·‖z‖)²
	for i, s2 := range f.s2 {
		kept := s2 / (s2 + lambda)
		fitted += kept * (f.c[i] * f.c[i]) * (f.size * f.size / (s2 + lambda))
	}
	if len(f.s2) > 0 {
		scales.condition = f.size / math.Sqrt(f.s2[len(f.s2)-1]+lambda)
	}
	scales.magnitude = f.response.size + math.Sqrt(fitted)
	return scales
}

func (f *spectralSolver) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	if lambdas[0] > 0 {
		return f.solution(f.response, f.ridge(f.response.y, lambdas[0])), nil
	}
	_, z, err := f.leastSquares(ctx)
	if err != nil {
		return solver.Solution{}, err
	}
	return f.solution(f.response, z), nil
}
