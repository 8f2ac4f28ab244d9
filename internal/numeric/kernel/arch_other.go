//go:build !(amd64 || arm64) || purego

package kernel

const hasAssembly = false

func assemblyEngines() []engine { return nil }

func runTile(_ *engine, t *tile) { tileGo(t) }

func spin(int) float64 { return 0 }

// The assembly routines are named only in branches that hasAssembly removes.
var (
	dotAsm       = dotGo
	axpyAsm      = axpyGo
	squaresAsm   = squaresGo
	affineAsm    = affineGo
	rotateAsm    = rotateGo
	combineAsm   = combineGo
	momentsAsm   = momentsGo
	fourDotsAsm  = fourDotsGo
	rankTwoAsm   = rankTwoGo
	scatterAsm   = scatterGo
	packAsm      = packGo
	transposeAsm func(dst []float64, dstStride int, src []float64, srcStride, depth int)
)
