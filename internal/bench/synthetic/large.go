package synthetic

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"
)

// An Inverse is a problem y = X·Truth + noise, with noise of the given standard deviation.
type Inverse struct {
	X     Matrix
	Truth []float64
	Noise float64
}

// Y yields the response.
func (p Inverse) Y() iter.Seq[float64] {
	return func(yield func(float64) bool) {
		y := make([]float64, p.X.Rows)
		p.X.Each(func(i, j int, v float64) { y[i] += v * p.Truth[j] })
		draw := normal()
		for _, v := range y {
			if !yield(v + p.Noise*draw()) {
				return
			}
		}
	}
}

// counted returns the matrix whose entries each visits.
func counted(rows, cols int, each func(visit func(i, j int, v float64))) Matrix {
	m := Matrix{Rows: rows, Cols: cols, Each: each}
	each(func(int, int, float64) { m.Entries++ })
	return m
}

// Picture returns a side×side picture, row after row: a disc with two holes, a
// bar, and a soft spot.
func Picture(side int) []float64 {
	pixels := make([]float64, side*side)
	for k := range pixels {
		y := (float64(k/side) + 0.5) / float64(side)
		x := (float64(k%side) + 0.5) / float64(side)
		inHole := math.Hypot(x-0.28, y-0.3) < 0.06 || math.Hypot(x-0.47, y-0.42) < 0.06
		switch {
		case math.Hypot(x-0.37, y-0.37) < 0.26 && !inHole:
			pixels[k] = 1
		case math.Abs(x-0.5) < 0.36 && math.Abs(y-0.8) < 0.05:
			pixels[k] = 0.7
		}
		spot := math.Hypot(x-0.8, y-0.3) / 0.08
		pixels[k] += 0.8 * math.Exp(-spot*spot)
	}
	return pixels
}

// Blur returns the picture under a Gaussian blur, of the given standard deviation
// and cut off past the given radius, both in pixels.
func Blur(side int, deviation float64, radius int) Inverse {
	weights := make([]float64, radius+1) // by distance, along one axis
	var sum float64
	for d := -radius; d <= radius; d++ {
		weights[max(d, -d)] = math.Exp(-float64(d*d) / (2 * deviation * deviation))
		sum += weights[max(d, -d)]
	}
	weight := func(from, to int) float64 { return weights[max(from-to, to-from)] / sum }
	x := counted(side*side, side*side, func(visit func(i, j int, v float64)) {
		for i := range side * side {
			row, column := i/side, i%side
			for r := max(0, row-radius); r <= min(side-1, row+radius); r++ {
				for c := max(0, column-radius); c <= min(side-1, column+radius); c++ {
					visit(i, r*side+c, sixDigits(weight(row, r)*weight(column, c)))
				}
			}
		}
	})
	return Inverse{X: x, Truth: Picture(side), Noise: 0.02}
}

// sixDigits rounds a weight to what a file commonly holds of it.
func sixDigits(v float64) float64 {
	scale := math.Pow10(5 - int(math.Floor(math.Log10(v))))
	return math.Round(v*scale) / scale
}

// Tomography returns parallel projections of the picture from so many angles. Each
// pixel is shared between the two nearest rays, which are a pixel apart. Rays that
// miss the picture are left out.
func Tomography(side, angles int) Inverse {
	centre := float64(side-1) / 2
	type view struct {
		sin, cos, reach float64
		first           int // its first row
	}
	views := make([]view, angles)
	rows := 0
	for a := range views {
		sin, cos := math.Sincos(math.Pi * float64(a) / float64(angles))
		views[a] = view{sin: sin, cos: cos, reach: math.Ceil(centre * (math.Abs(sin) + math.Abs(cos))), first: rows}
		rows += 2*int(views[a].reach) + 1
	}
	x := counted(rows, side*side, func(visit func(i, j int, v float64)) {
		const negligible = 1e-6
		for j := range side * side {
			for _, v := range views {
				ray, share := math.Modf(v.reach + (float64(j%side)-centre)*v.cos + (float64(j/side)-centre)*v.sin)
				for next, weight := range [...]float64{1 - share, share} {
					if weight > negligible {
						visit(v.first+int(ray)+next, j, sixDigits(weight))
					}
				}
			}
		}
	})
	return Inverse{X: x, Truth: Picture(side), Noise: 0.01 * float64(side)}
}

// Words returns a regression on the counts of words in documents, each of 100 words
// from Zipf's law. Every word has a small random effect.
func Words(documents, vocabulary int) Inverse {
	const length = 100
	x := counted(documents, vocabulary, func(visit func(i, j int, v float64)) {
		rng := rand.New(rand.NewPCG(3, 4))
		words := make([]int, length)
		for i := range documents {
			for k := range words {
				words[k] = int(math.Pow(float64(vocabulary+1), rng.Float64())) - 1
			}
			slices.Sort(words)
			first := 0
			for k := 1; k <= length; k++ {
				if k == length || words[k] != words[first] {
					visit(i, words[first], float64(k-first))
					first = k
				}
			}
		}
	})
	effects := make([]float64, vocabulary)
	rng := rand.New(rand.NewPCG(5, 6))
	for j := range effects {
		effects[j] = 0.1 * rng.NormFloat64()
	}
	return Inverse{X: x, Truth: effects, Noise: 1}
}

// FirstDifferences returns the operator that takes them across and down a side×side grid.
func FirstDifferences(side int) Matrix {
	return counted(2*side*(side-1), side*side, func(visit func(i, j int, v float64)) {
		row := 0
		for line := range side {
			for start := range side - 1 {
				for k, v := range [...]float64{-1, 1} {
					visit(row, line*side+start+k, v)
					visit(row+1, (start+k)*side+line, v)
				}
				row += 2
			}
		}
	})
}

// A Grouped is a row of a table with two columns of levels.
type Grouped struct {
	Coarse, Fine int
	Y            float64
}

// Groups yields rows whose response is the sum of an effect for each level, and noise.
func Groups(rows, coarse, fine int) iter.Seq[Grouped] {
	return func(yield func(Grouped) bool) {
		rng := rand.New(rand.NewPCG(7, 8))
		effects := make([]float64, coarse+fine)
		for j := range effects {
			effects[j] = 0.5 * rng.NormFloat64()
		}
		for range rows {
			row := Grouped{Coarse: rng.IntN(coarse), Fine: rng.IntN(fine)}
			row.Y = effects[row.Coarse] + effects[coarse+row.Fine] + rng.NormFloat64()
			if !yield(row) {
				return
			}
		}
	}
}
