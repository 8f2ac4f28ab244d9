package kernel

import "github.com/gcvselect/gcvselect/internal/parallel"

// Span is a run of steps of packed panels.
type Span struct {
	*Panels
	From, Depth int
}

// rowBlock is how many rows of the product are done together: their panels stay in
// the second-level cache.
const rowBlock = 4 * widestTile

// rowsPerTask is rowBlock, or less where that would leave too few tasks to share evenly.
func rowsPerTask(rows int) int {
	if rows < 8*rowBlock {
		return rowBlock / 2
	}
	return rowBlock
}

// AddUpper adds alpha·aᵀb to c on and above its diagonal. Elements under the
// diagonal may change too. The depth is a's.
func AddUpper(c Matrix, alpha float64, a, b Span, workers int) {
	w := walk{c: c, alpha: alpha, a: a, b: b, upper: true}
	workers = affordable(workers, c.Rows, c.Cols, a.Depth)
	if workers == 1 {
		w.all()
		return
	}
	w.share(workers)
}

// affordable returns 1 for a product too small to repay waking another core.
func affordable(workers, rows, cols, depth int) int {
	const fewestMultiplications = 1 << 22
	if float64(rows)*float64(cols)*float64(depth) < fewestMultiplications {
		return 1
	}
	return workers
}

// A walk adds alpha·aᵀb to c, tile by tile.
type walk struct {
	c     Matrix
	alpha float64
	a, b  Span
	upper bool // leave out the tiles under the diagonal
	ahead lookahead
}

// all does every row.
func (w *walk) all() {
	for lo := 0; lo < w.c.Rows; lo += rowBlock {
		w.rows(lo, min(lo+rowBlock, w.c.Rows))
	}
}

// share does every row, on several cores.
func (w walk) share(workers int) {
	parallel.Ranges(w.c.Rows, rowsPerTask(w.c.Rows), workers, func(_, lo, hi int) {
		own := w
		own.rows(lo, hi)
	})
}

// rows does rows [lo, hi), where lo begins a panel. A few panels of b stay in the
// first-level cache while the rows' panels of a pass them.
func (w *walk) rows(lo, hi int) {
	if w.a.Depth == 0 {
		return
	}
	e := &w.a.engine
	width := e.width
	t := tile{depth: w.a.Depth, alpha: w.alpha, aStep: width, aLane: 1, bStep: width, bPanel: w.b.stride}
	firstPanel := lo / width
	rowPanels := ceilDiv(hi, width)
	colPanels := ceilDiv(w.c.Cols, width)
	left := 0
	if w.upper {
		left = firstPanel
	}
	for ; left < colPanels; left += tilePanels {
		right := min(left+tilePanels, colPanels)
		for row := firstPanel; row < rowPanels; row++ {
			col := left
			if w.upper {
				col = max(left, row)
			}
			if col >= right {
				break
			}
			t.panels = right - col
			t.a = w.a.data[row*w.a.stride+w.a.From*width:]
			t.b = w.b.data[col*w.b.stride+w.b.From*width:]
			w.ahead.assign(&t)

			// With nothing else to fetch, the first tiles fetch b's next panels.
			next := right + row - firstPanel
			if t.ahead == nil && next < min(right+tilePanels, colPanels) {
				t.ahead = w.b.data[next*w.b.stride+w.b.From*width:]
				t.aheadBytes = 8 * width
			}

			i, j := row*width, col*width
			if i+width > w.c.Rows || right*width > w.c.Cols {
				e.runAtEdge(&t, w.c.Slice(i, min(i+width, w.c.Rows), j, min(right*width, w.c.Cols)))
				continue
			}
			t.c = w.c.Data[i*w.c.Stride+j:]
			t.cStride = w.c.Stride
			e.run(&t)
		}
	}
}

// runAtEdge adds as much of a tile to c as c has room for.
func (e *engine) runAtEdge(t *tile, c Matrix) {
	var whole [widestPanel * widestTile]float64
	inner := *t
	inner.c = whole[:]
	inner.cStride = widestTile
	e.run(&inner)
	for i := range c.Rows {
		Axpy(c.Row(i), 1, whole[i*widestTile:])
	}
}

// A lookahead deals out, among the tiles of a walk, the memory that will be packed
// next. Fetching it then overlaps the arithmetic. The zero value has none.
type lookahead struct {
	memory   Matrix
	piece    int // numbers for each tile
	bytes    int // the same in bytes, for each of a tile's steps
	row, col int // where the next piece begins
}

// newLookahead deals m out among so many tiles of the given depth.
func newLookahead(m Matrix, tiles, depth int) lookahead {
	const line = 64 // bytes in a cache line, of which a step fetches one
	if m.Rows == 0 || m.Cols == 0 {
		return lookahead{}
	}
	if m.Stride == m.Cols {
		m = Matrix{Rows: 1, Cols: m.Rows * m.Cols, Data: m.Data}
	}
	piece := ceilDiv(m.Cols, max(1, tiles/m.Rows))
	bytes := min(line, ceilDiv(8*piece+line, depth))
	return lookahead{memory: m, piece: min(piece, bytes*depth/8), bytes: bytes}
}

// assign gives t the next piece.
func (l *lookahead) assign(t *tile) {
	if l.row >= l.memory.Rows {
		t.ahead = nil
		return
	}
	t.ahead = l.memory.Data[l.row*l.memory.Stride+l.col:]
	t.aheadBytes = l.bytes
	l.col += l.piece
	if l.col >= l.memory.Cols {
		l.row++
		l.col = 0
	}
}
