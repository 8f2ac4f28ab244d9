package cholesky

// The loops over a rectangle. A processor that has faster twins of them puts those
// in their place when the program starts.
var (
	addRows  = addRowsGo
	copyRows = copyRowsGo
)

// addBlock adds a rectangle of src to one of dst. It must not be empty.
func addBlock(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	addRows(dst[:(rows-1)*dstStride+cols], dstStride, src[:(rows-1)*srcStride+cols], srcStride, rows, cols)
}

// copyBlock copies a rectangle of src to one of dst. It must not be empty.
func copyBlock(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	copyRows(dst[:(rows-1)*dstStride+cols], dstStride, src[:(rows-1)*srcStride+cols], srcStride, rows, cols)
}

func addRowsGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for i := range rows {
		row := dst[i*dstStride:][:cols]
		for j, v := range src[i*srcStride:][:cols] {
			row[j] += v
		}
	}
}

func copyRowsGo(dst []float64, dstStride int, src []float64, srcStride, rows, cols int) {
	for i := range rows {
		copy(dst[i*dstStride:][:cols], src[i*srcStride:])
	}
}
