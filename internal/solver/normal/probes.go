package normal

// Hutchinson's (1989) estimator: for a vector z of independent ±1, the mean of
// zᵀAz is tr A, and the mean of (Aᵀz)ⱼ² is the squared norm of A's column j.

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/parallel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// DefaultProbes leaves edf an error of under √(edf/50).
const DefaultProbes = 100

// Estimate returns the sums that Hutchinson's estimator gives from so many probes:
// RDF, EDF, EDFError and Probes. zᵀ(I − H)z is the objective for y = z. The probes are
// the same at every λ, so the estimate is smooth and its derivatives are exact.
func (s System) Estimate(ctx context.Context, probes, order int) (solver.Sums, error) {
	workers := parallel.Workers()
	if s.MatrixFree() {
		workers = 1
	}
	sums := solver.Sums{Probes: make([]solver.Probe, probes)}
	failures := make([]error, workers)
	parallel.Ranges(probes, csr.Width, workers, func(worker, lo, hi int) {
		if failures[worker] != nil {
			return
		}
		var zs [][]float64
		for k := lo; k < hi; k++ {
			zs = append(zs, Signs(s.Info.N, s.Seed, uint64(k)))
		}
		var terms []solver.Term
		terms, failures[worker] = s.objectives(ctx, zs, order)
		for k, term := range terms {
			sums.Probes[lo+k].RDF = term
		}
	})
	if err := cmp.Or(failures...); err != nil {
		return solver.Sums{}, err
	}
	sums.AverageProbes(s.Info.N)
	// The objective is a minimum, so an error in solving enters it squared. That leaves rounding.
	sums.RDF.Noise = 64 * finite.Epsilon * math.Sqrt(sums.RDF.Change*float64(s.Info.N))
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
