package csr

import (
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/pages"
	"github.com/gcvselect/gcvselect/internal/parallel"
)

// Packed is a matrix laid out for products with a [Block]. Such a product waits
// for memory more than for arithmetic, so the columns' numbers take 32 bits.
type Packed struct {
	rows, cols int
	start      []int
	index      []int32
	value      []float64
	tasks      []int // the first row of each share of the work, and then rows
}

// entriesPerTask makes a task last some tens of microseconds: far longer than
// handing it out, and short enough for the cores to finish together.
const entriesPerTask = 1 << 16

// Pack returns m packed. The two share their values.
func (m *Matrix) Pack() *Packed {
	p := &Packed{rows: m.Rows, cols: m.Cols, start: m.Start, value: m.Value}
	p.index = pages.Make[int32](m.Start[m.Rows])
	for k := range p.index {
		p.index[k] = int32(m.Index[k])
	}
	p.divide()
	return p
}

// Transposed returns the transpose. That of a symmetric matrix is the matrix
// itself, which halves what the caches must hold.
func (p *Packed) Transposed() *Packed {
	counts := make([]int, p.cols)
	for _, j := range p.index {
		counts[j]++
	}
	t := &Packed{rows: p.cols, cols: p.rows, start: offsets(counts)}
	if slices.Equal(t.start, p.start) && p.mirrors() {
		return p
	}
	t.index = pages.Make[int32](len(p.index))
	t.value = pages.Make[float64](len(p.index))
	next := slices.Clone(t.start)
	for i := range p.rows {
		for k := p.start[i]; k < p.start[i+1]; k++ {
			j := p.index[k]
			t.index[next[j]] = int32(i)
			t.value[next[j]] = p.value[k]
			next[j]++
		}
	}
	t.divide()
	return t
}

// mirrors reports whether p is symmetric, given that each row has as many entries as its column.
func (p *Packed) mirrors() bool {
	next := slices.Clone(p.start)
	for i := range p.rows {
		for k := p.start[i]; k < p.start[i+1]; k++ {
			j := p.index[k]
			if int(p.index[next[j]]) != i || p.value[next[j]] != p.value[k] {
				return false
			}
			next[j]++
		}
	}
	return true
}

// divide shares the rows among tasks. A row counts as one entry more than it has.
func (p *Packed) divide() {
	p.tasks = []int{0}
	first := 0
	for i := 1; i <= p.rows; i++ {
		work := p.start[i] - p.start[first] + i - first
		if work >= entriesPerTask || i == p.rows {
			p.tasks = append(p.tasks, i)
			first = i
		}
	}
}

// Entries returns the number of stored elements.
func (p *Packed) Entries() int { return len(p.index) }

// Multiply sets y to keep·y + scale·(p·x), lane by lane. They must not overlap.
func (p *Packed) Multiply(y Block, keep, scale Lanes, x Block) {
	p.checkShape(y, x)
	parallel.For(len(p.tasks)-1, parallel.Workers(), func(_, task int) {
		lo, hi := p.tasks[task], p.tasks[task+1]
		multiply(y[lo:hi], &keep, &scale, p.start[lo:hi+1], p.index, p.value, x)
	})
}

// Substitute sets x to (I + p)⁻¹x, where p has entries only under its diagonal.
// That is the product x − p·x, made in place from the first row to the last.
func (p *Packed) Substitute(x Block) {
	p.checkShape(x, x)
	keep, scale := All(1), All(-1)
	for task, hi := range p.tasks[1:] { // assembly cannot be preempted, so its calls are kept short
		lo := p.tasks[task]
		multiply(x[lo:hi], &keep, &scale, p.start[lo:hi+1], p.index, p.value, x)
	}
}

// checkShape stands in for the bounds checks that the assembly lacks.
func (p *Packed) checkShape(y, x Block) {
	if len(y) != p.rows || len(x) != p.cols {
		panic("csr: a block's length does not fit the matrix")
	}
}
