package dense

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// stacked answers for each λ from the QR factorisation of a stacked on all √λₖ·Bₖ.
// It serves several penalties, and one whose columns' units differ too much for
// an SVD. As in Wood (2004), the derivatives in log λ are exact. With
//
//	Sₖ = λₖ·R⁻ᵀBₖᵀBₖR⁻¹,   S = ΣSₖ,   E = I − S,   u = R·z,
//
// and ∂ⱼu = −Sⱼu, ∂ᵢ∂ⱼu = (SᵢSⱼ + SⱼSᵢ − δᵢⱼSⱼ)u for R held fixed:
//
//	n − edf = const + tr S    ∂ⱼ = tr ESⱼ          ∂ᵢ∂ⱼ = δᵢⱼ·tr ESⱼ − 2·tr ESᵢSⱼ
//	RSS                       ∂ⱼ = −2(Su)ᵀ∂ⱼu      ∂ᵢ∂ⱼ = 2∂ᵢuᵀE∂ⱼu − 2(Su)ᵀ∂ᵢ∂ⱼu
//	RSS + penalty             ∂ⱼ = uᵀSⱼu           ∂ᵢ∂ⱼ = δᵢⱼ·uᵀSⱼu − 2∂ᵢuᵀ∂ⱼu
//	log det RᵀR               ∂ⱼ = tr Sⱼ           ∂ᵢ∂ⱼ = δᵢⱼ·tr Sⱼ − tr SᵢSⱼ
//
// E is FFᵀ for F = R⁻ᵀaᵀ, and working from F keeps the digits of a small n − edf.
type stacked struct {
	*standard
	bt             []kernel.Matrix // Bₖᵀ
	at             kernel.Matrix   // aᵀ, without its zero rows
	ranges         []solver.Range
	factorizations int
	qr             stackedQR // the space that each λ's factorisation is made in

	// For leave-one-out: aᵀ and y over the data's rows, and 1 − Hᵢᵢ of the free columns.
	rowsT        kernel.Matrix
	rowsY, spare []float64
}

func newStacked(ctx context.Context, s *standard) (*stacked, error) {
	f := &stacked{standard: s, factorizations: 1}
	for k := range s.Penalties {
		f.ranges = append(f.ranges, f.findRange(k))
	}
	if s.OnlyRidge() {
		if err := f.selectColumns(ctx); err != nil {
			return nil, err
		}
	}
	for _, r := range s.basis.roots {
		f.bt = append(f.bt, s.basis.timesT(&s.Multiplier, r.over(positions(s.basis.held, s.Cols), s.a.Cols, 1)).Transposed())
	}
	if s.LeaveOneOut {
		var err error
		if f.spare, err = s.room(); err != nil {
			return nil, err
		}
		f.rowsT, f.rowsY = s.liftRows(s.a.Transposed()), s.lift(s.y)
	}
	f.qr = f.newQR()
	if s.a.Rows < s.a.Cols {
		return f, f.spread(ctx)
	}
	err := s.triangulate(ctx)
	f.at = s.a.Transposed()
	return f, err
}

// spread makes the wide a a square triangle whose other rows are exactly zero.
func (f *stacked) spread(ctx context.Context) error {
	tolerances := slices.Clone(f.sizes)
	kernel.Scale(tolerances, 16*finite.Epsilon)
	e, err := newEchelon(ctx, f.a.Clone(), f.sizes, tolerances)
	if err != nil {
		return err
	}
	e.chain.ApplyT(f.y)
	y, left := make([]float64, f.a.Cols), f.y[len(e.kept):]
	solver.Place(y, e.kept, f.y)
	f.a, f.at, f.y, f.rest = kernel.New(len(y), len(y)), e.r.Transposed(), y, f.rest+kernel.Dot(left, left)
	for i, j := range e.kept {
		copy(f.a.Row(j), e.r.Row(i))
	}
	return nil
}

