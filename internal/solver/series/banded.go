package series

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/numeric/powerseries"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// banded answers for each λ by one run of the Kalman filter over a series. Its
// knots' y are centred, and their weights divided by their mean.
type banded struct {
	*Knots
	likelihood bool
	centre     float64 // what was taken from y
	meanWeight float64 // what the weights were divided by
	size       float64 // the largest √w·|y|
	info       solver.Info

	// mirror is the series in reverse, or nil. It rounds differently, which shows
	// how many digits are lost.
	mirror *banded
}

const (
	// leastLambda stands in for 0, in units of the mean weight.
	leastLambda = 1e-100
	// greatestLambda keeps 1/λ well clear of underflow.
	greatestLambda = 1e290
	// cheapWork is the most knots × order² for which a fine grid of λ goes unnoticed.
	cheapWork = 20000
)

// Reduce prepares the filter. It overwrites k.
func Reduce(ctx context.Context, p *solver.Problem, k *Knots) (solver.Reduction, error) {
	b := &banded{Knots: k, likelihood: p.Likelihood}
	b.normalize()
	b.info = solver.Info{
		N:          k.n,
		Free:       k.order,
		ScaleRatio: 1,
		Cheap:      len(k.y)*k.order*k.order <= cheapWork,
		Ranges:     []solver.Range{b.lambdaRange()},
	}
	if k.mayLoseDigits() {
		mirror := *b
		mirror.Knots = k.mirrored()
		b.mirror = &mirror
	}
	var err error
	b.info.Flat, err = b.isPolynomial(ctx)
	return solver.Only{Solver: b}, err
}

func (b *banded) normalize() {
	b.meanWeight = floats.Sum(b.w) / float64(b.used)
	kernel.Scale(b.w, 1/b.meanWeight)
	b.centre = kernel.Dot(b.y, b.w) / float64(b.used)
	for i, w := range b.w {
		b.y[i] -= b.centre
		b.size = max(b.size, math.Abs(b.y[i])*math.Sqrt(w))
	}
}

// lambdaRange reaches well past the λ that smooth over the least gap, and over
// the whole series. To smooth over a distance d takes about λ = w·d^(2·order).
func (b *banded) lambdaRange() solver.Range {
	lightest, leastGap := 1.0, 1.0
	for i, w := range b.w {
		if w > 0 {
			lightest = min(lightest, w)
		}
		if b.x != nil && i > 0 {
			leastGap = min(leastGap, b.x[i]-b.x[i-1])
		}
	}
	power := float64(2 * b.order)
	return solver.Range{
		Low:    b.meanWeight * max(1e-10*lightest*math.Pow(leastGap/2, power), leastLambda),
		Center: b.meanWeight,
		High:   min(b.meanWeight*1e14*math.Pow(float64(len(b.y)), power), greatestLambda),
	}
}

// mayLoseDigits reports whether the state's powers of x can be nearly dependent,
// as they are at high orders and on clustered x.
func (k *Knots) mayLoseDigits() bool { return k.order > 6 || k.order > 2 && k.x != nil }

// isPolynomial reports whether the fit at infinite λ leaves nothing but rounding.
func (b *banded) isPolynomial(ctx context.Context) (bool, error) {
	limit, discrepancy, err := b.run(ctx, math.Inf(1), 0)
	knots := float64(len(b.y))
	rounding := 16 * finite.Epsilon * (b.size*math.Sqrt(knots) + math.Abs(b.centre))
	left := b.within/b.meanWeight + math.Abs(limit.squares[0]) + discrepancy.squares[0]
	return left <= knots*rounding*rounding, err
}

func (b *banded) Info() solver.Info { return b.info }

// scaled returns λ as the filter takes it.
func (b *banded) scaled(lambda float64) float64 { return max(lambda/b.meanWeight, leastLambda) }

// bothWays does the work for the series, as side 0, and for its mirror if it has one.
func (b *banded) bothWays(work func(side int, series *banded) error) error {
	sides := []*banded{b}
	if b.mirror != nil {
		sides = append(sides, b.mirror)
	}
	b.info.Factorizations += len(sides)
	var failures [2]error
	parallel.For(len(sides), parallel.Workers(), func(_, side int) {
		failures[side] = work(side, sides[side])
	})
	return cmp.Or(failures[:]...)
}

