package kernel

import "github.com/gcvselect/gcvselect/internal/parallel"

// A Factor is a set of vectors: the rows or the columns of a matrix.
type Factor struct {
	m      Matrix
	byRows bool
}

// Rows returns the rows of m.
func Rows(m Matrix) Factor { return Factor{m, true} }

// Columns returns the columns of m.
func Columns(m Matrix) Factor { return Factor{m, false} }

func (f Factor) lanes() int {
	if f.byRows {
		return f.m.Rows
	}
	return f.m.Cols
}

func (f Factor) depth() int { return f.m.Rows + f.m.Cols - f.lanes() }

// Multiplier forms matrix products on all cores, and keeps its scratch space
// between them. The zero value is ready. It serves one goroutine at a time.
type Multiplier struct {
	engine engine
	panels []Panels
	sums   []Matrix
}

// Product returns the inner products of a's vectors with b's. So
// Product(Rows(A), Columns(B)) is AB, and Product(Columns(A), Columns(B)) is AᵀB.
func (m *Multiplier) Product(a, b Factor) Matrix {
	c := New(a.lanes(), b.lanes())
	m.Add(c, 1, a, b)
	return c
}

// Add adds alpha·Product(a, b) to c.
func (m *Multiplier) Add(c Matrix, alpha float64, a, b Factor) { m.add(c, alpha, a, b, false) }

// AddGram adds Product(a, a) to c on and above its diagonal. Elements under the
// diagonal may change too.
func (m *Multiplier) AddGram(c Matrix, a Factor) {
	const fewRowBlocks = 5 * rowBlock
	if c.Rows > fewRowBlocks {
		m.add(c, 1, a, a, true)
		return
	}
	// Too few rows to share out: each task takes a stretch of the depth instead.
	const stretch = 512
	workers := affordable(parallel.Workers(), 4*c.Rows*c.Rows*a.depth())
	e := m.prepare(workers)
	tasks := (a.depth() + stretch - 1) / stretch
	for len(m.sums) < tasks {
		m.sums = append(m.sums, Matrix{})
	}
	parallel.Ranges(a.depth(), stretch, workers, func(worker, lo, hi int) {
		sum := &m.sums[lo/stretch]
		if sum.Rows != c.Rows {
			*sum = New(c.Rows, c.Rows)
		}
		clear(sum.Data)
		for ; lo < hi; lo += e.depth {
			span := Span{Panels: &m.panels[worker], Depth: min(e.depth, hi-lo)}
			span.pack(e, a, lo, lo+span.Depth)
			for i := 0; i < c.Rows; i += rowBlock {
				addRows(*sum, i, min(i+rowBlock, c.Rows), 1, span, span, true)
			}
		}
	})
	for _, sum := range m.sums[:tasks] {
		for i := range c.Rows {
			Axpy(c.Row(i)[i:], 1, sum.Row(i)[i:])
		}
	}
}

func (m *Multiplier) prepare(panels int) engine {
	if m.engine.width == 0 {
		m.engine = fastest
	}
	for len(m.panels) < panels {
		m.panels = append(m.panels, Panels{})
	}
	return m.engine
}

// add packs a few stretches of the depth at a time, then shares out the rows of c.
func (m *Multiplier) add(c Matrix, alpha float64, a, b Factor, gram bool) {
	const stretches = 4
	if c.Rows == 0 || c.Cols == 0 {
		return
	}
	e, sides := m.prepare(2*stretches), []Factor{a, b}
	if gram {
		sides = sides[:1]
	}
	workers := affordable(parallel.Workers(), c.Rows*c.Cols*a.depth())
	for from := 0; from < a.depth(); from += stretches * e.depth {
		count := min(stretches, (a.depth()-from+e.depth-1)/e.depth)
		span := func(side, k int) Span {
			return Span{Panels: &m.panels[side*stretches+k], Depth: min(e.depth, a.depth()-from-k*e.depth)}
		}
		parallel.For(count*len(sides), workers, func(_, task int) {
			side, k := task/count, task%count
			s := span(side, k)
			s.pack(e, sides[side], from+k*e.depth, from+k*e.depth+s.Depth)
		})
		parallel.Ranges(c.Rows, rowBlock, workers, func(_, lo, hi int) {
			for k := range count {
				addRows(c, lo, hi, alpha, span(0, k), span(len(sides)-1, k), gram)
			}
		})
	}
}
