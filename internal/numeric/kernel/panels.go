package kernel

import "github.com/gcvselect/gcvselect/internal/parallel"

// Panels is a depth×lanes matrix packed for the tile kernel: each group of
// `width` lanes lies together, step after step.
type Panels struct {
	engine
	lanes, stride int
	data          []float64
}

// Depth is the number of steps that Panels should hold at most, for speed.
func Depth() int { return fastest.depth }

// Reset sets the shape, reusing memory. Every step must then be packed.
func (p *Panels) Reset(depth, lanes int) { p.reset(fastest, depth, lanes) }

func (p *Panels) reset(e engine, depth, lanes int) {
	p.engine = e
	p.lanes = lanes
	p.stride = (depth*e.width+7)&^7 | 8 // an odd number of cache lines, so that panels share no cache set
	full := lanes / e.width
	count := (lanes+e.width-1)/e.width + 2
	size := count * p.stride
	if cap(p.data) < size {
		p.data = make([]float64, size, size+size/4)
	} else {
		p.data = p.data[:size]
		clear(p.data[full*p.stride:]) // a tile may read two panels past the last
	}
}

// SetStep sets one step to scale·row.
func (p *Panels) SetStep(step int, scale float64, row []float64) {
	step0, step1 := p.stride, p.stride
	if p.width == 8 {
		step0, step1 = 4, p.stride-4
	}
	dst := p.data[step*p.width:]
	if hasAVX2 {
		scatterAVX2(dst, row[:p.lanes], scale, step0, step1)
	} else {
		scatterGo(dst, row[:p.lanes], scale, step0, step1)
	}
}

// scatterGo writes scale·src in groups of four, step0 and step1 apart by turns.
func scatterGo(dst, src []float64, scale float64, step0, step1 int) {
	for at := 0; len(src) > 0; at, step0, step1 = at+step0, step1, step0 {
		n := min(4, len(src))
		for i, v := range src[:n] {
			dst[at+i] = scale * v
		}
		src = src[n:]
	}
}

// transposeGo copies four rows of src into four columns of dst.
func transposeGo(dst []float64, dstStride int, src []float64, srcStride, depth int) {
	for i := range 4 {
		for k, v := range src[i*srcStride:][:depth] {
			dst[k*dstStride+i] = v
		}
	}
}

// pack sets p to steps [lo, hi) of f.
func (p *Panels) pack(e engine, f Factor, lo, hi int) {
	p.reset(e, hi-lo, f.lanes())
	if !f.byRows {
		for k := lo; k < hi; k++ {
			p.SetStep(k-lo, 1, f.m.Row(k))
		}
		return
	}
	for i := 0; i < p.lanes; {
		dst, src := p.data[i/e.width*p.stride+i%e.width:], f.m.Data[i*f.m.Stride+lo:]
		switch {
		case i+4 > p.lanes:
			for k, v := range src[:hi-lo] {
				dst[k*e.width] = v
			}
			i++
			continue
		case hasAVX2:
			transposeAVX2(dst, e.width, src[:3*f.m.Stride+hi-lo], f.m.Stride, hi-lo)
		default:
			transposeGo(dst, e.width, src, f.m.Stride, hi-lo)
		}
		i += 4
	}
}

// Span is a run of steps of packed panels.
type Span struct {
	*Panels
	From, Depth int
}

// rowBlock is how many rows of the product one task takes: their panels stay in
// the second-level cache.
const rowBlock = 48

// AddUpper adds alpha·aᵀb to c on and above its diagonal. Elements under the
// diagonal may change too.
func AddUpper(c Matrix, alpha float64, a, b Span, workers int) {
	workers = affordable(workers, c.Rows*c.Cols*a.Depth)
	if workers == 1 {
		for lo := 0; lo < c.Rows; lo += rowBlock {
			addRows(c, lo, min(lo+rowBlock, c.Rows), alpha, a, b, true)
		}
		return
	}
	parallel.Ranges(c.Rows, rowBlock, workers, func(_, lo, hi int) { addRows(c, lo, hi, alpha, a, b, true) })
}

// affordable returns 1 for work too small to repay waking another core.
func affordable(workers, multiplications int) int {
	if multiplications < 1<<22 {
		return 1
	}
	return workers
}

// addRows adds rows [lo, hi) of alpha·aᵀb to c.
func addRows(c Matrix, lo, hi int, alpha float64, a, b Span, upper bool) {
	w, first := a.width, 0
	if upper {
		first = lo
	}
	var edge [8 * 24]float64
	for j := first; j < c.Cols; j += 3 * w {
		right := b.data[j/w*b.stride+b.From*w:]
		for i, at := lo, lo/w*a.stride+a.From*w; i < hi && (!upper || i < j+3*w); i, at = i+w, at+a.stride {
			if i+w <= c.Rows && j+3*w <= c.Cols {
				a.tile(a.Depth, a.data[at:], right, b.stride, c.Data[i*c.Stride+j:], c.Stride, alpha)
				continue
			}
			clear(edge[:3*w*w])
			a.tile(a.Depth, a.data[at:], right, b.stride, edge[:], 3*w, alpha)
			for r := range min(w, c.Rows-i) {
				Axpy(c.Data[(i+r)*c.Stride+j:][:min(3*w, c.Cols-j)], 1, edge[3*w*r:])
			}
		}
	}
}