// run returns the filter's sums, and how far the mirror's are from them.
func (b *banded) run(ctx context.Context, lambda float64, derivatives int) (sums, discrepancy moments, err error) {
	filter := runFilter[powerseries.Two]
	if derivatives > 0 {
		filter = runFilter[powerseries.Four]
	}
	var found [2]moments
	err = b.bothWays(func(side int, series *banded) (err error) {
		found[side], err = filter(ctx, series, b.scaled(lambda), nil)
		return err
	})
	if b.mirror != nil {
		for k := range 2 {
			discrepancy.traces[k] = math.Abs(found[0].traces[k] - found[1].traces[k])
			discrepancy.squares[k] = math.Abs(found[0].squares[k] - found[1].squares[k])
		}
	}
	return found[0], discrepancy, err
}

func (b *banded) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	found, discrepancy, err := b.run(ctx, lambdas[0], order)
	if err != nil {
		return solver.Sums{}, err
	}
	if lambdas[0] == 0 {
		found = moments{traces: [4]float64{math.Inf(1)}}
		discrepancy = moments{}
	}
	if b.info.Flat {
		found.squares = [4]float64{}
		discrepancy.squares = [4]float64{}
	}
	t, q := found.traces, found.squares
	kernel.Scale(q[:], b.meanWeight)
	used := float64(b.used)
	edf := used - t[1]

	// In log λ, b′ = b − b², which gives each derivative from the next moments.
	rounding := 2 * finite.Epsilon * math.Pow(3, float64(b.order))
	sums := solver.Sums{
		EDF:       edf,
		RDF:       solver.ScalarTerm(float64(b.n-b.used), [3]float64{t[1], t[1] - t[2], t[1] - 3*t[2] + 2*t[3]}, order, rounding),
		RSS:       solver.ScalarTerm(b.within, [3]float64{q[1], 2 * (q[1] - q[2]), 2 * (2*q[1] - 5*q[2] + 3*q[3])}, order, rounding),
		Objective: solver.ScalarTerm(b.within, [3]float64{q[0], q[0] - q[1], q[0] - 3*q[1] + 2*q[2]}, order, rounding),
	}

	// The state carries y, whose rounding builds up over the knots that the smoother averages.
	drift := rounding * b.size * math.Sqrt(b.meanWeight*used/max(edf, 1))
	sums.RSS.Noise += drift * math.Sqrt(q[1]) * t[1] / used
	sums.Objective.Noise += drift * math.Sqrt(q[1])

	lostRSS := 2 * b.meanWeight * discrepancy.squares[1]
	lostRDF := 2 * discrepancy.traces[1]
	sums.RSS.Noise += lostRSS
	sums.RDF.Noise += lostRDF
	sums.Objective.Noise += 2 * b.meanWeight * discrepancy.squares[0]
	if b.likelihood {
		free := float64(b.order)
		sums.LogDet = solver.ScalarTerm(0, [3]float64{t[0] - free*math.Log(diffuse), free - edf, t[1] - t[2]}, order, 0)
		sums.LogDet.Noise = rounding*used*(4+math.Abs(math.Log(b.scaled(lambdas[0])))) + lostRDF
	}
	keepsDigits := lostRDF <= solver.MaxRelativeError*min(1, t[1]) && lostRSS <= solver.MaxRelativeError*sums.RSS.Value()
	if !keepsDigits {
		return sums, precisionError(lambdas)
	}

	sums.Error = finite.Epsilon * math.Pow(4.5, float64(b.order)) // that of the fitted values
	for _, term := range []solver.Term{sums.RSS, sums.RDF} {
		if term.Noise > 0 {
			sums.Error = min(1, sums.Error+term.Noise/term.Value())
		}
	}
	return sums, nil
}

func precisionError(lambdas []float64) error {
	return fmt.Errorf("%w: lower the order, or round x that are nearly tied", solver.PrecisionError(lambdas))
}
