package kernel

// The innermost step of the matrix product (Goto and van de Geijn 2008, "Anatomy
// of high-performance matrix multiplication"). A small block of the result stays
// in registers while the factors stream past it, so that each number loaded takes
// part in several multiply–adds.

// An engine is one implementation of the tile.
type engine struct {
	name  string
	width int // the rows of a tile, and the columns of each of its panels
	depth int // steps for which a tile's panels stay in the first-level cache
}

var (
	avx512Engine = engine{name: "avx512", width: 8, depth: 128}
	avx2Engine   = engine{name: "avx2", width: 4, depth: LongestSpan}
	goEngine     = engine{name: "go", width: 4, depth: LongestSpan}
)

const (
	tilePanels  = 3 // the most panels in a tile: more would not fit in the registers
	widestPanel = 8
	widestTile  = tilePanels * widestPanel // a multiple of every engine's tile
)

// engines lists those that this processor can run, the fastest first.
func engines() []engine { return append(assemblyEngines(), goEngine) }

var fastest = engines()[0]

// Name names the matrix kernel in use: avx512, avx2, neon or go.
func Name() string { return fastest.name }

// Spin runs nothing but multiply–adds of the kernel's vector width and returns
// the number of floating-point operations, or 0 where there is no assembly.
// Timing it gives one core's peak rate.
func Spin(rounds int) float64 { return float64(rounds) * spin(rounds) }

// A tile is the work C += alpha·AᵀB, where A is depth×width and B is
// depth×(panels·width):
//
//	A[k, i]           = a[k·aStep + i·aLane]
//	B[k, q·width + j] = b[k·bStep + q·bPanel + j]
//	C[i, j]           = c[i·cStride + j]
type tile struct {
	depth, panels int
	alpha         float64

	a            []float64
	aStep, aLane int

	b             []float64
	bStep, bPanel int

	c       []float64
	cStride int

	// At step k, the assembly asks the cache for what lies k·aheadBytes past the
	// start of ahead. That is only a hint, and may run past the end.
	ahead      []float64
	aheadBytes int
}

// run does the work of t, whose depth must be positive.
func (e *engine) run(t *tile) {
	// The assembly checks no bounds.
	last := e.width - 1
	_ = t.a[(t.depth-1)*t.aStep+last*t.aLane]
	_ = t.b[(t.depth-1)*t.bStep+(t.panels-1)*t.bPanel+last]
	_ = t.c[last*t.cStride+t.panels*e.width-1]
	if len(t.ahead) == 0 {
		t.ahead = t.a
		t.aheadBytes = 0
	}
	runTile(e, t)
}

// tileGo is the tile for a width of 4. It holds two rows of one panel at a time,
// which is as much as the compiler keeps in registers.
func tileGo(t *tile) {
	for panel := range t.panels {
		for i := 0; i < 4; i += 2 {
			upper := t.a[i*t.aLane:]
			lower := upper[t.aLane:]
			right := t.b[panel*t.bPanel:]
			var s00, s01, s02, s03, s10, s11, s12, s13 float64
			aStep, bStep := t.aStep, t.bStep
			for ak, bk, end := 0, 0, t.depth*bStep; bk < end; ak, bk = ak+aStep, bk+bStep {
				x0, x1 := upper[ak], lower[ak]
				y := right[bk : bk+4 : bk+4]
				s00 += x0 * y[0]
				s01 += x0 * y[1]
				s02 += x0 * y[2]
				s03 += x0 * y[3]
				s10 += x1 * y[0]
				s11 += x1 * y[1]
				s12 += x1 * y[2]
				s13 += x1 * y[3]
			}
			out := t.c[i*t.cStride+4*panel:]
			axpyGo(out[:4], t.alpha, []float64{s00, s01, s02, s03})
			axpyGo(out[t.cStride:][:4], t.alpha, []float64{s10, s11, s12, s13})
		}
	}
}
