package givens

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// randomLanes are from 1 to 2, so that any can be a variance.
func randomLanes(r *rand.Rand, count int) []Lanes {
	numbers := make([]Lanes, count)
	for i := range numbers {
		for l := range Width {
			numbers[i][l] = 1 + r.Float64()
		}
	}
	return numbers
}

// exercise runs every kernel on the same numbers, and returns all that they wrote.
func exercise(k kernels, b Batch) []Lanes {
	r := rand.New(rand.NewPCG(1, 2))
	pivot, e, factor := randomLanes(r, 5*b.Terms), randomLanes(r, 5*b.Terms), randomLanes(r, 1)
	k.rotate[b.Terms](e[b.Terms:], pivot, e, b.Lanes)

	scaled := randomLanes(r, 6)
	k.scale(scaled[:3], 0.3, &factor[0], pivot, b.Lanes)
	k.zero(scaled[2:3])
	k.addScaled(scaled[3:], -0.7, &factor[0], e, b.Lanes)

	tally := NewTally()
	for _, size := range []float64{1e-200, 3, 1e250} {
		leftover := randomLanes(r, 2*b.Terms)
		scaleGo(leftover[b.Terms:], size, &Ones, leftover[b.Terms:], Width)
		scaleGo(leftover[:b.Terms], math.Sqrt(size), &Ones, leftover, Width)
		if b.Terms > 1 {
			k.count[b.Terms](tally, leftover, b.Lanes)
		}
	}
	var exponents Lanes
	for l, exponent := range tally.exponent {
		exponents[l] = float64(exponent)
	}
	return slices.Concat(pivot, e, scaled, tally.squares[:], tally.logSlope[:], []Lanes{tally.mantissa, exponents})
}

func TestVectorKernelsAgreeWithTheirTwins(t *testing.T) {
	if len(vectorKernels()) == 0 {
		t.Skip("this build has none")
	}
	for kind, k := range vectorKernels() {
		for _, b := range []Batch{{1, 1}, {1, Width}, {2, 5}, {2, Width}, {4, 9}, {4, Width}} {
			t.Run(fmt.Sprint(kind, b), func(t *testing.T) {
				got, want := exercise(k, b), exercise(plain, b)
				for i := range want {
					for l := range b.Lanes {
						if !(math.Abs(got[i][l]-want[i][l]) <= 1e-13*max(1, math.Abs(want[i][l]))) {
							t.Fatalf("number %d of lane %d is %v, not %v", i, l, got[i][l], want[i][l])
						}
					}
				}
			})
		}
	}
}
