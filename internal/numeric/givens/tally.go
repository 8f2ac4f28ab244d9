package givens

import "math"

// Sums are taken over equations 0 = v, of variance S, that have no unknown left.
// Together they give a Gaussian likelihood, as a power series.
type Sums struct {
	Squares  [4]float64 // the terms of Σ v²/S
	LogSlope [3]float64 // the terms of d/ds Σ log S

	// The constant term of Σ log S is Log + Exponent·log 2. With the exponent kept
	// apart, powers of two can be divided out of the S without rounding.
	Log      float64
	Exponent int64
}

// Add adds other sums to s.
func (s *Sums) Add(other Sums) {
	for k, v := range other.Squares {
		s.Squares[k] += v
	}
	for k, v := range other.LogSlope {
		s.LogSlope[k] += v
	}
	s.Log += other.Log
	s.Exponent += other.Exponent
}

// A Tally holds running sums in each lane. The assembly knows its layout.
type Tally struct {
	squares  [4]Lanes
	logSlope [3]Lanes

	// The product of the S is mantissa·2^exponent. That spares a logarithm for each.
	mantissa Lanes
	exponent [Width]int64
}

// NewTally returns an empty one.
func NewTally() *Tally { return &Tally{mantissa: Ones} }

// Count adds to the tally an equation that has been absorbed. It needs at least two terms.
func (b Batch) Count(t *Tally, e Equation) {
	fastest.count[b.Terms](t, e[len(e)-2*b.Terms:], b.Lanes)
}

// Drain returns the sums over the lanes in use, and empties the tally.
func (b Batch) Drain(t *Tally) Sums {
	var s Sums
	for k := range b.Terms {
		s.Squares[k] = b.sum(&t.squares[k])
	}
	for k := range b.Terms - 1 {
		s.LogSlope[k] = b.sum(&t.logSlope[k])
	}
	product := 1.0
	for l := range b.Lanes {
		product *= t.mantissa[l]
		s.Exponent += t.exponent[l]
	}
	fraction, exponent := math.Frexp(product)
	s.Log = math.Log(fraction)
	s.Exponent += int64(exponent)
	*t = Tally{mantissa: Ones}
	return s
}

func (b Batch) sum(values *Lanes) float64 {
	var sum float64
	for _, v := range values[:b.Lanes] {
		sum += v
	}
	return sum
}
