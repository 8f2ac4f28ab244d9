package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/gcvselect/gcvselect/internal/reference"
)

// truth is the problem that a trial poses for one response. It is read from the
// flags as the manual defines them, and shares no code with the command.
type truth struct {
	trial
	n          float64 // the rows of positive weight
	weights    []float64
	regression reference.Problem // its columns are the intercept, X and the covariate
	series     reference.Series
	key        string // tells it from other problems
}

func (tr trial) number(flag string, byDefault float64) float64 {
	v, err := strconv.ParseFloat(tr.value(flag), 64)
	if err != nil {
		return byDefault
	}
	return v
}

func (tr trial) truth(response string, ar1 float64) truth {
	p := truth{trial: tr, weights: slices.Repeat([]float64{1}, pairRows)}
	if tr.has("--weights") {
		copy(p.weights, tr.column("w"))
	}
	if tr.has("--na") {
		p.weights[missingRow] = 0
	}
	p.n = float64(floats.Count(func(w float64) bool { return w > 0 }, p.weights))
	if tr.command == "smooth" {
		p.poseSeries(tr.column(response), ar1)
		p.key = fmt.Sprint(p.series)
	} else {
		p.poseRegression(tr.column(response))
		p.key = fmt.Sprint(response, p.weights, p.regression.X.(*mat.Dense).RawRowView(0))
		for _, l := range p.regression.Operators {
			p.key += fmt.Sprint(l)
		}
	}
	return p
}

func (p *truth) poseSeries(y []float64, ar1 float64) {
	p.series = reference.Series{
		X:       evenPlaces(pairRows),
		Y:       y,
		Weights: p.weights,
		Order:   int(p.number("--order", 2)),
		Spline:  p.has("--spline"),
		AR1:     p.number("--ar1", ar1),
	}
	if p.has("-x") {
		p.series.X = p.column("t")
	}
}

func (p *truth) poseRegression(y []float64) {
	var columns [][]float64
	if !p.has("--no-intercept") {
		columns = append(columns, slices.Repeat([]float64{1}, pairRows))
	}
	first := len(columns)
	for j := range pairPredictors {
		columns = append(columns, p.column(fmt.Sprint("x", j+1)))
	}
	if p.has("--covariates") {
		columns = append(columns, p.column("z"))
	}
	x := mat.NewDense(pairRows, len(columns), nil)
	for j, column := range columns {
		x.SetCol(j, column)
	}
	p.regression = reference.Problem{X: x, Y: y, Weights: p.weights}

	// pick takes the penalised coefficients from all, in the units of the penalty.
	pick := mat.NewDense(p.penalized(), len(columns), nil)
	for j := range p.penalized() {
		pick.Set(j, first+j, 1)
		if p.has("--standardize") {
			pick.Set(j, first+j, stat.PopStdDev(columns[first+j], p.weights))
		}
	}
	specs := p.values("--penalty")
	if specs == nil {
		specs = []string{fmt.Sprint("ridge:1-", p.penalized())}
	}
	for _, spec := range specs {
		var l mat.Dense
		l.Mul(p.operator(spec), pick)
		p.regression.Operators = append(p.regression.Operators, &l)
	}
}

// operator returns the L for which a penalty is ‖Lβ‖².
func (p *truth) operator(spec string) mat.Matrix {
	size := p.penalized()
	files := penaltyMatrices(size)
	kind, detail, _ := strings.Cut(spec, ":")
	switch kind {
	case "ridge":
		from, to := int(detail[0]-'0'), int(detail[2]-'0')
		return evenDifferences(size, 0).Slice(from-1, to, 0, size)
	case "diff":
		order := int(detail[0] - '0')
		if p.has("--shape") {
			return gridDifferences(2, 3, order)
		}
		return evenDifferences(size, order)
	case "matrix":
		var factor mat.Cholesky
		factor.Factorize(mat.NewSymDense(size, files["P.mtx"].RawMatrix().Data))
		return factor.RawU()
	case "fem":
		var l mat.Dense
		l.Apply(func(i, _ int, v float64) float64 { return v / math.Sqrt(files["R0.mtx"].At(i, i)) }, files["R1.mtx"])
		return &l
	}
	return files[detail]
}

func gridDifferences(rows, cols, order int) mat.Matrix {
	var across, down, both mat.Dense
	across.Kronecker(evenDifferences(rows, 0), evenDifferences(cols, order))
	if order >= rows {
		return &across
	}
	down.Kronecker(evenDifferences(rows, order), evenDifferences(cols, 0))
	both.Stack(&across, &down)
	return &both
}

