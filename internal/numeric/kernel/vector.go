package kernel

import "math"

// Dot returns xᵀy over the length of x.
func Dot(x, y []float64) float64 {
	y = y[:len(x)]
	if hasAssembly {
		return dotAsm(x, y)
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
	if hasAssembly {
		axpyAsm(y, a, x)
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
	if hasAssembly {
		scatterAsm(y, y, a, 4, 4)
		return
	}
	for i := range y {
		y[i] *= a
	}
}

// Affine sets y to a·(x − shift).
func Affine(y []float64, a float64, x, shift []float64) {
	x, shift = x[:len(y)], shift[:len(y)]
	if hasAssembly {
		affineAsm(y, a, x, shift)
		return
	}
	affineGo(y, a, x, shift)
}

func affineGo(y []float64, a float64, x, shift []float64) {
	for i := range y {
		y[i] = a * (x[i] - shift[i])
	}
}

// Rotate replaces x by cos·x − sin·y, and y by sin·x + cos·y.
func Rotate(x, y []float64, cos, sin float64) {
	y = y[:len(x)]
	if hasAssembly {
		rotateAsm(x, y, cos, sin)
		return
	}
	rotateGo(x, y, cos, sin)
}

func rotateGo(x, y []float64, cos, sin float64) {
	for i, v := range y[:len(x)] {
		x[i], y[i] = cos*x[i]-sin*v, sin*x[i]+cos*v
	}
}

// AddSquares adds the square of each element of x to that of y.
func AddSquares(y, x []float64) {
	x = x[:len(y)]
	if hasAssembly {
		squaresAsm(y, x)
		return
	}
	squaresGo(y, x)
}

func squaresGo(y, x []float64) {
	for i, v := range x[:len(y)] {
		y[i] += v * v
	}
}
