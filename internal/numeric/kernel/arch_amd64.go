//go:build !purego

package kernel

import "golang.org/x/sys/cpu"

// The vector loops use AVX2 alone, since they are bound by memory. The tile has
// an AVX-512 form too.
var (
	hasAssembly = cpu.X86.HasAVX2 && cpu.X86.HasFMA
	hasAVX512   = hasAssembly && cpu.X86.HasAVX512F
)

func assemblyEngines() []engine {
	switch {
	case hasAVX512:
		return []engine{avx512Engine, avx2Engine}
	case hasAssembly:
		return []engine{avx2Engine}
	}
	return nil
}

func runTile(e *engine, t *tile) {
	switch e.name {
	case "avx512":
		tileAVX512(t)
	case "avx2":
		tileAVX2(t)
	default:
		tileGo(t)
	}
}

// spin returns the operations in each of its rounds.
func spin(rounds int) float64 {
	const vectors = 12
	switch {
	case hasAVX512:
		spinAVX512(rounds)
	case hasAssembly:
		spinAVX2(rounds)
	default:
		return 0
	}
	return 2 * vectors * float64(fastest.width)
}

//go:noescape
func tileAVX2(t *tile)

//go:noescape
func tileAVX512(t *tile)

func spinAVX2(rounds int)

func spinAVX512(rounds int)
