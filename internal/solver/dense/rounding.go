package dense

import (
	"math"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
)

// An orthogonal reduction is exact for data that differ from ours by about ε times
// each column's size. So a solution has a relative error of ε·κ, where κ is the
// condition number of the penalised system, and of ε·κ² if the columns were squared
// (Higham, Accuracy and Stability of Numerical Algorithms, chapter 20). A small
// residual loses further digits, as the difference of larger terms.

const (
	// gramError is the rounding error of a Gram matrix, relative to the product of
	// its columns' norms.
	gramError = 4 * finite.Epsilon

	// gramResolution, 16·√gramError, is the share of a column that must be left after
	// a projection for squares to tell it from none.
	gramResolution = 0x1p-21

	// roundingShare is the share of a column that a few reflections can leave of it by rounding alone.
	roundingShare = 64 * finite.Epsilon

	// unevenRatio is the ratio of two columns' sizes past which errors that are
	// relative to the larger cost the smaller three digits.
	unevenRatio = 1e3
)

// errorScales are what the rounding errors at one λ grow with.
type errorScales struct {
	condition float64 // of a stacked on the penalties' roots
	magnitude float64 // ‖y‖ + ‖a‖·‖z‖, the size of the terms whose difference is the residual

	// rowGains holds ‖A‖·‖M⁻¹aᵢ‖ for each of the data's rows aᵢ, where M is the penalised
	// system and the columns are at unit size. If it is nil, the condition number bounds them.
	rowGains []float64

	// refactorized says that this λ had a factorisation of its own, so that even errors
	// which grow with the condition number differ from those at the next.
	refactorized bool
}

// systemError estimates the relative error that a condition number causes.
func systemError(squared bool, condition float64) float64 {
	if squared {
		return gramError * condition * condition
	}
	return 4 * finite.Epsilon * condition
}

// cancellationError estimates the relative error of rss, where the residual is a
// difference of terms of the given magnitude.
func cancellationError(squared bool, magnitude, rss float64) float64 {
	if !(magnitude > 0) {
		return 0
	}
	ratio := magnitude / math.Sqrt(rss)
	if squared {
		return gramError * ratio * ratio
	}
	return 2 * finite.Epsilon * ratio
}

// relativeError adds up the errors of one evaluation.
func (s *standardForm) relativeError(squared bool, condition, magnitude, rss float64) float64 {
	return min(1, systemError(squared, condition)+cancellationError(squared, magnitude, rss)+s.free.roundingError)
}

// combinedSize returns the size of x·beta if nothing cancels, given those of x's columns.
func combinedSize(beta, sizes []float64) float64 {
	var sum float64
	for j, v := range beta {
		sum += v * sizes[j] * v * sizes[j]
	}
	return math.Sqrt(sum)
}

// uneven reports whether a method whose errors are relative to each column's own
// size would keep more digits of columns of these sizes.
func uneven(sizes []float64) bool {
	return len(sizes) > 0 && slices.Max(sizes) > unevenRatio*slices.Min(sizes)
}
