// Package finite holds the limits of double precision that the whole module works within.
package finite

import "math"

// Epsilon is the gap between 1 and the next float64.
const Epsilon = 0x1p-52

// Values are squared and summed. Between these sizes that neither overflows nor underflows.
const (
	Largest  = 1e140
	Smallest = 1e-140
)

// Rule states the upper limit, for the end of an error message.
const Rule = "values must be finite and under 1e140 in size"

// Is reports whether v is neither NaN nor infinite.
func Is(v float64) bool {
	return math.Abs(v) <= math.MaxFloat64
}

// All reports whether every value is finite.
func All(values []float64) bool {
	for _, v := range values {
		if !Is(v) {
			return false
		}
	}
	return true
}

// InRange reports whether v keeps to [Rule]. NaN does not.
func InRange(v float64) bool {
	return math.Abs(v) <= Largest
}
