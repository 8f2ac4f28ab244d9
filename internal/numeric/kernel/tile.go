package kernel

// An engine multiplies packed panels. With vectors of `width` numbers, its tile
// is `width` rows by 3·width columns, all held in registers.
type engine struct {
	name  string
	width int
	depth int // steps for which three panels stay in the first-level cache
}

// engines lists those that this processor can run, the fastest first.
func engines() []engine {
	var list []engine
	if hasAVX512 {
		list = append(list, engine{"avx512", 8, 128})
	}
	if hasAVX2 {
		list = append(list, engine{"avx2", 4, 256})
	}
	return append(list, engine{"go", 4, 256})
}

var fastest = engines()[0]

// Name names the matrix kernel in use: avx512, avx2 or go.
func Name() string { return fastest.name }

// Spin runs nothing but multiply–adds of the kernel's vector width and returns
// the number of floating-point operations, or 0 where there is no assembly.
// Timing it gives one core's peak rate.
func Spin(rounds int) float64 {
	switch {
	case hasAVX512:
		spinAVX512(rounds)
	case hasAVX2:
		spinAVX2(rounds)
	default:
		return 0
	}
	return float64(rounds) * 12 * 2 * float64(fastest.width)
}

func (e engine) tile(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64) {
	w := e.width
	a, b, c = a[:depth*w], b[:2*bStride+depth*w], c[:(w-1)*cStride+3*w]
	switch {
	case w == 8:
		tileAVX512(depth, a, b, bStride, c, cStride, alpha)
	case e.name == "avx2":
		tileAVX2(depth, a, b, bStride, c, cStride, alpha)
	default:
		tileGo(depth, a, b, bStride, c, cStride, alpha)
	}
}

// tileGo adds alpha·aᵀ[b₀ b₁ b₂] to the 4×12 block at c. The panels a and bᵢ
// hold 4 numbers for each of depth steps, and bᵢ starts at b[i·bStride].
func tileGo(depth int, a, b []float64, bStride int, c []float64, cStride int, alpha float64) {
	for panel := range 3 {
		right := b[panel*bStride:][:4*depth]
		for i := 0; i < 4; i += 2 {
			left := a[i : 4*depth]
			var s00, s01, s02, s03, s10, s11, s12, s13 float64
			for k := 0; k+4 <= len(right); k += 4 {
				x, y := (*[2]float64)(left[k:]), (*[4]float64)(right[k:])
				s00 += x[0] * y[0]
				s01 += x[0] * y[1]
				s02 += x[0] * y[2]
				s03 += x[0] * y[3]
				s10 += x[1] * y[0]
				s11 += x[1] * y[1]
				s12 += x[1] * y[2]
				s13 += x[1] * y[3]
			}
			out := c[i*cStride+4*panel:]
			axpyGo(out[:4], alpha, []float64{s00, s01, s02, s03})
			axpyGo(out[cStride:][:4], alpha, []float64{s10, s11, s12, s13})
		}
	}
}
