package krylov

// Let the columns of Z be the directions that the penalty leaves free: the
// intercept, the unpenalised columns and P's null space. Choose them so that
// Q = X·Z is orthonormal, and let Π = I − QQᵀ. With P⁻ any inverse of P off its null
// space, and K = Π·X·P⁻·Xᵀ·Π, the hat matrix H satisfies (Eldén, 1982)
//
//	I − H = λ(K + λ)⁻¹Π.
//
// For the finite-element penalty R1·R0⁻¹·R1, with G such an inverse of R1 and N a basis
// of its null space for which NᵀR0·N = I,
//
//	P⁻ = G·(R0 − R0·N·NᵀR0)·G.

import (
	"context"
	"math"

	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
	"github.com/gcvselect/gcvselect/internal/solver/normal"
)

// A standardForm multiplies by the factors of K. Its coefficients are the design's.
type standardForm struct {
	x           operator
	unpenalized []int // the columns outside the penalty's span, dropped ones too

	z, q [][]float64 // by columns
	free outer       // QQᵀ

	g        *factor     // nil for ridge, where P⁻ = I
	mass     *csr.Packed // R0, for the finite-element penalty
	massNull outer       // R0·N·NᵀR0
}

// newStandardForm returns errNoLanczos if the problem has none that is cheap.
func newStandardForm(ctx context.Context, e *normal.Equations, m *method) (*standardForm, error) {
	if !onePenaltyWithEntries(e.Problem) {
		return nil, errNoLanczos
	}
	p := e.Penalties[0].Penalty
	most := mostFreeDirections(e)
	if e.Info.Free > most || p.Kind == solver.FEM && anyDropped(p.Span, e.X.Dropped) {
		return nil, errNoLanczos
	}
	f := &standardForm{x: m.x}
	directions, err := f.invertPenalty(ctx, p, m, most-e.Info.Free)
	if cannotFactorize(err) {
		err = errNoLanczos
	}
	if err != nil {
		return nil, err
	}
	for j, penalized := range append(e.Penalized(), false) {
		if penalized {
			continue
		}
		f.unpenalized = append(f.unpenalized, j)
		if !e.X.Dropped[j] {
			directions = append(directions, f.embedded([]float64{1}, []int{j}))
		}
	}
	return f, f.setFree(ctx, directions)
}

// mostFreeDirections bounds the columns of Q and Z, which are dense.
func mostFreeDirections(e *normal.Equations) int {
	const (
		always        = 32  // four blocks
		work          = 1e9 // in making Q orthogonal
		bytesPerEntry = 40  // of Q, with its packed copies
	)
	length := float64(max(e.Info.N, e.Cols))
	affordable := float64(e.Memory) / 2 / (bytesPerEntry * length)
	wanted := max(always, math.Sqrt(work/length))
	if e.Likelihood { // which conjugate gradients cannot give
		wanted = length
	}
	return int(min(wanted, affordable))
}

// invertPenalty sets P⁻, and returns a basis of P's null space.
func (f *standardForm) invertPenalty(ctx context.Context, p solver.Penalty, m *method, most int) ([][]float64, error) {
	matrix := m.penalties[0].entries
	switch {
	case p.Kind == solver.Ridge:
		return nil, nil
	case p.Kind == solver.FEM && isSymmetric(p.Entries):
		matrix = p.Entries
	case p.Kind == solver.FEM || matrix == nil:
		return nil, errNoLanczos
	}
	g, null, err := m.factors.pinnedInverse(ctx, matrix, most)
	if err != nil {
		return nil, err
	}
	f.g = g.within(p.Span)
	for k, v := range null {
		null[k] = f.embedded(v, p.Span)
	}
	if p.Kind == solver.FEM {
		f.setMass(placed(p.Mass, p.Span, f.x.cols), null)
	}
	return null, nil
}

// embedded returns coefficients that are 0 but for the values at the given places.
func (f *standardForm) embedded(values []float64, places []int) []float64 {
	v := make([]float64, f.x.cols)
	solver.Place(v, places, values)
	return v
}

