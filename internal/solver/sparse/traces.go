package sparse

// Let Sₖ = M⁻¹λₖPₖ and S = ΣSₖ. With p unknowns, edf = p − tr S, and in log λ
//
//	∂ⱼ tr S = tr Sⱼ − tr SSⱼ,   ∂ᵢ∂ⱼ tr S = δᵢⱼ·∂ⱼ tr S − 2·tr SᵢSⱼ + 2·tr SSᵢSⱼ.
//
// These traces need no inverse. For a direction d, let T = ΣdₖSₖ. Then
//
//	log det(M + s·ΣdₖλₖPₖ) = log det M + s·tr T − s²·tr T²/2 + s³·tr T³/3 − …,
//
// and a factorisation in power series of s gives those terms. One penalty needs
// one direction. With several, the mixed traces follow from sums and differences
// of directions, as xy follows from (x + y)².

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// powers holds log det M, and the traces of T, T² and T³ as far as they were asked for.
type powers struct{ logDet, first, second, third float64 }

// along factorises M in the direction d, for derivatives up to the given order.
func (f *factor) along(ctx context.Context, lambdas, d []float64, order int) (powers, error) {
	weights := partWeights(lambdas, raising{})
	slopes := make([]float64, len(weights))
	floats.MulTo(slopes[:len(d)], d, lambdas)
	f.count++
	series, err := f.numeric.Factorize(ctx, weights, slopes, order+2)

	p := powers{logDet: series[0], first: series[1], second: -2 * series[2], third: 3 * series[3]}
	for k, count := range f.auxiliary { // det(λₖR0) is no part of det M
		p.first -= float64(count) * d[k]
		p.second -= float64(count) * d[k] * d[k]
		p.third -= float64(count) * d[k] * d[k] * d[k]
	}
	return p, err
}

// direction returns a d of the given length, with 1 at each of plus and −1 at each of minus.
func direction(count int, plus, minus []int) []float64 {
	d := make([]float64, count)
	for _, k := range plus {
		d[k] = 1
	}
	for _, k := range minus {
		d[k] = -1
	}
	return d
}

// traces holds those of products of the Sₖ.
type traces struct {
	logDet float64
	sum    float64     // tr S
	one    []float64   // tr Sⱼ
	two    [][]float64 // tr SᵢSⱼ
	three  [][]float64 // tr SSᵢSⱼ, for j ≤ i
}

// traces returns those that derivatives of the given order need, and leaves M factorised.
func (f *factor) traces(ctx context.Context, lambdas []float64, order int) (traces, error) {
	count := len(lambdas)
	t := tracer{ctx: ctx, factor: f, lambdas: lambdas, order: order}
	if order == 0 {
		t.sum = t.along(solver.Sequence(0, count)).first
		return t.traces, t.err
	}
	t.one = make([]float64, count)
	t.two = square(count)
	t.three = square(count)
	t.skew = square(count)
	for i := range count {
		t.single(i)
		for j := range i {
			t.pair(i, j)
			for k := 0; k < j && order > 1; k++ {
				t.triple(i, j, k)
			}
		}
	}
	return t.traces, t.err
}

func square(n int) [][]float64 {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
	}
	return rows
}

// A tracer gathers traces from one direction after another. After an error it does nothing.
type tracer struct {
	traces
	skew [][]float64 // tr Sᵢ²Sⱼ

	ctx     context.Context
	factor  *factor
	lambdas []float64
	order   int
	err     error
}

// along takes T as the sum of the Sₖ in plus, less those in minus.
func (t *tracer) along(plus []int, minus ...int) powers {
	if t.err != nil {
		return powers{}
	}
	var p powers
	p, t.err = t.factor.along(t.ctx, t.lambdas, direction(len(t.lambdas), plus, minus), t.order)
	t.logDet = p.logDet
	return p
}

// single finds the traces that hold Sᵢ alone.
func (t *tracer) single(i int) {
	own := t.along([]int{i})
	t.sum += own.first
	t.one[i] = own.first
	t.two[i][i] = own.second
	t.three[i][i] = own.third
	t.skew[i][i] = own.third
}

// pair finds those that hold Sᵢ and Sⱼ, from
//
//	tr (Sᵢ + Sⱼ)² = tr Sᵢ² + 2·tr SᵢSⱼ + tr Sⱼ²,
//	tr (Sᵢ ± Sⱼ)³ = tr Sᵢ³ ± 3·tr Sᵢ²Sⱼ + 3·tr Sⱼ²Sᵢ ± tr Sⱼ³.
func (t *tracer) pair(i, j int) {
	plus := t.along([]int{i, j})
	t.two[i][j] = (plus.second - t.two[i][i] - t.two[j][j]) / 2
	t.two[j][i] = t.two[i][j]
	if t.order < 2 {
		return
	}
	minus := t.along([]int{i}, j)
	t.skew[i][j] = (plus.third - minus.third - 2*t.skew[j][j]) / 6
	t.skew[j][i] = (plus.third + minus.third - 2*t.skew[i][i]) / 6
	t.three[i][i] += t.skew[i][j]
	t.three[j][j] += t.skew[j][i]
	t.three[i][j] += t.skew[i][j] + t.skew[j][i]
}

// triple finds tr SᵢSⱼSₖ, which stands six times in tr (Sᵢ + Sⱼ + Sₖ)³.
func (t *tracer) triple(i, j, k int) {
	s := t.skew
	pairs := s[i][j] + s[j][i] + s[i][k] + s[k][i] + s[j][k] + s[k][j]
	all := t.along([]int{i, j, k}).third
	mixed := (all - s[i][i] - s[j][j] - s[k][k] - 3*pairs) / 6
	t.three[i][j] += mixed
	t.three[i][k] += mixed
	t.three[j][k] += mixed
}

// freedom returns n − edf = n − p + tr S. solveError is that of one solve with the factor.
func (r *reduction) freedom(t traces, order int, solveError float64) solver.Term {
	unknowns := float64(r.Unknowns())
	summed := t.sum + float64(len(r.factor.order)) - unknowns // with the auxiliary unknowns' terms
	// The modes that solving gets wrong are few, and their errors differ in sign.
	wrongModes := min(t.sum, 2+math.Sqrt(max(0, min(t.sum, unknowns-t.sum))))
	rdf := solver.Term{
		Base:   float64(r.Info.N) - unknowns,
		Change: t.sum,
		Noise:  math.Abs(4*finite.Epsilon*summed + solveError*wrongModes),
	}
	grad := func(j int) float64 { return t.one[j] - floats.Sum(t.two[j]) }
	cross := func(i, j int) float64 { return 2 * (t.three[j][i] - t.two[j][i]) }
	rdf.Derive(len(r.Penalties), order, grad, cross)
	return rdf
}
