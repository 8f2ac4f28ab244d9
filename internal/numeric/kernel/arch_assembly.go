//go:build (amd64 || arm64) && !purego

package kernel

// Each routine does what its twin does, whose name ends in Go. None checks bounds.

//go:noescape
func dotAsm(x, y []float64) float64

//go:noescape
func axpyAsm(y []float64, a float64, x []float64)

//go:noescape
func squaresAsm(y, x []float64)

//go:noescape
func affineAsm(y []float64, a float64, x, shift []float64)

//go:noescape
func rotateAsm(x, y []float64, cos, sin float64)

//go:noescape
func combineAsm(y, weights, data []float64, stride int)

//go:noescape
func momentsAsm(sums, squares, shift, weights, data []float64, stride int)

//go:noescape
func fourDotsAsm(y, x, data []float64, stride int)

//go:noescape
func rankTwoAsm(data []float64, stride int, a, v, b, w []float64)

//go:noescape
func scatterAsm(dst, src []float64, scale float64, step0, step1 int)

//go:noescape
func packAsm(dst []float64, dstStride, step0, step1 int, src []float64, srcStride int, shift, scales []float64)

//go:noescape
func transposeAsm(dst []float64, dstStride int, src []float64, srcStride, depth int)