// isSymmetric allows for the rounding of assembly.
func isSymmetric(m *csr.Matrix) bool {
	const allowed = 1e-12
	diagonal := diagonalOf(m)
	symmetric := true
	m.Each(func(i, j int, v float64) {
		if math.Abs(v-m.At(j, i)) > allowed*min(diagonal[i], diagonal[j]) {
			symmetric = false
		}
	})
	return symmetric
}

// setMass makes the null vectors N, in place, and keeps what P⁻ needs of R0.
func (f *standardForm) setMass(mass *csr.Matrix, null [][]float64) {
	var products [][]float64 // R0·N
	for k, v := range null {
		for l, earlier := range null[:k] {
			kernel.Axpy(v, -kernel.Dot(products[l], v), earlier)
		}
		kernel.Scale(v, 1/math.Sqrt(kernel.Dot(v, mass.MulVec(v))))
		products = append(products, mass.MulVec(v))
	}
	f.mass = mass.Pack()
	f.massNull = newOuter(products)
}

// setFree makes Z and Q of the directions, by Gram–Schmidt.
func (f *standardForm) setFree(ctx context.Context, directions [][]float64) error {
	const independent = 1e-9 // the least share of a direction's image that must be new
	for _, z := range directions {
		if err := ctx.Err(); err != nil {
			return err
		}
		q := f.times(z)
		before := kernel.Norm(q)
		for k, part := range orthogonalize(q, f.q) {
			kernel.Axpy(z, -part, f.z[k])
		}
		after := kernel.Norm(q)
		if !(after > independent*before) {
			return errNoLanczos
		}
		kernel.Scale(q, 1/after)
		kernel.Scale(z, 1/after)
		f.q = append(f.q, q)
		f.z = append(f.z, z)
	}
	f.free = newOuter(f.q)
	return nil
}

// times returns X·β.
func (f *standardForm) times(beta []float64) []float64 {
	fitted := make(csr.Block, f.x.rows)
	f.x.plain.Multiply(fitted, zeros, ones, blockOf(f.x.cols, beta))
	return fitted.Lane(0)
}

// project sets u to Π·u.
func (f *standardForm) project(u csr.Block) { f.free.subtract(u, u) }

// invert sets v to P⁻·s. It must not be called for ridge, where they are one block.
func (f *standardForm) invert(v, s, scratch csr.Block) {
	f.g.solve(v, s, scratch)
	if f.mass == nil {
		return
	}
	f.mass.Multiply(scratch, zeros, ones, v)
	f.massNull.subtract(scratch, v)
	copy(v, scratch)
	f.g.solve(v, v, scratch)
}

// work is the cost of a product with K, in the units of [operator.work].
func (f *standardForm) work() float64 {
	work := 2*f.x.work + 2*f.free.vectors.work
	if f.g != nil {
		work += f.g.work()
	}
	if f.mass != nil {
		work += f.g.work() + float64(f.mass.Entries())
	}
	return work
}

// An outer is the sum of vvᵀ over a few dense vectors.
type outer struct{ vectors operator } // a row for each

func newOuter(vectors [][]float64) outer {
	if len(vectors) == 0 {
		return outer{}
	}
	m := &csr.Matrix{Rows: len(vectors), Cols: len(vectors[0]), Start: []int{0}}
	columns := solver.Sequence(0, m.Cols)
	for _, v := range vectors {
		m.Index = append(m.Index, columns...)
		m.Value = append(m.Value, v...)
		m.Start = append(m.Start, len(m.Index))
	}
	return outer{packedOperator(m)}
}

// subtract takes the sum times x from y, which may be the same block.
func (o outer) subtract(y, x csr.Block) {
	if o.vectors.rows == 0 {
		return
	}
	parts := make(csr.Block, o.vectors.rows)
	o.vectors.plain.Multiply(parts, zeros, ones, x)
	o.vectors.transpose.Multiply(y, ones, minusOnes, parts)
}
