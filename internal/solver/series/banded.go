package series

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// banded answers for each λ by one run of the Kalman filter over a series. Its
// knots' y are centred, and their weights divided by their mean.
type banded struct {
	*Knots
	likelihood    bool
	centre, scale float64 // what was taken from y, and what the weights were divided by
	size          float64 // of y
	about         solver.Info

	// The state's powers of x are nearly dependent at high orders and on clustered x.
	// The series in reverse then rounds differently, which shows how much is lost.
	mirror *banded
}

// Reduce prepares the filter. It overwrites k.
func Reduce(ctx context.Context, p *solver.Problem, k *Knots) (solver.Reduction, error) {
	b := &banded{Knots: k, likelihood: p.Likelihood, scale: floats.Sum(k.w) / float64(k.used)}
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
	b.about = solver.Info{N: k.n, Free: k.order, ScaleRatio: 1, Cheap: len(k.y)*k.order*k.order <= 20000, Ranges: []solver.Range{{
		Low: b.scale * max(1e-10*lightest*math.Pow(gap/2, power), leastLambda), Center: b.scale, High: min(b.scale*1e14*math.Pow(m, power), 1e290),
	}}}

	if k.order > 6 || k.order > 2 && k.x != nil {
		mirror := *b
		mirror.Knots = k.mirrored()
		b.mirror = &mirror
	}

	// The score is flat if a polynomial fits.
	limit, spread, err := b.run(ctx, math.Inf(1), 0)
	rounding := 16 * finite.Epsilon * (b.size*math.Sqrt(m) + math.Abs(b.centre))
	b.about.Flat = k.within/b.scale+math.Abs(limit.squares[0])+spread.squares[0] <= m*rounding*rounding
	return solver.Only{Solver: b}, err
}

// leastLambda stands in for 0, in units of the mean weight.
const leastLambda = 1e-100

func (b *banded) Info() solver.Info { return b.about }

// both does the work for the series and for its mirror image, if it has one.
func (b *banded) both(work func(side int, series *banded) error) error {
	sides, failures := []*banded{b}, [2]error{}
	if b.mirror != nil {
		sides = append(sides, b.mirror)
	}
	b.about.Factorizations += len(sides)
	parallel.For(len(sides), parallel.Workers(), func(_, side int) { failures[side] = work(side, sides[side]) })
	return cmp.Or(failures[:]...)
}

// run returns the filter's sums, and how far the mirror's are from them.
func (b *banded) run(ctx context.Context, lambda float64, order int) (sums, spread moments, err error) {
	filter := runFilter[[2]struct{}]
	if order > 0 {
		filter = runFilter[[4]struct{}]
	}
	var found [2]moments
	err = b.both(func(side int, series *banded) (err error) {
		found[side], err = filter(ctx, series, max(lambda/b.scale, leastLambda), nil)
		return err
	})
	for k := 0; k < 2 && b.mirror != nil; k++ {
		spread.freedom[k], spread.squares[k] = math.Abs(found[0].freedom[k]-found[1].freedom[k]), math.Abs(found[0].squares[k]-found[1].squares[k])
	}
	return found[0], spread, err
}