// knownFits saves time: many pairs pose the same problem, and find the same λ.
var knownFits = map[string]reference.SeriesFit{}

// at solves the problem. For a regression it fills in only Fit.
func (p truth) at(lambdas []float64) reference.SeriesFit {
	key := fmt.Sprintf("%s %.10e", p.key, lambdas)
	fit, ok := knownFits[key]
	switch {
	case ok:
	case p.command == "smooth":
		fit = p.series.At(lambdas[0])
	default:
		fit.Fit = p.regression.At(lambdas...)
	}
	knownFits[key] = fit
	return fit
}

// rows returns each row's fitted value, and its variance for noise of variance 1.
func (p truth) rows(lambdas []float64) (fitted, variances []float64) {
	fit := p.at(lambdas)
	if p.command == "smooth" {
		return fit.Fitted, fit.Variances
	}
	for i := range pairRows {
		fitted = append(fitted, floats.Dot(mat.Row(nil, i, p.regression.X), fit.Beta))
	}
	return fitted, p.regression.Variances(p.regression.X, lambdas...)
}

// logStep is the step in log λ of the central differences below.
const logStep = 1e-3

func scaled(lambdas []float64, logFactor float64) []float64 {
	return floats.ScaleTo(make([]float64, len(lambdas)), math.Exp(logFactor), lambdas)
}

// score is that of the criterion. For reml it is so only up to a constant.
func (p truth) score(criterion string, lambdas []float64) float64 {
	fit := p.at(lambdas)
	charged := p.number("--gamma", 1) * fit.EDF
	gcv := p.n * fit.RSS / math.Pow(max(0, p.n-charged), 2)
	noise := math.Pow(p.number("--sigma", 0), 2)
	switch criterion {
	case "loo":
		return fit.PRESS / p.n
	case "reml":
		return p.reml(lambdas)
	case "robust":
		// As all the λ grow together, dH/d log λ = H² − H.
		slope := (p.at(scaled(lambdas, logStep)).EDF - p.at(scaled(lambdas, -logStep)).EDF) / (2 * logStep)
		rho := p.number("--robustness", 0.1)
		return (rho + (1-rho)*(fit.EDF+slope)/p.n) * gcv
	case "ubre":
		return (fit.RSS+2*noise*charged)/p.n - noise
	case "discrepancy":
		return fit.RSS / (p.n * noise)
	case "lcurve":
		return -p.curvature(lambdas)
	}
	return gcv
}

// reml is (n − free)·log objective + log det M − log det⁺ ΣλₖPₖ. A series' determinant
// already holds the last term.
func (p truth) reml(lambdas []float64) float64 {
	fit := p.at(lambdas)
	if p.command == "smooth" {
		return (p.n-float64(p.series.Order))*math.Log(fit.Objective) + fit.LogDeterminant
	}
	const zero = 1e-9 // no singular value here is near it
	free := len(fit.Beta)
	score := fit.LogDeterminant
	values := p.singularValues(lambdas)
	for j, unweighted := range p.singularValues(slices.Repeat([]float64{1}, len(lambdas))) {
		if unweighted > zero {
			free--
			score -= 2 * math.Log(values[j])
		}
	}
	return score + (p.n-float64(free))*math.Log(fit.Objective)
}

// singularValues returns those of the operators √λₖ·Lₖ, one above the other.
func (p truth) singularValues(lambdas []float64) []float64 {
	var entries []float64
	for k, l := range p.regression.Operators {
		var weighted mat.Dense
		weighted.Scale(math.Sqrt(lambdas[k]), l)
		entries = append(entries, weighted.RawMatrix().Data...)
	}
	_, cols := p.regression.X.Dims()
	var svd mat.SVD
	svd.Factorize(mat.NewDense(len(entries)/cols, cols, entries), mat.SVDNone)
	return svd.Values(nil)
}

// curvature is that of the L-curve (u, v) = (log √RSS, log √βᵀPβ).
func (p truth) curvature(lambdas []float64) float64 {
	var u, v [3]float64
	for i := range 3 {
		near := scaled(lambdas, float64(i-1)*logStep)
		fit := p.at(near)
		u[i] = math.Log(fit.RSS) / 2
		v[i] = math.Log((fit.Objective-fit.RSS)/near[0]) / 2
	}
	du, ddu := (u[2]-u[0])/2, u[2]-2*u[1]+u[0]
	dv, ddv := (v[2]-v[0])/2, v[2]-2*v[1]+v[0]
	return (du*ddv - ddu*dv) / math.Pow(du*du+dv*dv, 1.5)
}
