package csr

import (
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// scattered returns a matrix whose rows hold from none to about 2·mean entries.
func scattered(rows, cols, mean int, draw func(*rand.Rand) float64) *Matrix {
	return Build(rows, cols, func(add func(i, j int, v float64)) {
		rng := rand.New(rand.NewPCG(3, 4))
		for i := range rows {
			for range rng.IntN(2*mean + 1) {
				add(i, rng.IntN(cols), draw(rng))
			}
		}
	})
}

// smallInteger keeps all arithmetic exact, whatever its order.
func smallInteger(rng *rand.Rand) float64 { return float64(rng.IntN(9) - 4) }

func randomBlock(rng *rand.Rand, rows int, draw func(*rand.Rand) float64) Block {
	b := make(Block, rows)
	for i := range b {
		for lane := range Width {
			b[i][lane] = draw(rng)
		}
	}
	return b
}

// onEachTwin runs test on this processor's loops, and then on the plain ones.
func onEachTwin(t *testing.T, test func(*testing.T)) {
	t.Run("native", test)
	nativeMultiply, nativeUpdate, nativeDot := multiply, update, dot
	defer func() { multiply, update, dot = nativeMultiply, nativeUpdate, nativeDot }()
	multiply, update, dot = multiplyGo, updateGo, dotGo
	t.Run("plain", test)
}

var (
	someKeep  = Lanes{0, 1, -1, 2, 3, 0.5, -2, 4}
	someScale = Lanes{1, 2, 3, -1, 0, 0.25, 5, -3}
)

func TestBlockProductsAgreeWithVectors(t *testing.T) {
	onEachTwin(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(5, 6))
		for _, size := range [][2]int{{1, 1}, {7, 3}, {40, 40}, {rowsPerTask + 5, 300}} {
			m := scattered(size[0], size[1], 6, smallInteger)
			check := func(p *Packed, times func([]float64) []float64) {
				x := randomBlock(rng, p.cols, smallInteger)
				before := randomBlock(rng, p.rows, smallInteger)
				after := slices.Clone(before)
				p.Multiply(after, someKeep, someScale, x)
				for lane := range Width {
					for i, v := range times(x.Lane(lane)) {
						want := someKeep[lane]*before[i][lane] + someScale[lane]*v
						if after[i][lane] != want {
							t.Fatalf("size %v, row %d, lane %d: got %g, want %g", size, i, lane, after[i][lane], want)
						}
					}
				}
			}
			check(m.Pack(), m.MulVec)
			check(m.Pack().Transposed(), m.MulVecT)
		}
	})
}

func TestUpdateAndDot(t *testing.T) {
	onEachTwin(t, func(t *testing.T) {
		rng := rand.New(rand.NewPCG(7, 8))
		for _, rows := range []int{0, 1, 9, rowsPerTask + 3} {
			x := randomBlock(rng, rows, smallInteger)
			y := randomBlock(rng, rows, smallInteger)
			var wantDot Lanes
			want := make(Block, rows)
			for i := range rows {
				for lane := range Width {
					wantDot[lane] += x[i][lane] * y[i][lane]
					want[i][lane] = someKeep[lane]*y[i][lane] + someScale[lane]*x[i][lane]
				}
			}
			if got := y.Dot(x); got != wantDot {
				t.Errorf("%d rows: the inner products are %v, want %v", rows, got, wantDot)
			}
			y.Update(someKeep, someScale, x)
			if !slices.Equal(y, want) {
				t.Errorf("%d rows: the update is wrong", rows)
			}
		}
	})
}

func TestSubstituteUndoesTheProduct(t *testing.T) {
	const n = 60
	lower := Build(n, n, func(add func(i, j int, v float64)) {
		scattered(n, n, 8, smallInteger).Each(func(i, j int, v float64) {
			if j < i {
				add(i, j, v)
			}
		})
	}).Pack()
	onEachTwin(t, func(t *testing.T) {
		want := randomBlock(rand.New(rand.NewPCG(9, 10)), n, smallInteger)
		x := slices.Clone(want)
		lower.Multiply(x, All(1), All(1), want)
		lower.Substitute(x)
		if !slices.Equal(x, want) {
			t.Error("(I + L)⁻¹(I + L)x is not x")
		}
	})
}

func TestOnlyASymmetricMatrixIsItsOwnTranspose(t *testing.T) {
	gram := scattered(30, 20, 3, smallInteger).Gram(func(int) bool { return true })
	if p := gram.Pack(); p.Transposed() != p {
		t.Error("a symmetric matrix was copied")
	}
	gram.Value[1]++
	if p := gram.Pack(); p.Transposed() == p {
		t.Error("a matrix with only a symmetric pattern was taken for its transpose")
	}
}

func TestBitsDoNotDependOnTheCores(t *testing.T) {
	const n = 3*rowsPerTask + 1
	p := scattered(n, n, 4, (*rand.Rand).NormFloat64).Pack()
	x := randomBlock(rand.New(rand.NewPCG(11, 12)), n, (*rand.Rand).NormFloat64)
	on := func(cores int) Lanes {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		y := make(Block, n)
		p.Multiply(y, All(0), All(1), x)
		return y.Dot(x)
	}
	if one, five := on(1), on(5); one != five {
		t.Errorf("xᵀAx is %v on one core and %v on five", one, five)
	}
}

func TestGramEntries(t *testing.T) {
	for _, cols := range []int{1, 50, 3000} {
		m := scattered(2*cols, cols, 5, smallInteger)
		want := float64(len(m.Gram(func(int) bool { return true }).Index))
		allowed := 0.15 * want
		if cols <= 64 { // every column is counted
			allowed = 0
		}
		if got := m.GramEntries(); got < want-allowed || got > want+allowed {
			t.Errorf("%d columns: estimated %g entries, and there are %g", cols, got, want)
		}
	}
}

func TestGramEntriesIsNotInflatedByADenseColumn(t *testing.T) {
	const n = 256
	for dense := range n {
		m := Build(n, n, func(add func(i, j int, v float64)) {
			for i := range n {
				add(i, i, 1)
				add(i, dense, 1)
			}
		})
		if got := m.GramEntries(); got > 3*n {
			t.Fatalf("with column %d dense: estimated %g entries, and there are %d", dense, got, 3*n-2)
		}
	}
}
