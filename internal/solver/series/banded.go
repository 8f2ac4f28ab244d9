package series

import (
	"context"
	"fmt"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/givens"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// Banded is the solver: it answers for each λ by a run of the filter.
type Banded struct {
	*Knots
	model *model

	// reversed is nil until it is needed; see mirror.
	reversed *model

	ties       *ties // for the leave-one-out error, if there are any
	wantsPRESS bool
	wantsBand  bool

	limit logarithm // of the filter's determinant, at infinite λ
	info  solver.Info
}

const (
	// leastLambda stands in for 0, in units of the mean weight.
	leastLambda = 1e-100
	// greatestLambda keeps 1/λ well clear of underflow.
	greatestLambda = 1e290
	// lowestShare is about the most of y that the fit leaves at the low end of λ's range.
	lowestShare = 1e-10
	// cheapWork is the most knots × order² for which a fine grid of λ goes unnoticed.
	cheapWork = 20000
)

// New prepares the filter, for noise whose correlation at a mean gap is phi. If
// that is not 0, the knots must not be tied, and p must not ask for PRESS.
func New(ctx context.Context, p *solver.Problem, k *Knots, phi float64) (*Banded, error) {
	return newBanded(ctx, p, k, phi, segmentLength(k))
}

func newBanded(ctx context.Context, p *solver.Problem, k *Knots, phi float64, length int) (*Banded, error) {
	if err := p.Memory.Afford("the series", k.bytesNeeded(p, length)); err != nil {
		return nil, err
	}
	b := &Banded{Knots: k, model: newModel(k, ar1(phi), length), wantsPRESS: p.LeaveOneOut, wantsBand: p.Variances}
	if p.LeaveOneOut && k.Tied() {
		b.ties = k.listTies()
	}
	b.info = solver.Info{
		N:          k.n,
		Free:       k.order,
		ScaleRatio: 1,
		AR1:        phi,
		Cheap:      float64(k.Len())*float64(k.order*k.order) <= cheapWork,
		Ranges:     []solver.Range{k.lambdaRange()},
	}

	polynomial, discrepancy, err := b.filter(ctx, math.Inf(1), 0)
	if err != nil {
		return nil, err
	}
	b.limit = polynomial.logDet
	b.info.NoiseLogDet = b.limit.minus(logarithm{})
	b.info.Flat = b.isRounding(math.Abs(polynomial.squares[0]) + discrepancy.squares[0])
	return b, nil
}

// bytesNeeded counts the knots, the models, the fit, and each core's trail.
func (k *Knots) bytesNeeded(p *solver.Problem, length int) float64 {
	perKnot := numbersPerPoint + 2*(k.order+4) + 2
	if k.spline {
		perKnot += 4 * k.order
	}
	if p.Variances {
		perKnot += 5
	}
	terms := 1
	if p.LeaveOneOut {
		terms = 4
	}
	trail := float64(min(k.Len(), length*givens.Width)) * float64((k.order+1)*(k.order+4)/2*terms)
	trails := min(parallel.Workers(), ceilDiv(k.Len(), length*givens.Width))
	return 8 * (float64(len(k.points.Y))*float64(perKnot) + float64(trails)*trail)
}

// mayLoseDigits reports whether the state's powers of x can be nearly dependent,
// as they are at high orders and on clustered x.
func (k *Knots) mayLoseDigits() bool { return k.order > 6 || k.order > 2 && k.spacing == 0 }

// tinyLambda is where the readings' variances near the rounding of the
// disturbances'. Under it, a gap at a segment's start can cost the sums their digits.
const tinyLambda = 1e-14

// mirror returns the model of the series in reverse. That rounds differently, which
// shows how many digits are lost.
func (b *Banded) mirror() *model {
	if b.reversed == nil {
		b.reversed = newModel(b.mirrored(), ar1(b.info.AR1), b.model.length)
	}
	return b.reversed
}

// lambdaRange reaches well past the λ that smooth over the least gap, and over
// the whole series. To smooth over a distance d takes about λ = w·d^(2·order).
func (k *Knots) lambdaRange() solver.Range {
	lightest, leastGap := 1.0, 1.0
	for i, w := range k.w {
		if w > 0 && w < lightest {
			lightest = w
		}
		if k.spacing == 0 && i > 0 {
			leastGap = min(leastGap, k.distance(i-1, i))
		}
	}
	power := float64(2 * k.order)
	return solver.Range{
		Low:    k.meanWeight * max(lowestShare*lightest*math.Pow(leastGap/2, power), leastLambda),
		Center: k.meanWeight,
		High:   min(k.meanWeight*1e14*math.Pow(float64(k.Len()), power), greatestLambda),
	}
}

// isRounding reports whether the rounding of y could explain a sum of squares that
// the filter found, together with that of the ties.
func (b *Banded) isRounding(squares float64) bool {
	knots := float64(b.Len())
	rounding := 16 * finite.Epsilon * b.model.gain * (b.largest*math.Sqrt(knots) + math.Abs(b.centre))
	return b.within/b.meanWeight+squares <= knots*rounding*rounding
}

// Info says what the solver knows of the problem.
func (b *Banded) Info() solver.Info { return b.info }

// scaled returns λ as the filter takes it.
func (k *Knots) scaled(lambda float64) float64 { return max(lambda/k.meanWeight, leastLambda) }

// termsFor returns how many terms the filter needs for the sums with so many derivatives.
func termsFor(derivatives int) int {
	if derivatives == 0 {
		return 2
	}
	return 4
}

// filter runs over the series, and says how far the mirror's moments are from that run's.
func (b *Banded) filter(ctx context.Context, lambda float64, derivatives int) (r *run, discrepancy moments, err error) {
	b.info.Factorizations++
	r, err = b.model.filter(ctx, b.scaled(lambda), termsFor(derivatives))
	inDoubt := b.mayLoseDigits() || b.scaled(lambda) < tinyLambda
	if err != nil || !inDoubt {
		return r, moments{}, err
	}
	b.info.Factorizations++
	mirrored, err := b.mirror().filter(ctx, b.scaled(lambda), termsFor(0))
	if err != nil {
		return nil, moments{}, err
	}
	discrepancy.traces[0] = math.Abs(r.traces[0] - mirrored.traces[0])
	discrepancy.squares[0] = math.Abs(r.squares[0] - mirrored.squares[0])
	discrepancy.squares[1] = math.Abs(r.squares[1] - mirrored.squares[1])
	return r, discrepancy, nil
}

func precisionError(lambdas []float64) error {
	return fmt.Errorf("%w: lower the order, or round x that are nearly tied", solver.PrecisionError(lambdas))
}
