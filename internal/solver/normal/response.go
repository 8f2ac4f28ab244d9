package normal

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// A Response is one y of the normal equations.
type Response struct {
	// Y is weighted, and centred if the design has an intercept.
	Y []float64

	// Flat says that the residuals do not depend on λ.
	Flat bool

	// Err is what is wrong with this response alone. If it is set, nothing else is.
	Err error

	design *Design
	mean   float64 // what centring took
	norm   float64 // of Y before that
}

// Responses returns each of the problem's responses. It must be called once, and
// before the method is asked for another inverse, since it goes on with Setup's.
func (e *Equations) Responses(ctx context.Context) ([]*Response, error) {
	responses := make([]*Response, len(e.rows.ys))
	for k := range responses {
		responses[k] = e.newResponse(k)
	}
	return responses, e.findFlat(ctx, responses)
}

func (e *Equations) newResponse(k int) *Response {
	if err := e.rows.faults[k]; err != nil {
		return &Response{Err: err}
	}
	y := e.rows.ys[k]
	r := &Response{Y: y, design: e.X, norm: kernel.Norm(y)}
	if e.X.HasIntercept() {
		r.mean = kernel.Dot(y, e.rows.roots) / e.rows.weight
		kernel.Axpy(y, -r.mean, e.rows.roots)
	}
	return r
}

// isRounding reports whether a residual is no more than y's own rounding.
func (r *Response) isRounding(residual []float64) bool {
	const share = 1e-13 // a few hundred roundings
	return kernel.Norm(residual) <= share*r.norm
}

// findFlat marks the responses that are fitted exactly however large λ is, and all
// of them if no λ changes the fit.
func (e *Equations) findFlat(ctx context.Context, responses []*Response) error {
	const farAbove = 1e6 // times the centre: a fit that is exact there too owes nothing to a small λ

	lambdaMatters := slices.ContainsFunc(e.Info.Ranges, func(r solver.Range) bool { return r.Low < r.High })
	var undecided []*Response
	for _, r := range responses {
		if r.Err != nil {
			continue
		}
		r.Flat = !lambdaMatters || r.isRounding(r.Y)
		if !r.Flat && !e.RidgeOnAll() {
			undecided = append(undecided, r)
		}
	}
	if len(undecided) == 0 {
		return nil
	}

	exact, err := e.At(e.Centre(1)).With(e.atCentre).fittedExactly(ctx, undecided)
	if err != nil || len(exact) == 0 {
		return IgnorePrecision(err)
	}
	stiff, err := e.At(e.Centre(farAbove)).System(ctx)
	if err != nil {
		return IgnorePrecision(err)
	}
	exact, err = stiff.fittedExactly(ctx, exact)
	for _, r := range exact {
		r.Flat = true
	}
	return IgnorePrecision(err)
}

// fittedExactly returns those of the responses that this λ leaves no residual.
func (s System) fittedExactly(ctx context.Context, responses []*Response) ([]*Response, error) {
	var exact []*Response
	for _, r := range responses {
		fit, err := s.Fit(ctx, r.Y, nil, 0)
		if err != nil {
			return nil, err
		}
		if r.isRounding(fit.Residual) {
			exact = append(exact, r)
		}
	}
	return exact, nil
}

// IgnorePrecision returns nil for solver.ErrPrecision, and any other error as it
// is. It serves work that can be done without where the digits run out.
func IgnorePrecision(err error) error {
	if errors.Is(err, solver.ErrPrecision) {
		return nil
	}
	return err
}

// Solution returns the design's coefficients in the data's units.
func (r *Response) Solution(beta []float64) solver.Solution {
	last := len(r.design.Scale)
	coefficients := slices.Clone(beta[:last])
	floats.Mul(coefficients, r.design.Scale)
	return solver.Solution{
		Intercept:    beta[last] + r.mean - kernel.Dot(beta[:last], r.design.Centres),
		Coefficients: coefficients,
	}
}

// Judge sets the sums' Error from the rounding in RSS and RDF, and refuses the λ
// if too few digits are left. λ = 0 is never refused, since it was asked for by name.
func (r *Response) Judge(sums *solver.Sums, lambdas []float64) error {
	const onlyRounding = 1e-20 // of ‖y‖², in a flat response's RSS
	if r.Flat && sums.RSS.Value() <= onlyRounding*kernel.Dot(r.Y, r.Y) {
		sums.RSS.Change = 0
		sums.RSS.Noise = 0
	}
	if sums.RDF.Noise > 0 {
		sums.Error = sums.RDF.Noise / math.Abs(sums.RDF.Value())
	}
	if sums.RSS.Noise > 0 && sums.RDF.Value() != 0 {
		sums.Error += sums.RSS.Noise / sums.RSS.Value()
	}
	if !(sums.Error <= solver.MaxRelativeError) && slices.Max(lambdas) > 0 {
		return solver.PrecisionError(lambdas)
	}
	sums.Error = min(1, sums.Error)
	return nil
}