// freedom returns n − edf and edf, and F if it was needed. qr.g is R⁻ᵀ times the
// roots, Gₖ with Sₖ = GₖGₖᵀ. With Wₖ = GₖᵀF, tr(I − H) = ‖I − FᵀF‖² + Σ‖Wₖ‖².
func (f *stacked) freedom(qr stackedQR, traces []float64, order int) (rdf solver.Term, edf float64, factor kernel.Matrix) {
	rows, cols := f.at.Cols, f.at.Rows
	rdf = solver.Term{Base: float64(f.n - f.free - rows), Change: floats.Sum(traces)}
	var w, gw []kernel.Matrix
	if order > 0 || rows < cols {
		factor = f.at.Clone()
		f.SolveUpperT(qr.r, factor)
		for k, g := range f.parts(qr.g) {
			if w = append(w, f.Product(kernel.Columns(g), kernel.Columns(factor))); order > 1 {
				gw = append(gw, f.Product(kernel.Rows(g), kernel.Columns(w[k])))
			}
		}
	}
	rdf.Noise = 4 * finite.Epsilon * (4 + qr.condition) * rdf.Change
	if rows < cols {
		left := kernel.Identity(rows)
		f.Add(left, -1, kernel.Columns(factor), kernel.Columns(factor))
		rdf.Change = inner(left, left)
		for _, part := range w {
			rdf.Change += inner(part, part)
		}
		stray := 4 * finite.Epsilon * qr.condition // F's rounding in the directions that a does not reach
		rdf.Noise = 4*finite.Epsilon*((4+qr.condition)*rdf.Change+4*math.Sqrt(rdf.Change)) + stray*stray*float64(cols)
	}
	rdf.Derive(len(traces), order, func(j int) float64 { return inner(w[j], w[j]) }, func(i, j int) float64 { return -2 * inner(gw[i], gw[j]) })
	return rdf, float64(f.free+rows) - rdf.Change, factor
}

// findRange bounds penalty k's λ by the sizes of its columns and of its root.
func (f *stacked) findRange(k int) solver.Range {
	span, sum, least := f.Penalties[k].Span, 0.0, math.Inf(1)
	for _, size := range solver.Pick(f.xSizes, span) {
		if sum += size * size; size > 0 {
			least = min(least, size*size)
		}
	}
	small, large := 1.0, 1.0
	if roots := f.basis.roots; roots != nil && roots[k].Rows == 0 || sum == 0 {
		return solver.Range{Low: 1, Center: 1, High: 1}
	} else if f.Penalties[k].Kind != solver.Ridge {
		small, large = roots[k].smallest()/math.Sqrt(float64(len(span))), roots[k].largest()
	}
	return solver.Range{Low: least / (large * large) * finite.Epsilon * finite.Epsilon, Center: sum / float64(len(span)) / (large * large), High: sum / (small * small) / solver.CeilingEDF}
}

// selectColumns sets each Bₖ for ridge penalties. Columns under the same
// penalties are first narrowed, if they are many.
func (f *stacked) selectColumns(ctx context.Context) error {
	at, under := positions(f.basis.held, f.Cols), make([][]int, f.a.Cols)
	for k, form := range f.Penalties {
		for _, j := range form.Span {
			if at[j] < len(under) {
				under[at[j]] = append(under[at[j]], k)
			}
		}
	}
	var groups, penalties [][]int
	for j, own := range under {
		g := slices.IndexFunc(penalties, func(other []int) bool { return slices.Equal(own, other) })
		if g < 0 {
			g, groups, penalties = len(groups), append(groups, nil), append(penalties, own)
		}
		groups[g] = append(groups[g], j)
	}
	if f.a.Cols > f.a.Rows && (len(f.Penalties) > 1 || f.a.Cols > 1000) { // narrowing mixes the columns' units
		var err error
		if groups, err = f.narrow(ctx, groups); err != nil {
			return err
		}
	}
	if err := f.Memory.Afford("this many penalties", 8*float64(f.a.Cols*f.a.Cols)*float64(4+2*len(f.Penalties))); err != nil {
		return err
	}
	for k := range f.Penalties {
		var cols []int
		for g, group := range groups {
			if slices.Contains(penalties[g], k) {
				cols = append(cols, group...)
			}
		}
		bt := kernel.New(f.a.Cols, len(cols))
		for i, j := range cols {
			bt.Set(j, i, 1)
		}
		f.bt = append(f.bt, bt)
	}
	return nil
}

