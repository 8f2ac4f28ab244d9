package cholesky

// Selected inversion (Takahashi, Fagan and Chin, 1973) finds Z = M⁻¹ wherever U has
// an entry, for about twice the arithmetic of a factorisation. U·Z = S·U⁻ᵀ is lower
// triangular with the diagonal sᵢ/uᵢᵢ, so for j ≥ i
//
//	zᵢⱼ = (δᵢⱼ·sᵢ/uᵢᵢ − Σ uᵢₖ·zₖⱼ) / uᵢᵢ,   summed over k > i.
//
// If i is a pivot of a front and j one of its rows, every zₖⱼ needed is in that front
// too. So the factorisation runs backwards: each front takes the block of Z past
// its pivots from its parent, fills in its pivots' rows from the last up, and hands
// blocks on to its children.

import (
	"context"

	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
)

// An Inverse is M⁻¹ on the pattern of its factor. Several goroutines may read it at once.
type Inverse struct {
	factor *Factor
	z      []float64 // laid out as U is
}

// Invert returns the inverse of the matrix last factorised. It serves until the
// factor is next used to factorise or to invert.
func (f *Factor) Invert(ctx context.Context) (*Inverse, error) {
	if f.inverse == nil {
		f.inverse = &Inverse{factor: f, z: kernel.New(1, f.entries).Data}
	}
	for i := range f.workspaces {
		f.workspaces[i].stack = f.workspaces[i].stack[:0]
	}
	err := f.downward(func(worker, k int) error { return f.invertFront(ctx, &f.workspaces[worker], k) })
	return f.inverse, err
}

// invertFront finds supernode k's rows of Z. Its front is held whole, and not as a triangle.
func (f *Factor) invertFront(ctx context.Context, w *workspace, k int) error {
	const blockRows = 48 // enough to repay packing the rows below them
	s := &f.supernodes[k]
	z := w.square(s.size)
	if s.size > s.pivots {
		given := f.updates[k]
		rest := z.Slice(s.pivots, s.size, s.pivots, s.size)
		for i := range rest.Rows {
			copy(rest.Row(i), given.data[i*rest.Rows:])
		}
		w.pop(given)
	}

	u := f.block(s)
	for hi := s.pivots; hi > 0; hi -= blockRows {
		if err := ctx.Err(); err != nil {
			return err
		}
		lo := max(0, hi-blockRows)
		w.invertRows(z.Slice(lo, s.size, lo, s.size), u.Slice(lo, hi, lo, s.size), f.signs[s.first+lo:])
	}
	own := f.inverse.block(s)
	for i := range s.pivots {
		copy(own.Row(i)[i:], z.Row(i)[i:])
	}
	for _, top := range []bool{false, true} { // what this workspace takes next must lie last on its stack
		for _, c := range s.children {
			if f.inTop(c) == top {
				f.updates[c] = w.handDown(z, &f.supernodes[c])
			}
		}
	}
	return nil
}

// square returns the workspace's front as a matrix, whatever it holds.
func (w *workspace) square(size int) kernel.Matrix {
	stride := strideFor(size)
	w.reserve(size * stride)
	return kernel.Matrix{Rows: size, Cols: size, Stride: stride, Data: w.data}
}

// invertRows fills in as many of z's leading rows and columns as u has rows. The
// rest of z is known.
func (w *workspace) invertRows(z, u kernel.Matrix, signs []float64) {
	const repaysPacking = 6 // rows
	count := u.Rows
	known := z.Slice(count, z.Rows, count, z.Cols)
	beside := z.Slice(0, count, count, z.Cols)

	// First the terms of the sum with k past these rows.
	for i := range count {
		clear(beside.Row(i))
	}
	if count >= repaysPacking {
		w.multiplier.Add(beside, 1, kernel.Rows(u.Slice(0, count, count, u.Cols)), kernel.Columns(known))
	} else {
		for i := range count {
			kernel.Combine(beside.Row(i), u.Row(i)[count:], known)
		}
	}

	for i := count - 1; i >= 0; i-- {
		pivot := u.At(i, i)
		past := u.Row(i)[i+1:]
		kernel.Combine(beside.Row(i), past[:count-i-1], beside.Slice(i+1, count, 0, beside.Cols))
		kernel.Scale(beside.Row(i), -1/pivot)
		for j := i + 1; j < count; j++ {
			v := -kernel.Dot(past, z.Row(j)[i+1:]) / pivot
			z.Set(i, j, v)
			z.Set(j, i, v)
		}
		z.Set(i, i, (signs[i]/pivot-kernel.Dot(past, z.Row(i)[i+1:]))/pivot)
	}

	for j := count; j < z.Rows; j++ {
		mirror := z.Row(j)[:count]
		for i := range mirror {
			mirror[i] = z.Data[i*z.Stride+j]
		}
	}
}

// handDown puts on the stack the block of z that lies past a child's pivots.
func (w *workspace) handDown(z kernel.Matrix, child *supernode) update {
	rest := child.size - child.pivots
	block := w.allocate(rest * rest)
	data := block.data
	for _, rows := range child.runs {
		for i := rows.to; i < rows.to+rows.length; i++ {
			row := z.Row(int(i))
			for _, r := range child.runs {
				data = data[copy(data, row[r.to:r.to+r.length]):]
			}
		}
	}
	return block
}

// block returns a supernode's rows of Z, in its front's columns.
func (v *Inverse) block(s *supernode) kernel.Matrix {
	return kernel.Matrix{Rows: s.pivots, Cols: s.size, Stride: s.size, Data: v.z[s.offset:]}
}

// Diagonal returns element (row, row) of M⁻¹.
func (v *Inverse) Diagonal(row int) float64 {
	position := v.factor.position[row]
	s := &v.factor.supernodes[v.factor.owner[position]]
	return v.block(s).At(position-s.first, position-s.first)
}
