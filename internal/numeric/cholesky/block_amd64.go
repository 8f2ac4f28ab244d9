//go:build !purego

package cholesky

import "golang.org/x/sys/cpu"

func init() {
	if cpu.X86.HasAVX2 {
		addRows = addRowsAVX2
		copyRows = copyRowsAVX2
	}
}

//go:noescape
func addRowsAVX2(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)

//go:noescape
func copyRowsAVX2(dst []float64, dstStride int, src []float64, srcStride, rows, cols int)
