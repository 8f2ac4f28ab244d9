package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// random returns a view into a larger matrix, so that strides are exercised.
func random(rng *rand.Rand, rows, cols int) Matrix {
	m := New(rows+1, cols+3)
	for i := range m.Data {
		m.Data[i] = rng.NormFloat64()
	}
	return m.Slice(1, rows+1, 1, cols+1)
}

func dense(m Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Clone().Data) }

func TestEveryEngineMatchesGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, e := range engines() {
		for _, size := range [][3]int{{1, 1, 1}, {3, 5, 2}, {4, 12, 7}, {9, 25, 129}, {49, 23, 257}, {101, 37, 1031}, {245, 13, 300}} {
			rows, cols, depth := size[0], size[1], size[2]
			a, b, c := random(rng, rows, depth), random(rng, cols, depth), random(rng, rows, cols)
			var want, gram mat.Dense
			want.Mul(dense(a), dense(b).T())
			want.Scale(-2, &want)
			want.Add(&want, dense(c))
			gram.Mul(dense(a), dense(a).T())
			m := Multiplier{engine: e}
			for _, left := range []Factor{Rows(a), Columns(a.Transposed())} {
				for _, right := range []Factor{Rows(b), Columns(b.Transposed())} {
					got := c.Clone()
					if m.Add(got, -2, left, right); !mat.EqualApprox(dense(got), &want, 1e-11) {
						t.Errorf("%s: product of size %v is wrong", e.name, size)
					}
				}
				got := New(rows, rows)
				m.AddGram(got, left)
				if !mat.EqualApprox(mat.NewSymDense(rows, got.Data), &gram, 1e-11) {
					t.Errorf("%s: Gram matrix of size %v is wrong", e.name, size)
				}
			}
		}
	}
}

func TestRoutinesMatchTheirTwins(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for n := 1; n < 42; n++ {
		in := random(rng, 11, n)
		got := random(rng, 2, n+1) // the last column must not change
		want := got.Clone()
		x, y := got.Row(0)[:n], got.Row(1)[:n]
		twinX, twinY := want.Row(0)[:n], want.Row(1)[:n]
		Affine(x, 0.3, in.Row(0), in.Row(1))
		affineGo(twinX, 0.3, in.Row(0), in.Row(1))
		Axpy(x, 1.7, in.Row(2))
		axpyGo(twinX, 1.7, in.Row(2))
		AddSquares(x, in.Row(6))
		squaresGo(twinX, in.Row(6))
		Combine(y, in.Column(0), in)
		combineGo(twinY, in.Column(0), in.Data, in.Stride)
		sum := sweep(x, in.Row(3), in.Row(4), in.Row(5), y, 2, 3, 5) + Dot(x, y)
		twinSum := sweepGo(twinX, in.Row(3), in.Row(4), in.Row(5), twinY, 2, 3, 5) + dotGo(twinX, twinY)
		if !mat.EqualApprox(dense(got), dense(want), 1e-13) || math.Abs(sum/twinSum-1) > 1e-12 {
			t.Errorf("length %d differs from the twins", n)
		}
		for _, steps := range [][2]int{{12, 12}, {4, 20}} {
			packed, twin := make([]float64, 200), make([]float64, 200)
			packStep(packed, in.Row(0), steps)
			scatterGo(twin, in.Row(0), 3, steps[0], steps[1])
			if !slices.Equal(packed, twin) {
				t.Errorf("length %d is packed wrongly with steps %v", n, steps)
			}
		}
	}
}

// packStep packs through SetStep, at either vector width.
func packStep(dst, row []float64, steps [2]int) {
	p := Panels{engine: engine{width: 4}, lanes: len(row), stride: steps[0], data: dst}
	if steps[0] != steps[1] {
		p.width, p.stride = 8, steps[0]+steps[1]
	}
	p.SetStep(0, 3, row)
}

