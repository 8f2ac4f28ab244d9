package kernel

import (
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
)

func TestTilesMatchTheirDefinition(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, e := range engines() {
		for panels := 1; panels <= tilePanels; panels++ {
			for _, depth := range []int{1, 2, 7} {
				work := tile{depth: depth, panels: panels, alpha: -1.5, aStep: 3, aLane: 23, bStep: 41, bPanel: 9}
				work.a = random(rng, 1, 400).Row(0)
				work.b = random(rng, 1, 400).Row(0)
				got := random(rng, widestPanel+1, widestTile+1).Clone()
				want := got.Clone()
				for i := range e.width {
					for j := range panels * e.width {
						for k := range depth {
							a := work.a[k*work.aStep+i*work.aLane]
							b := work.b[k*work.bStep+j/e.width*work.bPanel+j%e.width]
							want.Set(i, j, want.At(i, j)+work.alpha*a*b)
						}
					}
				}
				work.c, work.cStride = got.Data, got.Stride
				e.run(&work)
				if !mat.EqualApprox(dense(got), dense(want), 1e-13) {
					t.Errorf("%s: the tile of %d panels and %d steps is wrong", e.name, panels, depth)
				}
			}
		}
	}
}

// spoilScratch leaves NaN in the memory that the next products will borrow.
func spoilScratch() {
	var borrowed [][]float64
	for k := range 16 {
		for range 3 {
			borrowed = append(borrowed, borrow(1<<k))
		}
	}
	for _, data := range borrowed {
		for i := range data {
			data[i] = math.NaN()
		}
		giveBack(data)
	}
}

func TestEveryEngineMatchesGonum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	sizes := [][3]int{{1, 1, 1}, {3, 5, 2}, {4, 12, 7}, {9, 25, 129}, {49, 23, 257}, {101, 37, 1031}, {97, 3, 600}, {245, 13, 300}}
	for _, e := range engines() {
		m := Multiplier{chosen: e}
		for _, size := range sizes {
			rows, cols, depth := size[0], size[1], size[2]
			a, b, c := random(rng, rows, depth), random(rng, cols, depth), random(rng, rows, cols)
			spoilScratch()
			var want, gram mat.Dense
			want.Mul(dense(a), dense(b).T())
			want.Scale(-2, &want)
			want.Add(&want, dense(c))
			gram.Mul(dense(a), dense(a).T())
			for _, left := range []Factor{Rows(a), Columns(a.Transposed())} {
				for _, right := range []Factor{Rows(b), Columns(b.Transposed())} {
					got := c.Clone()
					m.Add(got, -2, left, right)
					if !mat.EqualApprox(dense(got), &want, 1e-11) {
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

func TestGramDoesNotDependOnTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	a := random(rand.New(rand.NewPCG(5, 5)), 9000, 45)
	gram := func(cores int) []float64 {
		runtime.GOMAXPROCS(cores)
		var m Multiplier
		c := New(a.Cols, a.Cols)
		m.AddGram(c, Columns(a))
		return c.Data
	}
	if !slices.Equal(gram(1), gram(7)) {
		t.Error("one core and seven give different sums")
	}
}

func TestColumnsAreShiftedAndScaledIntoAnyLanes(t *testing.T) {
	const depth, lanes = 37, 32
	rng := rand.New(rand.NewPCG(6, 6))
	shift := random(rng, 1, lanes).Row(0)
	scales := random(rng, 1, depth).Row(0)
	for _, e := range engines() {
		for first := range 9 {
			for cols := 1; first+cols <= lanes; cols++ {
				src := random(rng, depth, cols)
				var p Panels
				p.reset(e, depth, lanes)
				clear(p.data)
				p.SetColumns(first, src, shift, scales)
				for k := range depth {
					for lane := range lanes {
						var want float64
						if j := lane - first; j >= 0 && j < cols {
							want = scales[k] * (src.At(k, j) - shift[j])
						}
						if got := p.from(k, lane)[0]; got != want {
							t.Fatalf("%s, %d columns from lane %d: step %d of lane %d is %g, want %g", e.name, cols, first, k, lane, got, want)
						}
					}
				}
			}
		}
	}
}
