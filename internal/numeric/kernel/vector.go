package kernel

import "math"

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if hasAVX2 {
		return dotAVX2(x, y)
	}
	return dotGo(x, y)
}

func dotGo(x, y []float64) float64 {
	var s0, s1, s2, s3 float64
	for ; len(x) >= 4 && len(y) >= 4; x, y = x[4:], y[4:] {
		s0 += x[0] * y[0]
		s1 += x[1] * y[1]
		s2 += x[2] * y[2]
		s3 += x[3] * y[3]
	}
	for i, v := range x {
		s0 += v * y[i]
	}
	return (s0 + s1) + (s2 + s3)
}

// Norm returns ‖x‖, which must be far enough from overflow to be squared.
func Norm(x []float64) float64 { return math.Sqrt(Dot(x, x)) }

// Axpy adds a·x to y.
func Axpy(y []float64, a float64, x []float64) {
	x = x[:len(y)]
	if hasAVX2 {
		axpyAVX2(y, a, x)
		return
	}
	axpyGo(y, a, x)
}

func axpyGo(y []float64, a float64, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += a * v
	}
}

// Scale multiplies y by a.
func Scale(y []float64, a float64) {
	if hasAVX2 {
		scatterAVX2(y, y, a, 4, 4)
		return
	}
	for i := range y {
		y[i] *= a
	}
}

// Affine sets y to a·(x − shift).
func Affine(y []float64, a float64, x, shift []float64) {
	x, shift = x[:len(y)], shift[:len(y)]
	if hasAVX2 {
		affineAVX2(y, a, x, shift)
		return
	}
	affineGo(y, a, x, shift)
}

func affineGo(y []float64, a float64, x, shift []float64) {
	for i := range y {
		y[i] = a * (x[i] - shift[i])
	}
}

// Combine adds Σ weights[i]·rows.Row(i) to y.
func Combine(y, weights []float64, rows Matrix) {
	const streams = 8 // rows read side by side; the prefetcher follows no more
	for i := 0; i < len(weights) && len(y) > 0; i += streams {
		w := weights[i:min(i+streams, len(weights))]
		data := rows.Data[i*rows.Stride : (i+len(w)-1)*rows.Stride+len(y)]
		if hasAVX2 {
			combineAVX2(y, w, data, rows.Stride)
		} else {
			combineGo(y, w, data, rows.Stride)
		}
	}
}

func combineGo(y, weights, data []float64, stride int) {
	for i, w := range weights {
		axpyGo(y, w, data[i*stride:])
	}
}

// sweepGo is one row of a symmetric rank-2 update fused with the next
// matrix–vector product: row −= a·v + b·w, then y += c·row. It returns rowᵀu.
func sweepGo(row, v, w, u, y []float64, a, b, c float64) float64 {
	v, w, u, y = v[:len(row)], w[:len(row)], u[:len(row)], y[:len(row)]
	var sum float64
	for i, r := range row {
		r -= a*v[i] + b*w[i]
		row[i] = r
		y[i] += c * r
		sum += r * u[i]
	}
	return sum
}

func sweep(row, v, w, u, y []float64, a, b, c float64) float64 {
	n := len(row)
	if hasAVX2 {
		return sweepAVX2(row, v[:n], w[:n], u[:n], y[:n], a, b, c)
	}
	return sweepGo(row, v, w, u, y, a, b, c)
}

// AddSquares adds the square of each element of x to that of y.
func AddSquares(y, x []float64) {
	x = x[:len(y)]
	if hasAVX2 {
		squaresAVX2(y, x)
		return
	}
	squaresGo(y, x)
}

func squaresGo(y, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += v * v
	}
}
