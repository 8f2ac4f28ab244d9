// Package synthetic makes the benchmark's data, the same on every run. It hands
// them over piece by piece, so that writing a large file takes no memory.
package synthetic

import (
	"iter"
	"math"
	"math/rand/v2"
)

func normal() func() float64 { return rand.New(rand.NewPCG(1, 2)).NormFloat64 }

// Regression yields n rows of p predictors and a response, in one slice that it
// reuses. As in peers/dense.py, X and β are standard normal and the noise has variance p.
func Regression(n, p int) iter.Seq[[]float64] {
	return func(yield func([]float64) bool) {
		draw := normal()
		beta := make([]float64, p)
		row := make([]float64, p+1)
		for j := range beta {
			beta[j] = draw()
		}
		for range n {
			row[p] = math.Sqrt(float64(p)) * draw()
			for j, b := range beta {
				row[j] = draw()
				row[p] += b * row[j]
			}
			if !yield(row) {
				return
			}
		}
	}
}

// Series yields n noisy values of two waves, whose lengths do not depend on n.
func Series(n int) iter.Seq[float64] {
	return noisy(n, waves)
}

func waves(i int) float64 { return math.Sin(float64(i)/800) + 0.5*math.Sin(float64(i)/130) }

// CorrelatedSeries is Series with AR(1) noise.
func CorrelatedSeries(n int, phi float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		draw := normal()
		noise := draw()
		for i := range n {
			noise = phi*noise + math.Sqrt(1-phi*phi)*draw()
			if !yield(waves(i) + noiseDeviation*noise) {
				return
			}
		}
	}
}

// Surface yields noisy heights on a grid, row after row.
func Surface(height, width int) iter.Seq[float64] {
	return noisy(height*width, func(i int) float64 {
		return math.Sin(9*float64(i/width)/float64(height)) * math.Cos(7*float64(i%width)/float64(width))
	})
}

// noiseDeviation is the standard deviation of the noise on a series or a surface.
const noiseDeviation = 0.3

func noisy(n int, signal func(i int) float64) iter.Seq[float64] {
	return func(yield func(float64) bool) {
		draw := normal()
		for i := range n {
			if !yield(signal(i) + noiseDeviation*draw()) {
				return
			}
		}
	}
}

// A Matrix is sparse. Each visits its Entries nonzeros, counted from 0.
type Matrix struct {
	Rows, Cols, Entries int
	Each                func(visit func(i, j int, v float64))
}

// Identity returns the n×n identity.
func Identity(n int) Matrix {
	return Matrix{n, n, n, func(visit func(i, j int, v float64)) {
		for i := range n {
			visit(i, i, 1)
		}
	}}
}

// SecondDifferences returns the operator that takes them across and down a grid.
func SecondDifferences(height, width int) Matrix {
	rows := height*(width-2) + (height-2)*width
	return Matrix{rows, height * width, 3 * rows, func(visit func(i, j int, v float64)) {
		row := 0
		add := func(first, step int) {
			for k, v := range [...]float64{1, -2, 1} {
				visit(row, first+k*step, v)
			}
			row++
		}
		for point := range height * width {
			if point%width < width-2 {
				add(point, 1)
			}
			if point/width < height-2 {
				add(point, width)
			}
		}
	}}
}
