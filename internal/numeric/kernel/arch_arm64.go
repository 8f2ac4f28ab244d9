//go:build !purego

package kernel

// Every arm64 processor has NEON.
const hasAssembly = true

var neonEngine = engine{name: "neon", width: 4, depth: LongestSpan}

func assemblyEngines() []engine { return []engine{neonEngine} }

func runTile(e *engine, t *tile) {
	if e.name == "neon" {
		tileNEON(t)
		return
	}
	tileGo(t)
}

// spin returns the operations in each of its rounds.
func spin(rounds int) float64 {
	const vectors, lanes = 24, 2
	spinNEON(rounds)
	return 2 * vectors * lanes
}

//go:noescape
func tileNEON(t *tile)

func spinNEON(rounds int)
