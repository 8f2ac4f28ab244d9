package cholesky

// M⁻¹b = U⁻¹·S·U⁻ᵀb. The forward substitution goes up the tree like the factorisation:
// each supernode leaves a short vector for its parent. So subtrees can run at once,
// and sums are taken in the same order however they are shared out.

import "github.com/gcvselect/gcvselect/internal/numeric/kernel"

// A sweep is the space for solving for one right-hand side.
type sweep struct {
	x      []float64   // in the order of elimination
	rests  []float64   // what each supernode leaves for its parent
	fronts [][]float64 // for each worker, a vector over one front's rows
}

func (f *Factor) newSweep() *sweep {
	if s, ok := f.sweeps.Get().(*sweep); ok {
		return s
	}
	s := &sweep{x: make([]float64, len(f.signs)), rests: make([]float64, f.rests)}
	for range f.workers {
		s.fronts = append(s.fronts, make([]float64, f.largest))
	}
	return s
}

// Solve returns M⁻¹b for each b, where M is term 0 of the matrix last factorised.
// A short b is taken to end in zeros, and gets an answer as short. The factor is
// read once for all of them, and several calls may run at once.
func (f *Factor) Solve(rhs ...[]float64) [][]float64 {
	sweeps := make([]*sweep, len(rhs))
	for k, b := range rhs {
		sweeps[k] = f.newSweep()
		x := sweeps[k].x
		if len(b) < len(x) {
			clear(x)
		}
		for i, v := range b {
			x[f.position[i]] = v
		}
	}
	each := func(step func(s *supernode, space *sweep, front []float64)) visit {
		return func(worker, k int) error {
			s := &f.supernodes[k]
			for _, space := range sweeps {
				step(s, space, space.fronts[worker][:s.size])
			}
			return nil
		}
	}
	_ = f.upward(each(f.sweepUp)) // neither can fail
	_ = f.downward(each(f.sweepDown))

	xs := make([][]float64, len(rhs))
	for k, space := range sweeps {
		xs[k] = make([]float64, len(rhs[k]))
		for i := range xs[k] {
			xs[k][i] = space.x[f.position[i]]
		}
		f.sweeps.Put(space)
	}
	return xs
}

// sweepUp does one supernode's share of x ← S·U⁻ᵀx.
func (f *Factor) sweepUp(s *supernode, space *sweep, front []float64) {
	own := space.x[s.first : s.first+s.pivots]
	copy(front, own)
	clear(front[s.pivots:])
	for _, c := range s.children {
		child := &f.supernodes[c]
		left := space.rests[child.restOffset:]
		for _, r := range child.runs {
			target := front[r.to : r.to+r.length]
			for i, v := range left[r.from:][:len(target)] {
				target[i] += v
			}
		}
	}
	f.forward(s, front)
	for i := range own {
		own[i] = f.signs[s.first+i] * front[i]
	}
	copy(space.rests[s.restOffset:], front[s.pivots:])
}

// forward solves for the front's pivots with Uᵀ, and takes them from its other rows.
// The pivots go in groups, so that those rows are passed over once for each group.
func (f *Factor) forward(s *supernode, front []float64) {
	const groupRows = 8
	u := f.block(s)
	var negated [groupRows]float64
	for lo := 0; lo < s.pivots; lo += groupRows {
		hi := min(lo+groupRows, s.pivots)
		for i := lo; i < hi; i++ {
			row := u.Row(i)[:hi]
			value := front[i] / row[i]
			front[i] = value
			negated[i-lo] = -value
			for j := i + 1; j < len(row); j++ {
				front[j] -= value * row[j]
			}
		}
		kernel.Combine(front[hi:], negated[:hi-lo], u.Slice(lo, hi, hi, s.size))
	}
}

// sweepDown does one supernode's share of x ← U⁻¹x.
func (f *Factor) sweepDown(s *supernode, space *sweep, front []float64) {
	for k, i := range s.rows {
		front[k] = space.x[i]
	}
	u := f.block(s)
	for i := s.pivots - 1; i >= 0; i-- {
		row := u.Row(i)
		front[i] = (front[i] - kernel.Dot(row[i+1:], front[i+1:])) / row[i]
	}
	copy(space.x[s.first:], front[:s.pivots])
}
