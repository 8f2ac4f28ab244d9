package reference

import (
	"math"
	"math/big"
	"slices"
)

// Series is a smoothing problem, solved as a Gaussian process (Wahba, 1990):
//
//	y = T·β + g + e,   cov g = K/λ,   cov e = C,
//
// where T spans the polynomials of degree under Order. All comes from the inverse of
//
//	M = ⎡ K/λ + C   T ⎤
//	    ⎣ Tᵀ        0 ⎦,
//
// whose leading block P gives I − H = C·P.
type Series struct {
	X, Y, Weights []float64 // a weight of 0 marks a gap
	Order         int
	Spline        bool
	AR1           float64
}

// A SeriesFit has an entry for each point in its slices. Of Fit, Beta is left out,
// and LogDeterminant is log|det M|.
type SeriesFit struct {
	Fit
	Fitted, Variances, Leverages []float64

	process *process
}

// A process is a Series at one λ.
type process struct {
	Series
	used     []int     // the points of positive weight
	knots    []float64 // the distinct x
	gap      number
	ofLambda number // 1/λ

	differences  [][]number // for the Whittaker smoother, the G of K = G·Gᵀ
	constants    []number   // for a spline, those of the terms of K
	inverse      [][]number // of M
	coefficients []number   // M⁻¹·[y; 0]
}

// At solves the problem. λ may be infinite.
func (s Series) At(lambda float64) SeriesFit {
	p := s.newProcess(lambda)
	noise := p.noise()
	fit := SeriesFit{process: p, Leverages: make([]float64, len(s.X))}
	fit.LogDeterminant = p.invert(noise)

	n := len(p.used)
	y := make([]number, n)
	for a, i := range p.used {
		y[a] = of(s.Y[i])
	}
	for _, row := range p.inverse {
		p.coefficients = append(p.coefficients, dot(y, row))
	}
	rss, rdf, press := of(0), of(0), of(0)
	for a, i := range p.used {
		residual := dot(noise[a], p.coefficients)
		complement := dot(noise[a], p.inverse[a])
		addProduct(rss, residual, p.coefficients[a])
		rdf.Add(rdf, complement)
		leftOut := div(residual, complement)
		addProduct(press, mul(of(s.Weights[i]), leftOut), leftOut)
		fit.Leverages[i] = rounded(sub(of(1), complement))
	}
	fit.RSS = rounded(rss)
	fit.RDF = rounded(rdf)
	fit.EDF = rounded(sub(of(float64(n)), rdf))
	fit.PRESS = rounded(press)
	fit.Objective = rounded(dot(y, p.coefficients))
	fit.GCV = float64(n) * fit.RSS / (fit.RDF * fit.RDF)
	for _, x := range s.X {
		fit.Fitted = append(fit.Fitted, fit.Derivative(0, x))
		fit.Variances = append(fit.Variances, fit.Variance(x))
	}
	return fit
}

// Derivative returns a spline's of order k, at any x, by a central difference.
// With k = 0 it serves the Whittaker smoother's knots too.
func (f SeriesFit) Derivative(k int, x float64) float64 {
	const tiny = 0x1p-100
	var difference func(k int, at number) number
	difference = func(k int, at number) number {
		if k == 0 {
			return dot(f.process.column(at), f.process.coefficients)
		}
		step := mul(f.process.gap, of(tiny))
		change := sub(difference(k-1, add(at, step)), difference(k-1, sub(at, step)))
		return div(change, add(step, step))
	}
	return rounded(difference(k, of(x)))
}

// Variance returns that of the fit at x, for noise of variance 1 at weight 1.
func (f SeriesFit) Variance(x float64) float64 {
	p := f.process
	column := p.column(of(x))
	variance := p.covariance(of(x), of(x))
	for a, row := range p.inverse {
		variance = sub(variance, mul(column[a], dot(column, row)))
	}
	return rounded(variance)
}

func (s Series) newProcess(lambda float64) *process {
	p := &process{Series: s, ofLambda: div(of(1), of(lambda))}
	for i, w := range s.Weights {
		if w > 0 {
			p.used = append(p.used, i)
		}
		if w > 0 || !s.Spline {
			p.knots = append(p.knots, s.X[i])
		}
	}
	slices.Sort(p.knots)
	p.knots = slices.Compact(p.knots)
	last := len(p.knots) - 1
	p.gap = div(sub(of(p.knots[last]), of(p.knots[0])), of(float64(last)))
	if !s.Spline {
		p.differences = p.undoDifferences()
	}
	for j := range s.Order {
		factorials := mul(factorial(s.Order-1), mul(factorial(j), factorial(s.Order-1-j)))
		p.constants = append(p.constants, div(of(1), mul(factorials, of(float64(s.Order+j)))))
	}
	return p
}

