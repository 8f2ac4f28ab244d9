//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

var (
	hasAVX2   = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512 = hasAVX2 && cpu.X86.HasAVX512F
)

//go:noescape
func dotAVX2(x, y []float64) float64

//go:noescape
func axpyAVX2(y []float64, a float64, x []float64)

//go:noescape
func squaresAVX2(y, x []float64)

//go:noescape
func affineAVX2(y []float64, a float64, x, shift []float64)

//go:noescape
func combineAVX2(y, weights, data []float64, stride int)

//go:noescape
func sweepAVX2(row, v, w, u, y []float64, a, b, c float64) float64

//go:noescape
func scatterAVX2(dst, src []float64, scale float64, step0, step1 int)

//go:noescape
func transposeAVX2(dst []float64, dstStride int, src []float64, srcStride, depth int)

//go:noescape
func tileAVX2(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64)

//go:noescape
func tileAVX512(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64)

func spinAVX2(rounds int)

func spinAVX512(rounds int)
