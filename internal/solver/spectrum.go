package solver

import "math"

// With one penalty a problem reduces to min ‖y − A·z‖² + λ‖z‖². If A = U·diag(s)·Vᵀ
// and c = Uᵀy, the fit keeps the share a = s²/(s² + λ) of each c and leaves
// b = λ/(s² + λ) of it (Golub, Heath and Wahba, 1979). In t = log λ, b′ = ab = −a′, so
//
//	              value        ′            ″
//	n − edf       Σ b          Σ ab         Σ ab(a − b)
//	RSS           Σ b²c²       2Σ ab²c²     2Σ ab²(2a − b)c²
//	objective     Σ bc²        Σ abc²       Σ ab(a − b)c²
//	log det       −Σ log b     −Σ a         Σ ab
//
// each but for a part that is the same at every λ. A Gauss quadrature rule is
// such a spectrum too, whose nodes count with weights in place of 1.

// Traces are the sums over a spectrum that do not depend on y, each with its two derivatives.
type Traces struct {
	EDF         float64 // Σ a
	RDF, LogDet [3]float64
}

// SumTraces sums over the squared singular values s2. Nil weights are all ones.
// The logarithms are costly, so LogDet is left out unless it is asked for.
func SumTraces(s2, weights []float64, lambda float64, logDet bool) Traces {
	var t Traces
	for i, square := range s2 {
		w := WeightAt(weights, i)
		a := square / (square + lambda)
		b := lambda / (square + lambda)
		t.EDF += w * a
		t.RDF[0] += w * b
		t.RDF[1] += w * a * b
		t.RDF[2] += w * a * b * (a - b)
		if logDet {
			t.LogDet[0] += w * math.Log1p(square/lambda)
			t.LogDet[1] -= w * a
			t.LogDet[2] += w * a * b
		}
	}
	return t
}

// Squares are the sums over a spectrum that depend on y, each with its two derivatives.
type Squares struct {
	RSS, Objective [3]float64
}

// SumSquares sums over the squared singular values s2, for y's coordinates c.
func SumSquares(s2, c []float64, lambda float64) Squares {
	var q Squares
	for i, square := range s2 {
		a := square / (square + lambda)
		b := lambda / (square + lambda)
		c2 := c[i] * c[i]
		q.RSS[0] += b * b * c2
		q.RSS[1] += 2 * a * b * b * c2
		q.RSS[2] += 2 * a * b * b * (2*a - b) * c2
		q.Objective[0] += b * c2
		q.Objective[1] += a * b * c2
		q.Objective[2] += a * b * (a - b) * c2
	}
	return q
}
