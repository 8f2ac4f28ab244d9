//go:build !amd64 || purego

package kernel

const (
	hasAVX2   = false
	hasAVX512 = false
)

// The assembly routines are named only in branches that the constants above remove.
var (
	dotAVX2, axpyAVX2, affineAVX2 = dotGo, axpyGo, affineGo
	squaresAVX2                   = squaresGo
	combineAVX2, sweepAVX2        = combineGo, sweepGo
	scatterAVX2, transposeAVX2    = scatterGo, transposeGo
	tileAVX2, tileAVX512          = tileGo, tileGo
	spinAVX2, spinAVX512          func(rounds int)
)