// position returns x in mean gaps from the first knot.
func (p *process) position(x number) number { return div(sub(x, of(p.knots[0])), p.gap) }

// undoDifferences returns, for each knot, how it depends on each penalised
// difference when the lower ones start from 0.
func (p *process) undoDifferences() [][]number {
	g := make([][]number, len(p.knots))
	for j := range len(p.knots) - p.Order {
		values := slices.Repeat([]number{of(0)}, len(p.knots)-p.Order)
		values[j] = of(1)
		for k := p.Order; k > 0; k-- {
			sums := []number{of(0)}
			for i, v := range values {
				span := div(sub(of(p.knots[i+k]), of(p.knots[i])), mul(p.gap, of(float64(k))))
				sums = append(sums, add(sums[i], mul(span, v)))
			}
			values = sums
		}
		for i, v := range values {
			g[i] = append(g[i], v)
		}
	}
	return g
}

// covariance returns K(a, b)/λ. For a spline of order m, with s ≤ t measured from
// the first knot, K = ∫₀ˢ (s − u)ᵐ⁻¹(t − u)ᵐ⁻¹ du / (m − 1)!². Before that knot the
// process runs the other way.
func (p *process) covariance(a, b number) number {
	if !p.Spline {
		row := func(x number) []number { return p.differences[slices.Index(p.knots, rounded(x))] }
		return mul(p.ofLambda, dot(row(a), row(b)))
	}
	s, t := p.position(a), p.position(b)
	if s.Sign()*t.Sign() <= 0 {
		return of(0)
	}
	s.Abs(s)
	t.Abs(t)
	if s.Cmp(t) > 0 {
		s, t = t, s
	}
	m := p.Order
	sum := of(0)
	for j := range m {
		term := mul(power(sub(t, s), m-1-j), power(s, m+j))
		addProduct(sum, term, p.constants[j])
	}
	return mul(p.ofLambda, sum)
}

// column returns what a column of M would be for a point at x that has no noise.
func (p *process) column(x number) []number {
	var column []number
	for _, i := range p.used {
		column = append(column, p.covariance(x, of(p.X[i])))
	}
	for k := range p.Order {
		column = append(column, power(p.position(x), k))
	}
	return column
}

// noise returns C. Its correlations are products of those between neighbouring
// knots, so that their rounding leaves it the covariance of an AR(1) process.
func (p *process) noise() [][]number {
	fromFirst := []number{of(1)}
	for i := 1; i < len(p.knots) && p.AR1 > 0; i++ {
		exponent := math.Log(p.AR1) * (p.knots[i] - p.knots[i-1]) / rounded(p.gap)
		neighbours := add(of(1), of(math.Expm1(exponent)))
		if exponent < -1 {
			neighbours = of(max(math.Exp(exponent), 1e-300))
		}
		fromFirst = append(fromFirst, mul(fromFirst[i-1], neighbours))
	}
	c := make([][]number, len(p.used))
	for a, i := range p.used {
		for _, j := range p.used {
			correlation := of(0)
			if i == j {
				correlation = of(1)
			} else if p.AR1 > 0 {
				from, to := slices.Index(p.knots, p.X[i]), slices.Index(p.knots, p.X[j])
				correlation = div(fromFirst[max(from, to)], fromFirst[min(from, to)])
			}
			weights := mul(of(p.Weights[i]), of(p.Weights[j]))
			c[a] = append(c[a], div(correlation, weights.Sqrt(weights)))
		}
	}
	return c
}

// invert sets p.inverse, and returns log|det M|.
func (p *process) invert(noise [][]number) float64 {
	n, size := len(p.used), len(p.used)+p.Order
	system := make([][]number, size)
	for a, i := range p.used {
		system[a] = p.column(of(p.X[i]))
		for b, c := range noise[a] {
			system[a][b].Add(system[a][b], c)
		}
		for k := n; k < size; k++ {
			system[k] = append(system[k], new(big.Float).Copy(system[a][k]))
		}
	}
	for a := range system {
		for len(system[a]) < 2*size {
			system[a] = append(system[a], of(0))
		}
		system[a][size+a] = of(1)
	}
	logDet := eliminate(system)
	for _, row := range system {
		p.inverse = append(p.inverse, row[size:])
	}
	return logDet
}