func singularValues(t *testing.T, a mat.Matrix) []float64 {
	t.Helper()
	var svd mat.SVD
	if !svd.Factorize(a, mat.SVDNone) {
		t.Fatal("no SVD")
	}
	return svd.Values(nil)
}

func TestReductionsKeepSingularValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for _, n := range []int{1, 2, 3, 24, 25, 61} {
		var m Multiplier
		a, r := random(rng, 70, n), New(n, n)
		want := singularValues(t, dense(a))
		for _, part := range []Matrix{a.Slice(0, 9, 0, n), a.Slice(9, 70, 0, n)} {
			if _, err := m.Absorb(t.Context(), r, part.Transposed()); err != nil {
				t.Fatal(err)
			}
		}
		solved := a.Transposed()
		m.SolveUpperT(r, solved)
		if !mat.EqualApprox(dense(m.Product(Rows(solved), Rows(solved))), dense(Identity(n)), 1e-12) {
			t.Errorf("n = %d: AR⁻¹ is not orthonormal", n)
		}
		d, e, _, _, _ := Bidiagonalize(t.Context(), r)
		squares, off, _, _ := Tridiagonalize(t.Context(), m.Product(Columns(a), Columns(a)))
		bidiagonal, tridiagonal := mat.NewDense(n, n, nil), mat.NewSymDense(n, nil)
		for i := range n {
			bidiagonal.Set(i, i, d[i])
			tridiagonal.SetSym(i, i, squares[i])
			if i > 0 {
				bidiagonal.Set(i-1, i, e[i-1])
				tridiagonal.SetSym(i-1, i, off[i-1])
			}
		}
		if got := singularValues(t, bidiagonal); !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("n = %d: the bidiagonal has %v, want %v", n, got, want)
		}
		floats.Mul(want, want)
		if got := singularValues(t, tridiagonal); !floats.EqualApprox(got, want, 1e-11) {
			t.Errorf("n = %d: the tridiagonal has %v, want %v", n, got, want)
		}
	}
}

func BenchmarkGram(b *testing.B) {
	for name, size := range map[string][2]int{"narrow": {5000, 102}, "broad": {1024, 1002}} {
		a, c := random(rand.New(rand.NewPCG(1, 1)), size[0], size[1]), New(size[1], size[1])
		b.Run(name, func(b *testing.B) {
			var m Multiplier
			for b.Loop() {
				m.AddGram(c, Columns(a))
			}
			b.ReportMetric(float64(b.N*size[0]*size[1]*size[1])/1e9/b.Elapsed().Seconds(), "GFLOP/s")
		})
	}
}

// Absorb and SolveUpperT pass over the zeros of a staircase.
func TestStaircasesAreSolvedLikeFullMatrices(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	const n, cols = 83, 61
	for name, width := range map[string]func(i int) int{
		"rising": func(i int) int { return min(i+1, cols) }, "late": func(i int) int { return max(0, i-30) },
		"falling": func(i int) int { return max(0, cols-i) }, "empty": func(int) int { return 0 },
	} {
		r, b := random(rng, n, n), random(rng, n, cols)
		for i := range n {
			clear(r.Row(i)[:i])
			clear(b.Row(i)[width(i):])
			r.Set(i, i, 10)
		}
		var m Multiplier
		var got, want, outer mat.Dense
		solved := b.Clone()
		m.SolveUpperT(r, solved)
		if got.Mul(dense(r).T(), dense(solved)); !mat.EqualApprox(&got, dense(b), 1e-12) {
			t.Errorf("%s: the solution is wrong", name)
		}
		want.Mul(dense(r).T(), dense(r))
		outer.Mul(dense(b), dense(b).T())
		want.Add(&want, &outer)
		if _, err := m.Absorb(t.Context(), r, b); err != nil {
			t.Fatal(err)
		}
		if outer.Mul(dense(r).T(), dense(r)); !mat.EqualApprox(&outer, &want, 1e-11) {
			t.Errorf("%s: the triangle is wrong", name)
		}
	}
}
