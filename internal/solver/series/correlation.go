package series

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Residuals are correlated even where the noise is white, since the fit takes some
// of it. So their correlation from one reading to the next is compared with that of
// simulated white noise which is smoothed in the same way, with the same x, weights
// and gaps.
//
// A sharp peak or a step leaves a few large residuals that follow each other, and
// these would pass for correlated noise. So large residuals are left out.

const (
	// A long series is judged by a few stretches, which show any correlation that matters.
	stretches     = 4
	stretchLength = 4096

	// Simulations cost little on a short series, and make its test the sharper.
	mostSimulations = 8
	simulatedKnots  = 1 << 15

	// trim is the most standard deviations that a residual may have and still count.
	trim = 2.5
)

// lagSums are Σ rᵢ·rᵢ₊₁ and Σ rᵢ², for residuals in units of their stretch's spread.
type lagSums struct{ products, squares float64 }

func (s lagSums) correlation() float64 { return s.products / s.squares }

// ExcessCorrelation returns how much more the residuals at λ are correlated with
// their neighbours than those of white noise would be, and the standard error of
// that. Both are 0 if the residuals cannot tell.
func (k *Knots) ExcessCorrelation(ctx context.Context, lambda float64) (excess, standardError float64, err error) {
	random := rand.New(rand.NewPCG(1, 2))
	judged := min(k.Len(), stretches*stretchLength)
	simulations := min(mostSimulations, simulatedKnots/judged)
	var actual, white lagSums
	var count int
	for _, stretch := range k.stretches() {
		if stretch.used <= 2*k.order {
			continue
		}
		count += stretch.used
		if err := stretch.addLagSums(ctx, lambda, &actual); err != nil {
			return 0, 0, err
		}
		for range simulations / 2 {
			if err := stretch.addWhiteSums(ctx, lambda, random, &white); err != nil {
				return 0, 0, err
			}
		}
	}
	excess = actual.correlation() - white.correlation()
	if math.IsNaN(excess) {
		return 0, 0, nil
	}
	return excess, math.Sqrt((1 + 1/float64(simulations)) / float64(count)), nil
}

// addWhiteSums adds the sums of two simulations. The second is the first with every
// other sign changed, which reverses the correlation that it has by chance. With a
// fixed seed, that chance would else be the same bias in every test.
func (k *Knots) addWhiteSums(ctx context.Context, lambda float64, random *rand.Rand, sums *lagSums) error {
	drawn, alternated := *k, *k
	drawn.y = make([]float64, k.Len())
	alternated.y = make([]float64, k.Len())
	sign := 1.0
	for i, w := range k.w {
		if w > 0 {
			drawn.y[i] = random.NormFloat64() / math.Sqrt(w)
			alternated.y[i] = sign * drawn.y[i]
			sign = -sign
		}
	}
	if err := drawn.addLagSums(ctx, lambda, sums); err != nil {
		return err
	}
	return alternated.addLagSums(ctx, lambda, sums)
}

// stretches returns the whole series, or evenly placed parts of a long one.
func (k *Knots) stretches() []*Knots {
	if k.Len() <= stretches*stretchLength {
		return []*Knots{k.part(0, k.Len())}
	}
	var parts []*Knots
	for i := range stretches {
		from := (k.Len() - stretchLength) / (stretches - 1) * i
		parts = append(parts, k.part(from, from+stretchLength))
	}
	return parts
}

// part returns some of the knots, in the units of the whole. It shares their numbers.
func (k *Knots) part(from, to int) *Knots {
	part := &Knots{
		order:      k.order,
		spline:     k.spline,
		meanGap:    k.meanGap,
		spacing:    k.spacing,
		meanWeight: k.meanWeight,
		y:          k.y[from:to],
		w:          k.w[from:to],
	}
	if k.x != nil {
		part.x = k.x[from:to]
	}
	for _, w := range part.w {
		if w > 0 {
			part.used++
		}
	}
	return part
}

// addLagSums smooths the knots, and adds the sums of their residuals.
func (k *Knots) addLagSums(ctx context.Context, lambda float64, sums *lagSums) error {
	f := &fit{levels: make([]float64, k.Len())}
	if err := newModel(k, nil, segmentLength(k)).fill(ctx, lambda, f); err != nil {
		return err
	}
	residuals := f.levels[:0]
	for i, w := range k.w {
		if w > 0 {
			residuals = append(residuals, math.Sqrt(w)*(k.y[i]-f.levels[i]))
		}
	}
	spread := robustDeviation(residuals)
	var previous float64
	for _, r := range residuals {
		r /= spread
		if !(math.Abs(r) <= trim) {
			r = 0
		}
		sums.products += r * previous
		sums.squares += r * r
		previous = r
	}
	return nil
}

// robustDeviation estimates a standard deviation about 0 from the median size of
// the values, or of an even sample of many.
func robustDeviation(values []float64) float64 {
	const sample, normalMedian = 500, 0.6745
	var sizes []float64
	for i := 0; i < len(values); i += 1 + len(values)/sample {
		sizes = append(sizes, math.Abs(values[i]))
	}
	slices.Sort(sizes)
	return sizes[len(sizes)/2] / normalMedian
}
