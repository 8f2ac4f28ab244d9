package reference

import (
	"math/big"

	"gonum.org/v1/gonum/mat"
)

// Problem is: minimise Σ wᵢ(yᵢ − xᵢᵀβ)² + Σ λₖ‖Lₖβ‖². An intercept is a column of X.
type Problem struct {
	X         mat.Matrix
	Y         []float64
	Weights   []float64 // nil is all ones
	Operators []mat.Matrix
}

// Fit is what the hat matrix H gives.
type Fit struct {
	Beta           []float64
	RSS            float64 // Σ wᵢrᵢ²
	EDF            float64 // tr H
	RDF            float64 // n − tr H, where n counts the rows of positive weight
	GCV            float64 // n·RSS/RDF²
	PRESS          float64 // Σ wᵢ(rᵢ/(1 − Hᵢᵢ))²
	Objective      float64 // the minimum
	LogDeterminant float64 // log det M
}

func (p Problem) weight(i int) float64 {
	if p.Weights == nil {
		return 1
	}
	return p.Weights[i]
}

// At solves the problem, which must have a unique solution.
func (p Problem) At(lambdas ...float64) Fit {
	_, cols := p.X.Dims()
	system := p.normalEquations(lambdas)
	fit := Fit{LogDeterminant: eliminate(system)}

	// The solution operator S = M⁻¹XᵀW gives β = Sy and H = XS.
	operator := make([][]number, cols)
	beta := make([]number, cols)
	for j := range cols {
		operator[j] = system[j][cols:]
		beta[j] = of(0)
		for i, y := range p.Y {
			addProduct(beta[j], operator[j][i], of(y))
		}
		fit.Beta = append(fit.Beta, rounded(beta[j]))
	}

	rss, edf, press, objective := of(0), of(0), of(0), of(0)
	var used float64
	for i, y := range p.Y {
		if p.weight(i) == 0 {
			continue
		}
		used++
		residual := of(y)
		leverage := of(0)
		for j := range cols {
			addProduct(residual, of(-p.X.At(i, j)), beta[j])
			addProduct(leverage, of(p.X.At(i, j)), operator[j][i])
		}
		weighted := mul(of(p.weight(i)), residual)
		addProduct(rss, weighted, residual)
		addProduct(objective, weighted, of(y)) // the minimum is yᵀW(y − Xβ)
		edf.Add(edf, leverage)
		complement := sub(of(1), leverage)
		if complement.Sign() != 0 {
			addProduct(press, div(weighted, complement), div(residual, complement))
		}
	}
	fit.RSS = rounded(rss)
	fit.EDF = rounded(edf)
	fit.RDF = rounded(sub(of(used), edf))
	fit.PRESS = rounded(press)
	fit.Objective = rounded(objective)
	fit.GCV = used * fit.RSS / (fit.RDF * fit.RDF)
	return fit
}

// normalEquations returns the rows of [M | XᵀW].
func (p Problem) normalEquations(lambdas []float64) [][]number {
	n, cols := p.X.Dims()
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
	return system
}

// addGram adds mᵀ·diag(weight)·m to the leading columns of system.
func addGram(system [][]number, m mat.Matrix, weight func(row int) float64) {
	rows, cols := m.Dims()
	for i := range rows {
		for j := range cols {
			if m.At(i, j) == 0 {
				continue
			}
			weighted := mul(of(weight(i)), of(m.At(i, j)))
			for k := range cols {
				if m.At(i, k) != 0 {
					addProduct(system[j][k], weighted, of(m.At(i, k)))
				}
			}
		}
	}
}

// eliminate turns [M | B] into [… | M⁻¹B] by Gauss–Jordan elimination, and returns
// log det M. M is positive definite, so no rows need be exchanged.
func eliminate(system [][]number) (logDet float64) {
	for j, row := range system {
		pivot := row[j]
		logDet += logarithm(pivot)
		for k := j; k < len(row); k++ {
			row[k] = div(row[k], pivot)
		}
		for i, other := range system {
			if i == j || other[j].Sign() == 0 {
				continue
			}
			factor := new(big.Float).Neg(other[j])
			for k := j + 1; k < len(row); k++ {
				if row[k].Sign() != 0 {
					addProduct(other[k], factor, row[k])
				}
			}
		}
	}
	return logDet
}
