package kernel

import (
	"math"
	"math/rand/v2"
	"testing"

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

// A routine reads n columns of in, and writes to out.
type routine func(out, in Matrix, n int)

// twins pairs each assembly routine, or its only caller, with its plain form.
var twins = map[string][2]routine{
	"dot": {
		func(out, in Matrix, _ int) { out.Set(0, 0, Dot(in.Row(0), in.Row(1))) },
		func(out, in Matrix, _ int) { out.Set(0, 0, dotGo(in.Row(0), in.Row(1))) },
	},
	"axpy": {
		func(out, in Matrix, n int) { Axpy(out.Row(0)[:n], 1.7, in.Row(0)) },
		func(out, in Matrix, n int) { axpyGo(out.Row(0)[:n], 1.7, in.Row(0)) },
	},
	"scale": {
		func(out, _ Matrix, n int) { Scale(out.Row(0)[:n], 1.7) },
		func(out, _ Matrix, n int) { scatterGo(out.Row(0), out.Row(0)[:n], 1.7, 4, 4) },
	},
	"affine": {
		func(out, in Matrix, n int) { Affine(out.Row(0)[:n], 0.3, in.Row(0), in.Row(1)) },
		func(out, in Matrix, n int) { affineGo(out.Row(0)[:n], 0.3, in.Row(0), in.Row(1)) },
	},
	"squares": {
		func(out, in Matrix, n int) { AddSquares(out.Row(0)[:n], in.Row(0)) },
		func(out, in Matrix, n int) { squaresGo(out.Row(0)[:n], in.Row(0)) },
	},
	"rotate": {
		func(out, _ Matrix, n int) { Rotate(out.Row(0)[:n], out.Row(1), 0.6, 0.8) },
		func(out, _ Matrix, n int) { rotateGo(out.Row(0)[:n], out.Row(1), 0.6, 0.8) },
	},
	"combine": {
		func(out, in Matrix, n int) { Combine(out.Row(0)[:n], in.Column(0), in) },
		func(out, in Matrix, n int) { combineGo(out.Row(0)[:n], in.Column(0), in.Data, in.Stride) },
	},
	"moments": {
		func(out, in Matrix, _ int) { in.AddMoments(out.Row(0), out.Row(1), in.Row(2), in.Column(0)) },
		func(out, in Matrix, n int) {
			momentsGo(out.Row(0)[:n], out.Row(1), in.Row(2), in.Column(0), in.Data, in.Stride)
		},
	},
	"four dots": {
		func(out, in Matrix, _ int) { in.mulVecTo(out.Row(0), in.Row(1)) },
		func(out, in Matrix, _ int) { fourDotsGo(out.Row(0)[:in.Rows], in.Row(1), in.Data, in.Stride) },
	},
	"rank two": {
		func(out, in Matrix, n int) {
			out.Slice(0, in.Rows, 0, n).subtractRankTwo(in.Column(0), in.Row(0), in.Column(n-1), in.Row(1))
		},
		func(out, in Matrix, n int) {
			rankTwoGo(out.Data, out.Stride, in.Column(0), in.Row(0), in.Column(n-1), in.Row(1))
		},
	},
	"transpose": {
		func(out, in Matrix, _ int) { out.setTransposed(in) },
		func(out, in Matrix, _ int) { transposeGo(out.Data, out.Stride, in) },
	},
	"scatter": {
		func(out, in Matrix, _ int) { scatterAsm(out.Data, in.Row(0), 3, 4, 20) },
		func(out, in Matrix, _ int) { scatterGo(out.Data, in.Row(0), 3, 4, 20) },
	},
	"pack": {
		func(out, in Matrix, n int) {
			packAsm(out.Data, 8, 4, 100, in.Data, in.Stride, in.Row(1)[:n&^3], in.Column(0))
		},
		func(out, in Matrix, n int) {
			packGo(out.Data, 8, 4, 100, in.Data, in.Stride, in.Row(1)[:n&^3], in.Column(0))
		},
	},
}

// Every length meets each unrolled loop and each remainder. All of out is compared,
// so that a write past the end shows.
func TestRoutinesMatchTheirTwins(t *testing.T) {
	if !hasAssembly {
		t.Skip("this build has only the twins")
	}
	const longest = 70
	rng := rand.New(rand.NewPCG(2, 2))
	for n := 1; n <= longest; n++ {
		in := random(rng, 11, n)
		before := random(rng, longest+1, longest+1)
		for name, pair := range twins {
			got, want := before.Clone(), before.Clone()
			pair[0](got, in, n)
			pair[1](want, in, n)
			for i, v := range got.Data {
				if !(math.Abs(v-want.Data[i]) <= 1e-13) {
					t.Fatalf("%s, length %d: element %d is %g, and its twin's %g", name, n, i, v, want.Data[i])
				}
			}
		}
	}
}

func TestEmptyVectorsAreLeftAlone(t *testing.T) {
	Axpy(nil, 1, nil)
	Scale(nil, 1)
	Affine(nil, 1, nil, nil)
	AddSquares(nil, nil)
	Rotate(nil, nil, 0, 1)
	if sum := Dot(nil, nil) + Norm(New(5, 0).MulVec(nil)) + Norm(New(0, 5).MulVecT(nil)); sum != 0 {
		t.Errorf("products with nothing sum to %g", sum)
	}
}
