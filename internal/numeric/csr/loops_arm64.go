//go:build !purego

package csr

// Every arm64 processor has NEON.
func init() { multiply = multiplyNEON }

//go:noescape
func multiplyNEON(y Block, keep, scale *Lanes, start []int, index []int32, value []float64, x Block)