func (b *banded) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	sums, spread, err := b.run(ctx, lambdas[0], order)
	if err != nil {
		return solver.Sums{}, err
	}
	if lambdas[0] == 0 {
		sums, spread = moments{freedom: [4]float64{math.Inf(1)}}, moments{}
	}
	if b.about.Flat {
		sums.squares, spread.squares = [4]float64{}, [4]float64{}
	}
	t, m := sums.freedom, sums.squares
	kernel.Scale(m[:], b.scale)
	edf := float64(b.used) - t[1]

	noise := 2 * finite.Epsilon * math.Pow(3, float64(b.order))
	p := solver.Sums{
		EDF: edf,
		RDF: solver.ScalarTerm(float64(b.n-b.used), [3]float64{t[1], t[1] - t[2], t[1] - 3*t[2] + 2*t[3]}, order, noise),
		RSS: solver.ScalarTerm(b.within, [3]float64{m[1], 2 * (m[1] - m[2]), 2 * (2*m[1] - 5*m[2] + 3*m[3])}, order, noise),
	}
	// The state carries y, whose rounding builds up over the knots that the smoother averages.
	drift := noise * b.size * math.Sqrt(b.scale*float64(b.used)/max(edf, 1))
	p.RSS.Noise += drift * math.Sqrt(m[1]) * t[1] / float64(b.used)
	p.RSS.Noise += 2 * b.scale * spread.squares[1]
	p.RDF.Noise += 2 * spread.freedom[1]
	p.Objective = solver.ScalarTerm(b.within, [3]float64{m[0], m[0] - m[1], m[0] - 3*m[1] + 2*m[2]}, order, noise)
	p.Objective.Noise += drift * math.Sqrt(m[1])
	p.Objective.Noise += 2 * b.scale * spread.squares[0]
	if b.likelihood {
		p.LogDet = solver.ScalarTerm(0, [3]float64{t[0] - float64(b.order)*math.Log(diffuse), float64(b.order) - edf, t[1] - t[2]}, order, 0)
		p.LogDet.Noise = noise * float64(b.used) * (4 + math.Abs(math.Log(max(lambdas[0]/b.scale, leastLambda))))
		p.LogDet.Noise += 2 * spread.freedom[1]
	}
	if !(2*spread.freedom[1] <= solver.MaxRelativeError*min(1, t[1]) && 2*b.scale*spread.squares[1] <= solver.MaxRelativeError*p.RSS.Value()) {
		return p, b.lost(lambdas)
	}
	p.Error = finite.Epsilon * math.Pow(4.5, float64(b.order)) // the fit's
	for _, term := range []solver.Term{p.RSS, p.RDF} {
		if term.Noise > 0 {
			p.Error = min(1, p.Error+term.Noise/term.Value())
		}
	}
	return p, nil
}

func (b *banded) lost(lambdas []float64) error {
	return fmt.Errorf("%w: lower the order, or round x that are nearly tied", solver.PrecisionError(lambdas))
}

func (b *banded) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	var fits [2][]float64
	var sums [2]moments
	err := b.both(func(side int, series *banded) (err error) {
		trail := make([]float64, len(b.y)*(b.order+1)+b.order)
		sums[side], err = runFilter[[2]struct{}](ctx, series, max(lambdas[0]/b.scale, leastLambda), trail)
		fits[side] = series.smooth(trail)
		return err
	})
	if err != nil {
		return solver.Solution{}, err
	}

	// Smoothing extrapolates back from the last knot, and loses digits as it goes.
	// So the fits are joined where they agree best, and must agree there.
	g := fits[0]
	if back := fits[1]; back != nil {
		slices.Reverse(back)
		join, gap := closest(g, back, b.order)
		if copy(g, back[:join]); !(gap <= 1e-3*b.size) || !b.leaves(g, sums[0].squares[1]) && !b.leaves(g, sums[1].squares[1]) {
			return solver.Solution{}, b.lost(lambdas)
		}
	}
	floats.AddConst(b.centre, g)
	if b.of != nil {
		g = solver.Pick(g, b.of)
	}
	return solver.Solution{Fitted: g}, nil
}

// closest returns the middle of the run of the given width over which a and b
// differ least, and the largest difference there.
func closest(a, b []float64, width int) (middle int, gap float64) {
	gap = math.Inf(1)
	for i := 0; i+width <= len(a); i++ {
		if d := floats.Distance(a[i:i+width], b[i:i+width], math.Inf(1)); d < gap {
			middle, gap = i+width/2, d
		}
	}
	return middle, gap
}

// leaves reports whether the fit g has about the RSS that the filter found.
func (b *banded) leaves(g []float64, rss float64) bool {
	var sum float64
	for i, w := range b.w {
		sum += w * (b.y[i] - g[i]) * (b.y[i] - g[i])
	}
	return math.Abs(math.Sqrt(sum)-math.Sqrt(math.Abs(rss))) <= 1e-4*math.Sqrt(sum)+1e-7*b.size*math.Sqrt(float64(b.used))
}
