package kernel

import (
	"cmp"
	"context"

	"github.com/gcvselect/gcvselect/internal/parallel"
)

// A Source is a set of vectors of one length, which it packs on demand. It can
// make them on the way, so that they are never all held.
type Source interface {
	// Dims returns the number of vectors and their length.
	Dims() (lanes, depth int)

	// Pack sets p, which has the right shape, to elements [lo, hi) of every vector.
	// It is asked for each element once, and for at most LongestSpan at a time. Calls
	// may run at once.
	Pack(p *Panels, lo, hi int)

	// Reads returns the bulk of the memory that Pack will read for [lo, hi), so
	// that it can be fetched early. It may return an empty matrix.
	Reads(lo, hi int) Matrix
}

// A Factor is the Source of the rows or the columns of a matrix.
type Factor struct {
	m      Matrix
	byRows bool
}

// Rows returns the rows of m.
func Rows(m Matrix) Factor { return Factor{m: m, byRows: true} }

// Columns returns the columns of m.
func Columns(m Matrix) Factor { return Factor{m: m} }

// Dims returns the number of vectors and their length.
func (f Factor) Dims() (lanes, depth int) {
	if f.byRows {
		return f.m.Rows, f.m.Cols
	}
	return f.m.Cols, f.m.Rows
}

// Reads returns elements [lo, hi) of every vector.
func (f Factor) Reads(lo, hi int) Matrix {
	if f.byRows {
		return f.m.Slice(0, f.m.Rows, lo, hi)
	}
	return f.m.Slice(lo, hi, 0, f.m.Cols)
}

// Pack sets p to elements [lo, hi) of every vector.
func (f Factor) Pack(p *Panels, lo, hi int) {
	if f.byRows {
		p.SetRows(0, f.Reads(lo, hi))
		return
	}
	for k := lo; k < hi; k++ {
		p.SetStep(k-lo, 1, f.m.Row(k))
	}
}

// Multiplier forms matrix products on all cores. The zero value is ready.
type Multiplier struct {
	chosen engine // by a test; otherwise the fastest serves
}

func (m *Multiplier) engine() engine { return cmp.Or(m.chosen, fastest) }

// release releases each of the panels.
func release(panels []Panels) {
	for i := range panels {
		panels[i].Release()
	}
}

// Product returns the inner products of a's vectors with b's. So
// Product(Rows(A), Columns(B)) is AB, and Product(Columns(A), Columns(B)) is AᵀB.
func (m *Multiplier) Product(a, b Factor) Matrix {
	rows, _ := a.Dims()
	cols, _ := b.Dims()
	c := New(rows, cols)
	m.Add(c, 1, a, b)
	return c
}

// Add adds alpha·Product(a, b) to c.
func (m *Multiplier) Add(c Matrix, alpha float64, a, b Factor) {
	m.addByRows(context.Background(), walk{c: c, alpha: alpha}, a, b)
}

// addByRows does w for the product of the first and the last of its sides. It
// packs a few spans of the depth at a time, then shares out the rows of the result.
func (m *Multiplier) addByRows(ctx context.Context, w walk, sides ...Source) {
	const mostSpans = 4
	if w.c.Rows == 0 || w.c.Cols == 0 {
		return
	}
	e := m.engine()
	_, depth := sides[0].Dims()
	spansAtOnce := min(mostSpans, ceilDiv(depth, e.depth))
	panels := make([]Panels, len(sides)*spansAtOnce)
	defer release(panels)
	workers := affordable(parallel.Workers(), w.c.Rows, w.c.Cols, depth)
	for from := 0; from < depth && ctx.Err() == nil; from += spansAtOnce * e.depth {
		count := min(spansAtOnce, ceilDiv(depth-from, e.depth))
		span := func(side, k int) Span {
			return Span{Panels: &panels[side*spansAtOnce+k], Depth: min(e.depth, depth-from-k*e.depth)}
		}
		parallel.For(count*len(sides), workers, func(_, task int) {
			side, k := task/count, task%count
			span(side, k).pack(e, sides[side], from+k*e.depth)
		})
		parallel.Ranges(w.c.Rows, rowsPerTask(w.c.Rows), workers, func(_, lo, hi int) {
			if ctx.Err() != nil {
				return
			}
			own := w
			for k := range count {
				own.a = span(0, k)
				own.b = span(len(sides)-1, k)
				own.rows(lo, hi)
			}
		})
	}
}

// pack fills s with the source's elements from lo on.
func (s Span) pack(e engine, source Source, lo int) {
	lanes, _ := source.Dims()
	s.reset(e, s.Depth, lanes)
	source.Pack(s.Panels, lo, lo+s.Depth)
}