func (f *stacked) Info() solver.Info {
	info := f.describe()
	info.Ranges, info.Cheap, info.Factorizations = f.ranges, f.a.Cols <= 100 && f.rowsT.Rows*f.rowsT.Cols < 1e5, f.factorizations
	return info
}

// A stackedQR is the factorisation at one λ.
type stackedQR struct {
	r          kernel.Matrix
	reflectors []kernel.Reflector
	g          kernel.Matrix // all √λₖ·Bₖᵀ side by side
	v          kernel.Matrix // holds the reflectors
	condition  float64
}

// newQR returns space for a factorisation, with r zero.
func (f *stacked) newQR() stackedQR {
	g := beside(f.bt...)
	return stackedQR{r: kernel.New(g.Rows, g.Rows), g: g, v: kernel.New(g.Rows, g.Cols)}
}

// factorize stacks the penalties under space.r, and overwrites all of space.
func (f *stacked) factorize(ctx context.Context, space stackedQR, lambdas []float64) (qr stackedQR, err error) {
	qr = space
	for k, part := range f.parts(qr.g) {
		for i := range part.Rows {
			copy(part.Row(i), f.bt[k].Row(i))
			kernel.Scale(part.Row(i), math.Sqrt(lambdas[k]))
		}
	}
	copy(qr.v.Data, qr.g.Data)
	if qr.reflectors, err = f.Absorb(ctx, qr.r, qr.v); err != nil {
		return qr, err
	}
	for j, size := range f.sizes {
		qr.condition = max(qr.condition, math.Hypot(size, kernel.Norm(qr.g.Row(j)))/math.Abs(qr.r.At(j, j)))
	}
	return qr, nil
}

// parts returns the columns of g that belong to each penalty.
func (f *stacked) parts(g kernel.Matrix) []kernel.Matrix {
	parts, from := make([]kernel.Matrix, len(f.bt)), 0
	for k, bt := range f.bt {
		parts[k], from = g.Slice(0, g.Rows, from, from+bt.Cols), from+bt.Cols
	}
	return parts
}

// fit returns the factorisation, u = R·z, and what is left of the stacked right-hand side.
func (f *stacked) fit(ctx context.Context, lambdas []float64) (qr stackedQR, u, left []float64, err error) {
	f.factorizations++
	for i := range f.a.Rows {
		copy(f.qr.r.Row(i), f.a.Row(i))
	}
	if qr, err = f.factorize(ctx, f.qr, lambdas); err != nil {
		return qr, nil, nil, err
	}
	if system, _ := f.rounding(f.squared, qr.condition, 0, 0); !(system <= solver.MaxRelativeError) {
		if slices.Contains(lambdas, 0) && !f.squared {
			return qr, nil, nil, fmt.Errorf("%w where a λ is 0", solver.ErrUndetermined)
		}
		return qr, nil, nil, solver.PrecisionError(lambdas)
	}
	u, left = slices.Clone(f.y), make([]float64, qr.g.Cols)
	for j, h := range qr.reflectors {
		h.ApplySplit(&u[j], left)
	}
	return qr, u, left, nil
}

func (f *stacked) Solve(ctx context.Context, lambdas []float64) (solver.Solution, error) {
	qr, z, _, err := f.fit(ctx, lambdas)
	if err != nil {
		return solver.Solution{}, err
	}
	kernel.SolveUpper(qr.r, z)
	return f.expand(z), nil
}

// shares returns tr Sₖ, and the Sₖ too if derivatives are wanted. It overwrites qr.g.
func (f *stacked) shares(qr stackedQR, order int) (traces []float64, s []kernel.Matrix) {
	f.SolveUpperT(qr.r, qr.g)
	for _, g := range f.parts(qr.g) {
		if traces = append(traces, inner(g, g)); order > 0 {
			s = append(s, f.Product(kernel.Rows(g), kernel.Rows(g)))
		}
	}
	return traces, s
}

// inner returns tr aᵀb.
func inner(a, b kernel.Matrix) float64 {
	var sum float64
	for i := range a.Rows {
		sum += kernel.Dot(a.Row(i), b.Row(i))
	}
	return sum
}

