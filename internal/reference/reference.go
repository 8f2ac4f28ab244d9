// Package reference solves small penalised least squares problems by brute force,
// for tests. It shares no code with the solvers: it forms the hat matrix, in
// arithmetic so long that rounding does not show.
package reference

import (
	"math"
	"math/big"

	"gonum.org/v1/gonum/mat"
)

const bits = 700

// Problem is: minimise Σ wᵢ(yᵢ − xᵢᵀβ)² + Σ λₖ‖Lₖβ‖². An intercept is a column of X.
type Problem struct {
	X         mat.Matrix
	Y         []float64
	Weights   []float64 // nil is all ones
	Operators []mat.Matrix
}

// Fit is what the hat matrix H gives.
type Fit struct {
	Beta                      []float64
	RSS, EDF, RDF, GCV        float64
	PRESS                     float64 // Σ wᵢ(rᵢ/(1 − Hᵢᵢ))²
	Objective, LogDeterminant float64 // the minimum, and log|XᵀWX + ΣλₖLₖᵀLₖ|
}

type number = *big.Float

func of(v float64) number    { return big.NewFloat(v).SetPrec(bits) }
func mul(a, b number) number { return new(big.Float).Mul(a, b) }
func div(a, b number) number { return new(big.Float).Quo(a, b) }
func sub(a, b number) number { return new(big.Float).Sub(a, b) }
func addTo(sum, a, b number) { sum.Add(sum, mul(a, b)) }
func rounded(a number) float64 {
	v, _ := a.Float64()
	return v
}

func (p Problem) weight(i int) float64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[i]
}

// At solves the problem, which must have a unique solution.
func (p Problem) At(lambdas ...float64) Fit {
	n, cols := p.X.Dims()
	// Each row of the system is [M | XᵀW].
	system := make([][]number, cols)
	for j := range system {
		for range cols {
			system[j] = append(system[j], of(0))
		}
		for i := range n {
			system[j] = append(system[j], mul(of(p.weight(i)), of(p.X.At(i, j))))
		}
	}
	addGram(system, p.X, p.weight)
	for k, l := range p.Operators {
		addGram(system, l, func(int) float64 { return lambdas[k] })
	}
	fit := Fit{LogDeterminant: eliminate(system)}

	beta, objective := make([]number, cols), of(0)
	for j := range beta {
		beta[j] = of(0)
		for i, y := range p.Y {
			addTo(beta[j], system[j][cols+i], of(y))
		}
		fit.Beta = append(fit.Beta, rounded(beta[j]))
	}
	rss, edf, press, used := of(0), of(0), of(0), 0.0
	for i, y := range p.Y {
		if p.weight(i) == 0 {
			continue
		}
		residual, leverage := of(y), of(0)
		for j := range cols {
			addTo(residual, of(-p.X.At(i, j)), beta[j])
			addTo(leverage, of(p.X.At(i, j)), system[j][cols+i])
		}
		weighted, room := mul(of(p.weight(i)), residual), sub(of(1), leverage)
		addTo(rss, weighted, residual)
		addTo(objective, weighted, of(y))
		if edf.Add(edf, leverage); room.Sign() != 0 {
			addTo(press, div(weighted, room), div(residual, room))
		}
		used++
	}
	fit.RSS, fit.EDF, fit.RDF, fit.PRESS, fit.Objective = rounded(rss), rounded(edf), rounded(sub(of(used), edf)), rounded(press), rounded(objective)
	fit.GCV = used * fit.RSS / (fit.RDF * fit.RDF)
	return fit
}

func addGram(system [][]number, m mat.Matrix, weight func(row int) float64) {
	rows, cols := m.Dims()
	for i := range rows {
		for j := range cols {
			for k := 0; k < cols && m.At(i, j) != 0; k++ {
				if m.At(i, k) != 0 {
					addTo(system[j][k], mul(of(weight(i)), of(m.At(i, j))), of(m.At(i, k)))
				}
			}
		}
	}
}

// eliminate turns [M | B] into [… | M⁻¹B] for a positive definite M, and returns log det M.
func eliminate(system [][]number) (logDet float64) {
	for j, row := range system {
		mantissa := new(big.Float)
		exponent := row[j].MantExp(mantissa)
		logDet += math.Log(rounded(mantissa)) + float64(exponent)*math.Ln2
		for k := len(row) - 1; k >= j; k-- {
			row[k] = div(row[k], row[j])
		}
		for i, other := range system {
			factor := sub(of(0), other[j])
			for k := j + 1; k < len(row) && i != j && factor.Sign() != 0; k++ {
				if row[k].Sign() != 0 {
					addTo(other[k], factor, row[k])
				}
			}
		}
	}
	return logDet
}

// Differences returns order! times the divided differences on x, by their recursion.
func Differences(x []float64, order int) *mat.Dense {
	d := mat.NewDense(len(x), len(x), nil)
	for i := range x {
		d.Set(i, i, 1)
	}
	for k := 1; k <= order; k++ {
		for i := range len(x) - k {
			for j := range x {
				d.Set(i, j, (d.At(i+1, j)-d.At(i, j))/((x[i+k]-x[i])/float64(k)))
			}
		}
	}
	return mat.DenseCopyOf(d.Slice(0, len(x)-order, 0, len(x)))
}
