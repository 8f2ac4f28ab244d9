package linsys

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/kernel"
)

// banded answers for each λ by one run of the Kalman filter over a series. Its
// knots' y are centred, and their weights divided by their mean.
type banded struct {
	*knots
	likelihood    bool
	centre, scale float64 // what was taken from y, and what the weights were divided by
	size          float64 // of y
	about         Info
}

func newBanded(ctx context.Context, p *problem) (*banded, error) {
	k := p.series
	b := &banded{knots: k, likelihood: p.Likelihood, scale: floats.Sum(k.w) / float64(k.used)}
	kernel.Scale(k.w, 1/b.scale)
	b.centre = kernel.Dot(k.y, k.w) / float64(k.used)
	lightest, gap := 1.0, 1.0
	for i, w := range k.w {
		if k.y[i] -= b.centre; w > 0 {
			b.size, lightest = max(b.size, math.Abs(k.y[i])*math.Sqrt(w)), min(lightest, w)
		}
		if k.x != nil && i > 0 {
			gap = min(gap, k.x[i]-k.x[i-1])
		}
	}
	m, power := float64(len(k.y)), float64(2*k.order)
	b.about = Info{Solver: SolverBanded, N: k.n, Free: k.order, ScaleRatio: 1, Cheap: len(k.y)*k.order*k.order <= 20000, Ranges: []Range{{
		Low: b.scale * max(1e-10*lightest*math.Pow(gap/2, power), leastLambda), Centre: b.scale, High: min(b.scale*1e14*math.Pow(m, power), 1e290),
	}}}

	// The score is flat if a polynomial fits.
	limit, err := runFilter[[2]struct{}](ctx, b, math.Inf(1), nil)
	rounding := 16 * epsilon * (b.size*math.Sqrt(m) + math.Abs(b.centre))
	b.about.Flat, b.about.Factorizations = k.within/b.scale+limit.squares[0] <= m*rounding*rounding, 1
	return b, err
}

// leastLambda stands in for 0, in units of the mean weight.
const leastLambda = 1e-100

func (b *banded) info() Info { return b.about }

func (b *banded) evaluate(ctx context.Context, lambdas []float64, order int) (Point, error) {
	run := runFilter[[2]struct{}]
	if order > 0 {
		run = runFilter[[4]struct{}]
	}
	b.about.Factorizations++
	sums, err := run(ctx, b, max(lambdas[0]/b.scale, leastLambda), nil)
	if lambdas[0] == 0 {
		sums = moments{freedom: [4]float64{math.Inf(1)}}
	}
	if b.about.Flat {
		sums.squares = [4]float64{}
	}
	t, m := sums.freedom, sums.squares
	kernel.Scale(m[:], b.scale)
	edf := float64(b.used) - t[1]

	// The state's powers of x are nearly dependent, which costs digits at high orders.
	noise := 2 * epsilon * math.Pow(3, float64(b.order))
	p := Point{
		EDF: edf,
		RDF: scalarTerm(float64(b.n-b.used), [3]float64{t[1], t[1] - t[2], t[1] - 3*t[2] + 2*t[3]}, order, noise),
		RSS: scalarTerm(b.within, [3]float64{m[1], 2 * (m[1] - m[2]), 2 * (2*m[1] - 5*m[2] + 3*m[3])}, order, noise),
	}
	// The state carries y, whose rounding builds up over the knots that the smoother averages.
	drift := noise * b.size * math.Sqrt(b.scale*float64(b.used)/max(edf, 1))
	if p.RSS.Noise += drift * math.Sqrt(m[1]) * t[1] / float64(b.used); b.likelihood {
		p.Objective = scalarTerm(b.within, [3]float64{m[0], m[0] - m[1], m[0] - 3*m[1] + 2*m[2]}, order, noise)
		p.Objective.Noise += drift * math.Sqrt(m[1])
		p.LogDet = scalarTerm(0, [3]float64{t[0] - float64(b.order)*math.Log(diffuse), float64(b.order) - edf, t[1] - t[2]}, order, 0)
		p.LogDet.Noise = noise * float64(b.used) * (4 + math.Abs(math.Log(max(lambdas[0]/b.scale, leastLambda))))
	}
	if p.Error = epsilon * math.Pow(4.5, float64(b.order)); p.RSS.Noise > 0 {
		p.Error += p.RSS.Noise / p.RSS.Value()
	}
	p.Error = min(1, p.Error+noise)
	return p, err
}

func (b *banded) solve(ctx context.Context, lambdas []float64) (Solution, error) {
	g, err := b.fit(ctx, lambdas[0])
	if err != nil {
		return Solution{}, err
	}
	// Smoothing extrapolates back from the last knot, which at high orders costs
	// digits towards the first. So that half comes from the mirrored series.
	if b.order > 6 {
		mirror := *b
		mirror.knots = b.mirrored()
		back, err := mirror.fit(ctx, lambdas[0])
		if b.about.Factorizations++; err != nil {
			return Solution{}, err
		}
		slices.Reverse(back)
		copy(g, back[:len(g)/2])
	}
	floats.AddConst(b.centre, g)
	if b.of != nil {
		g = pick(g, b.of)
	}
	return Solution{Fitted: g}, nil
}

func (b *banded) fit(ctx context.Context, lambda float64) ([]float64, error) {
	trail := make([]float64, len(b.y)*(b.order+1)+b.order)
	b.about.Factorizations++
	_, err := runFilter[[2]struct{}](ctx, b, max(lambda/b.scale, leastLambda), trail)
	return b.smooth(trail), err
}