func (f *stacked) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	qr, u, left, err := f.fit(ctx, lambdas)
	if err != nil {
		return solver.Sums{}, err
	}
	k, count := f.a.Cols, len(lambdas)
	p := solver.Sums{RSS: solver.Term{Base: f.rest}, Objective: solver.Term{Base: f.rest, Change: kernel.Dot(left, left)}}
	for j := k - 1; j >= 0; j-- { // the residual, without a subtraction
		var residual float64
		qr.reflectors[j].ApplySplit(&residual, left)
		p.RSS.Change += residual * residual
	}
	traces, s := f.shares(qr, order)
	var factor kernel.Matrix
	p.RDF, p.EDF, factor = f.freedom(qr, traces, order)

	var su, fsu [][]float64     // Sⱼu and FᵀSⱼu
	total := make([]float64, k) // S·u
	for j := range s {
		su = append(su, s[j].MulVec(u))
		fsu = append(fsu, factor.MulVecT(su[j]))
		kernel.Axpy(total, 1, su[j])
	}
	p.RSS.Derive(count, order, func(j int) float64 { return 2 * kernel.Dot(total, su[j]) }, func(i, j int) float64 {
		return 2 * (kernel.Dot(fsu[i], fsu[j]) - kernel.Dot(s[i].MulVec(total), su[j]) - kernel.Dot(s[j].MulVec(total), su[i]))
	})
	p.Objective.Derive(count, order, func(j int) float64 { return kernel.Dot(u, su[j]) }, func(i, j int) float64 { return -2 * kernel.Dot(su[i], su[j]) })
	if f.Likelihood {
		if p.LogDet, err = f.logDet(ctx, qr, traces, s, lambdas, order); err != nil {
			return solver.Sums{}, err
		}
	}
	if f.LeaveOneOut {
		p.PRESS = f.press(qr, u, s, su, order)
	}

	kernel.SolveUpper(qr.r, u)
	magnitude, noise := f.ySize+combinedSize(u, f.sizes), 4*finite.Epsilon*(4+qr.condition)
	if p.RDF.Base == 0 { // the residual is then a product, not a difference
		magnitude = 0
	}
	_, p.Error = f.rounding(f.squared, qr.condition, magnitude, p.RSS.Value())
	p.Objective.Noise = noise * p.Objective.Change
	p.RSS.Noise, p.PRESS.Noise = noise*p.RSS.Change+16*finite.Epsilon*math.Sqrt(p.RSS.Change)*math.Sqrt(p.Objective.Change), p.PRESS.Noise+noise*p.PRESS.Change
	if p.RDF.Noise > 0 {
		p.Error += p.RDF.Noise / p.RDF.Value()
	}
	if f.LeaveOneOut && p.PRESS.Change > 0 {
		p.Error += p.PRESS.Noise / p.PRESS.Change
	}
	if p.RDF.Noise > solver.MaxRelativeError*p.RDF.Value() || f.LeaveOneOut && !(p.PRESS.Noise <= solver.MaxRelativeError*p.PRESS.Change) {
		return p, solver.PrecisionError(lambdas)
	}
	return p, nil
}

// logDet returns log det RᵀR less the same for the penalties without the data.
func (f *stacked) logDet(ctx context.Context, qr stackedQR, traces []float64, s []kernel.Matrix, lambdas []float64, order int) (solver.Term, error) {
	bare, err := f.factorize(ctx, f.newQR(), lambdas)
	if err != nil {
		return solver.Term{}, err
	}
	var t solver.Term
	for j := range f.a.Cols {
		t.Change += 2 * math.Log(math.Abs(qr.r.At(j, j)/bare.r.At(j, j)))
		t.Noise += 4 * finite.Epsilon * (qr.condition + kernel.Norm(bare.g.Row(j))/math.Abs(bare.r.At(j, j)))
	}
	if order > 0 {
		bareTraces, bareS := f.shares(bare, order)
		t.Derive(len(lambdas), order, func(j int) float64 { return traces[j] - bareTraces[j] },
			func(i, j int) float64 { return inner(bareS[i], bareS[j]) - inner(s[i], s[j]) })
	}
	return t, nil
}
