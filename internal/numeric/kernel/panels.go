package kernel

import "slices"

// Panels is a depth×lanes matrix packed for the tile kernel. Its rows are called
// steps, and its columns lanes. A panel is a group of `width` lanes, which lies
// together in memory, step after step.
type Panels struct {
	engine
	lanes  int
	stride int // from one panel to the next
	data   []float64
}

// Depth is the number of steps that Panels should hold at most, for speed.
func Depth() int { return fastest.depth }

// LongestSpan is the most that Depth can be.
const LongestSpan = 256

// Reset sets the shape, reusing memory. Every step must then be packed.
func (p *Panels) Reset(depth, lanes int) { p.reset(fastest, depth, lanes) }

func (p *Panels) reset(e engine, depth, lanes int) {
	const line = 8 // numbers in a cache line
	p.engine = e
	p.lanes = lanes

	// An odd number of lines keeps the panels from sharing a cache set.
	lines := ceilDiv(depth*e.width, line) | 1
	p.stride = lines * line

	// Lanes past the last keep what they held. A tile multiplies them, and its
	// results for them are never used.
	size := ceilDiv(lanes, e.width) * p.stride
	if cap(p.data) < size {
		p.Release()
		p.data = borrow(size)
	}
	p.data = p.data[:size]
}

// Release lets other Panels use p's memory. p must be Reset before its next use.
func (p *Panels) Release() {
	giveBack(p.data)
	p.data = nil
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// from returns the memory from one step of one lane on.
func (p *Panels) from(step, lane int) []float64 {
	return p.data[lane/p.width*p.stride+step*p.width+lane%p.width:]
}

// strides returns the distances from a group of four lanes, the first of which
// is given, to the next group, and from that to the one after. They then repeat.
func (p *Panels) strides(lane int) (step0, step1 int) {
	switch {
	case p.width == 4:
		return p.stride, p.stride
	case lane%p.width == 0:
		return 4, p.stride - 4
	}
	return p.stride - 4, 4
}

// SetStep sets one step to scale·row.
func (p *Panels) SetStep(step int, scale float64, row []float64) {
	step0, step1 := p.strides(0)
	dst := p.data[step*p.width:]
	if hasAssembly {
		scatterAsm(dst, row[:p.lanes], scale, step0, step1)
	} else {
		scatterGo(dst, row[:p.lanes], scale, step0, step1)
	}
}

// scatterGo writes scale·src in groups of four, step0 and step1 apart by turns.
func scatterGo(dst, src []float64, scale float64, step0, step1 int) {
	at := 0
	for group := range slices.Chunk(src, 4) {
		for i, v := range group {
			dst[at+i] = scale * v
		}
		at += step0
		step0, step1 = step1, step0
	}
}

// SetLane sets one lane to the values, one for each step.
func (p *Panels) SetLane(lane int, values []float64) {
	dst := p.from(0, lane)
	for k, v := range values {
		dst[k*p.width] = v
	}
}

// SetColumns sets the lanes from `first` on to the columns of src, shifted and
// scaled: step k of column j is scales[k]·(src[k, j] − shift[j]).
func (p *Panels) SetColumns(first int, src Matrix, shift, scales []float64) {
	// Columns [lo, hi) fill whole groups of four lanes.
	lo := min(src.Cols, (4-first%4)%4)
	hi := lo + (src.Cols-lo)&^3
	if lo < hi {
		p.setGroups(first+lo, src.Slice(0, src.Rows, lo, hi), shift[lo:hi], scales)
	}
	for j := range lo {
		p.setColumn(first+j, src.Data[j:], src.Stride, shift[j], scales[:src.Rows])
	}
	for j := hi; j < src.Cols; j++ {
		p.setColumn(first+j, src.Data[j:], src.Stride, shift[j], scales[:src.Rows])
	}
}

func (p *Panels) setColumn(lane int, src []float64, stride int, shift float64, scales []float64) {
	dst := p.from(0, lane)
	width := p.width
	for k, scale := range scales {
		dst[k*width] = scale * (src[k*stride] - shift)
	}
}

// setGroups is SetColumns for whole groups of four lanes.
func (p *Panels) setGroups(first int, src Matrix, shift, scales []float64) {
	const rowsTogether = 16
	step0, step1 := p.strides(first)
	_ = p.from(src.Rows-1, first+src.Cols-1)[0] // the assembly checks no bounds
	for lo := 0; lo < src.Rows; lo += rowsTogether {
		hi := min(lo+rowsTogether, src.Rows)
		rows := src.Data[lo*src.Stride : (hi-1)*src.Stride+src.Cols]
		if hasAssembly {
			packAsm(p.from(lo, first), p.width, step0, step1, rows, src.Stride, shift, scales[lo:hi])
		} else {
			packGo(p.from(lo, first), p.width, step0, step1, rows, src.Stride, shift, scales[lo:hi])
		}
	}
}

// packGo writes scales[k]·(row k of src − shift) from dst[k·dstStride] on, in groups
// of four that are step0 and step1 apart by turns. The length of shift is a multiple of four.
func packGo(dst []float64, dstStride, step0, step1 int, src []float64, srcStride int, shift, scales []float64) {
	at := 0
	for j := 0; j < len(shift); j += 4 {
		for k, scale := range scales {
			affineGo(dst[at+k*dstStride:][:4], scale, src[k*srcStride+j:], shift[j:])
		}
		at += step0
		step0, step1 = step1, step0
	}
}

// SetRows sets the lanes from `first` on, which is a multiple of four, to the rows of src.
func (p *Panels) SetRows(first int, src Matrix) {
	for i := 0; i < src.Rows; i += 4 {
		transposeRows(p.from(0, first+i), p.width, src.Slice(i, min(i+4, src.Rows), 0, src.Cols))
	}
}
