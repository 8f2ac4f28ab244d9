package sparse

import (
	"context"
	"errors"
	"slices"

	"github.com/gcvselect/gcvselect/internal/numeric/cholesky"
	"github.com/gcvselect/gcvselect/internal/numeric/csr"
	"github.com/gcvselect/gcvselect/internal/numeric/ordering"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// factored is the sparse factor of M = XᵀWX + ΣλₖPₖ. It is ordered and analysed
// once, and computed again for each λ.
type factored struct {
	*cholesky.Factor
	parts []*csr.Matrix // the penalties'
	aux   []int         // how many unknowns of its own each penalty has
	order []int
	count int // of factorisations
}

// analyze plans the factorisation for the current design. It gives up as soon as
// that is seen to cost more than budget, in the units of denseCost.
func (s *sparse) analyze(ctx context.Context, budget float64) error {
	var refusal error
	next := 0 // the entries at which to look again
	proceed := func(entries int) bool {
		if entries >= next {
			if next, refusal = entries+1<<16, errors.Join(ctx.Err(), s.affordFactor(96*float64(entries))); sparseCost(float64(entries), 0) > budget {
				refusal = solver.ErrOverBudget
			}
		}
		return refusal == nil
	}
	cols, f := s.Cols+1, s.factor
	size := cols
	for _, p := range s.penalties {
		if p.Kind == solver.FEM {
			size += len(p.Span)
		}
	}
	for k, aux := len(f.parts), cols; k < len(s.penalties) && refusal == nil; k++ {
		next = 0
		if f.parts, f.aux = append(f.parts, s.penalties[k].part(size, aux, proceed)), append(f.aux, 0); s.penalties[k].Kind == solver.FEM {
			f.aux[k] = len(s.penalties[k].Span)
		}
		aux += f.aux[k]
	}
	if refusal != nil {
		return refusal
	}
	next = 0
	gram, units := s.x.explicit.Gram(proceed), make([]float64, cols)
	if gram == nil {
		return refusal
	}
	for j, dropped := range s.dropped {
		if dropped {
			units[j] = 1
		}
	}
	parts := append(slices.Clone(f.parts), gram, csr.Diagonal(units), csr.Diagonal(s.diagonal(s.centre(1))))
	if f.order == nil {
		var err error
		if f.order, err = s.eliminationOrder(ctx, parts); err != nil {
			return err
		}
	}
	f.Factor = nil
	analysis, err := cholesky.Analyze(parts, f.order, cols, s.affordFactor)
	if err != nil {
		return err
	}
	if sparseCost(analysis.Cost()) > budget {
		return solver.ErrOverBudget
	}
	f.Factor = analysis.NewFactor()
	return nil
}

// eliminationOrder puts each auxiliary unknown just before its coefficient, which
// makes pivoting needless.
func (s *sparse) eliminationOrder(ctx context.Context, parts []*csr.Matrix) ([]int, error) {
	cols := s.Cols + 1
	node, aux := solver.Sequence(0, cols), make([][]int, cols)
	for _, p := range s.penalties {
		for _, j := range p.Span {
			if p.Kind == solver.FEM {
				aux[j], node = append(aux[j], len(node)), append(node, j)
			}
		}
	}
	nodes, err := ordering.Best(ctx, csr.Build(cols, cols, func(add func(i, j int, v float64)) {
		for _, part := range parts {
			part.Each(func(i, j int, v float64) { add(node[i], node[j], v) })
		}
	}))
	order := make([]int, 0, len(node))
	for _, j := range nodes {
		order = append(append(order, aux[j]...), j)
	}
	return order, err
}

// factorize factorises M, raised by jitter times its diagonal at the centre, in
// `terms` terms of a series along T = Σ direction[k]·M⁻¹λₖPₖ. It returns
// log det M, tr T, tr T² and tr T³, as far as they are known.
func (f *factored) factorize(ctx context.Context, lambdas, direction []float64, jitter float64, terms int) (cholesky.Series, error) {
	weights, slopes := append(slices.Clone(lambdas), 1, 1, jitter), make([]float64, len(lambdas)+3)
	for k, d := range direction {
		slopes[k] = d * lambdas[k]
	}
	f.count++
	series, err := f.Factorize(ctx, weights, slopes, terms)
	traces := cholesky.Series{series[0], series[1], -2 * series[2], 3 * series[3]}
	for k, d := range direction { // det(λₖR0) is no part of det M
		aux := float64(f.aux[k])
		traces[1], traces[2], traces[3] = traces[1]-aux*d, traces[2]-aux*d*d, traces[3]-aux*d*d*d
	}
	return traces, err
}

// traces holds those of products of Sₖ = M⁻¹λₖPₖ, from which
//
//	∂ⱼ tr S = tr Sⱼ − tr SSⱼ,   ∂ᵢ∂ⱼ tr S = δᵢⱼ·∂ⱼ tr S − 2·tr SᵢSⱼ + 2·tr SSᵢSⱼ.
type traces struct {
	logDet, sum float64
	one         []float64   // tr Sⱼ
	two, three  [][]float64 // tr SᵢSⱼ and tr SSᵢSⱼ
}

// traces factorises along enough directions to tell all the traces apart that
// derivatives of the given order need. One penalty needs one.
func (f *factored) traces(ctx context.Context, lambdas []float64, order int) (t traces, err error) {
	count := len(lambdas)
	along := func(sign float64, ks ...int) (series cholesky.Series) {
		direction := make([]float64, count)
		for _, k := range ks {
			direction[k] = 1
		}
		if direction[ks[len(ks)-1]] = sign; err == nil {
			series, err = f.factorize(ctx, lambdas, direction, 0, order+2)
		}
		t.logDet = series[0]
		return series
	}
	if order == 0 {
		t.sum = along(1, solver.Sequence(0, count)...)[1]
		return t, err
	}
	cubes, mixed := make([]float64, count), make([][]float64, count) // tr Sᵢ³ and tr Sᵢ²Sⱼ
	for i := range count {
		own := along(1, i)
		t.one, t.sum, cubes[i], mixed[i] = append(t.one, own[1]), t.sum+own[1], own[3], make([]float64, count)
		t.two, t.three = append(t.two, make([]float64, count)), append(t.three, make([]float64, count))
		t.two[i][i], t.three[i][i] = own[2], own[3]
		for j := range i {
			plus := along(1, i, j)
			t.two[i][j] = (plus[2] - t.two[i][i] - t.two[j][j]) / 2
			if t.two[j][i] = t.two[i][j]; order < 2 {
				continue
			}
			minus := along(-1, i, j)
			mixed[i][j], mixed[j][i] = (plus[3]-minus[3]-2*cubes[j])/6, (plus[3]+minus[3]-2*cubes[i])/6
			t.three[i][i], t.three[j][j] = t.three[i][i]+mixed[i][j], t.three[j][j]+mixed[j][i]
			t.three[i][j] += mixed[i][j] + mixed[j][i]
			for k := range j {
				pairs := mixed[i][j] + mixed[j][i] + mixed[i][k] + mixed[k][i] + mixed[j][k] + mixed[k][j]
				all := (along(1, i, j, k)[3] - cubes[i] - cubes[j] - cubes[k] - 3*pairs) / 6
				t.three[i][j], t.three[i][k], t.three[j][k] = t.three[i][j]+all, t.three[i][k]+all, t.three[j][k]+all
			}
		}
	}
	return t, err
}

// sparseCost estimates a search on a factor of so many entries and multiplications.
func sparseCost(entries, multiplications float64) float64 {
	const factorizations = 100 // counting each series as the plain ones that it costs
	return factorizations * (2*multiplications + 500*entries)
}
