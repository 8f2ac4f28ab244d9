package normal

// Hutchinson's (1989) estimator: for a vector z of independent ±1, the mean of
// zᵀAz is tr A, and the mean of (Aᵀz)ⱼ² is the squared norm of A's column j.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/stat"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// defaultProbes leaves edf an error of under √(edf/50).
const defaultProbes = 100

// Estimate returns the sums that Hutchinson's estimator gives: RDF, EDF, EDFError
// and Probes. zᵀ(I − H)z is the objective for y = z. The probes are the same at
// every λ, so the estimate is smooth and its derivatives are exact.
func (s System) Estimate(ctx context.Context, order int) (solver.Sums, error) {
	probes := cmp.Or(s.Probes, defaultProbes)
	workers := parallel.Workers()
	if s.MatrixFree() {
		workers = 1
	}
	terms := make([]solver.Term, probes)
	failures := make([]error, workers)
	parallel.For(probes, workers, func(worker, k int) {
		if failures[worker] == nil {
			terms[k], failures[worker] = s.objective(ctx, Signs(s.Info.N, s.Seed, uint64(k)), order)
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return solver.Sums{}, err
	}

	var sums solver.Sums
	rdf := &sums.RDF
	rdf.Grad = make([]float64, len(terms[0].Grad))
	rdf.Hess = make([]float64, len(terms[0].Hess))
	values := make([]float64, probes)
	for k, t := range terms {
		values[k] = t.Change
		kernel.Axpy(rdf.Grad, 1/float64(probes), t.Grad)
		kernel.Axpy(rdf.Hess, 1/float64(probes), t.Hess)
		sums.Probes = append(sums.Probes, solver.Probe{RDF: t})
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	rdf.Change = mean
	// The objective is a minimum, so an error in solving enters it squared. That leaves rounding.
	rdf.Noise = 64 * finite.Epsilon * math.Sqrt(mean*float64(s.Info.N))
	sums.EDF = float64(s.Info.N) - mean
	sums.EDFError = deviation / math.Sqrt(float64(probes))
	return sums, nil
}

// estimateSquares estimates the squared norms of m's columns, to about a quarter.
func estimateSquares(m Linear, rows int) []float64 {
	const probes = 32
	var squares []float64
	for k := range probes {
		v := m.MulVecT(Signs(rows, 0, uint64(k)))
		if squares == nil {
			squares = make([]float64, len(v))
		}
		kernel.AddSquares(squares, v)
	}
	kernel.Scale(squares, 1.0/probes)
	return squares
}

// Signs returns n random ±1, which the seed and the probe's number decide.
func Signs(n int, seed, number uint64) []float64 {
	source := rand.NewPCG(seed, number+1)
	z := make([]float64, n)
	var bits uint64
	for i := range z {
		if i%64 == 0 {
			bits = source.Uint64()
		}
		bit := int(bits >> (i % 64) & 1)
		z[i] = float64(2*bit - 1)
	}
	return z
}

// Irregular returns a fixed vector with elements of about unit size, which no
// structure in a matrix is likely to be orthogonal to.
func Irregular(n int) []float64 { return irregular(n, 0) }

// irregular returns the k-th such vector.
func irregular(n, k int) []float64 {
	v := Signs(n, 0, uint64(k))
	step := math.Phi + float64(k)*math.Sqrt2
	for j := range v {
		_, fraction := math.Modf(float64(j+1) * step)
		v[j] *= 0.5 + fraction
	}
	return v
}
