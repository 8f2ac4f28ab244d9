package dense

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/gcvselect/gcvselect/internal/numeric/finite"
	"github.com/gcvselect/gcvselect/internal/numeric/kernel"
	"github.com/gcvselect/gcvselect/internal/solver"
)

// The sums at one λ, with their exact derivatives in t = log λ. Let R be the
// triangle of the stacked factorisation, and
//
//	F = R⁻ᵀaᵀ,   Gₖ = √λₖ·R⁻ᵀBₖᵀ,   Sₖ = GₖGₖᵀ,   S = ΣSₖ,   u = R·z.
//
// Sₖ is penalty k's share of RᵀR, and the data's is E = FFᵀ = I − S. With R held
// fixed, ∂ⱼu = −Sⱼu and ∂ᵢ∂ⱼu = (SᵢSⱼ + SⱼSᵢ − δᵢⱼSⱼ)u. So, with ∂ᵢ∂ⱼ = δᵢⱼ·∂ⱼ + cross:
//
//	                 value          ∂ⱼ            cross
//	n − edf          const + tr S   tr ESⱼ        −2·tr ESᵢSⱼ
//	RSS                             2(Su)ᵀSⱼu     2(Sᵢu)ᵀE(Sⱼu) − 2(Su)ᵀ(SᵢSⱼ + SⱼSᵢ)u
//	RSS + penalty                   uᵀSⱼu         −2(Sᵢu)ᵀSⱼu
//	log det RᵀR                     tr Sⱼ         −tr SᵢSⱼ
//
// E is never formed as I − S, which would lose the digits of a small n − edf.

// shares holds the penalties' shares of one factorisation.
type shares struct {
	g      []kernel.Matrix // Gₖ
	traces []float64       // tr Sₖ
	s      []kernel.Matrix // Sₖ, if derivatives are wanted
}

// newShares overwrites qr.roots.
func newShares(m *kernel.Multiplier, qr *stackedQR, order int) shares {
	m.SolveUpperT(qr.r, qr.roots)
	sh := shares{g: qr.parts}
	for _, g := range sh.g {
		sh.traces = append(sh.traces, inner(g, g))
		if order > 0 {
			sh.s = append(sh.s, m.Product(kernel.Rows(g), kernel.Rows(g)))
		}
	}
	return sh
}

// A stackedPoint is the work of one evaluation.
type stackedPoint struct {
	*workspace
	shares
	order     int
	f         kernel.Matrix // F, if it is needed
	u         []float64
	residuals []float64   // y − a·z
	gu        []float64   // each Gₖᵀu, which is √λₖ·Bₖz
	objective float64     // their sum of squares
	su        [][]float64 // Sₖu, if derivatives are wanted
}

func (f *stackedSolver) Evaluate(ctx context.Context, lambdas []float64, order int) (solver.Sums, error) {
	w := f.borrow()
	defer f.workspaces.Put(w)
	if err := f.factorize(ctx, w, lambdas); err != nil {
		return solver.Sums{}, err
	}
	at := f.newPoint(w, order)

	var sums solver.Sums
	sums.RSS, sums.Objective = at.squares(f.response.rest)
	mostEDF := f.free.count + len(f.filledRows)
	sums.RDF = at.residualFreedom(f.hasZeroRows())
	sums.RDF.Base = float64(f.n - mostEDF)
	sums.EDF = float64(mostEDF) - sums.RDF.Change
	if f.Likelihood {
		var err error
		sums.LogDet, err = f.logDet(ctx, at, lambdas)
		if err != nil {
			return solver.Sums{}, err
		}
	}
	scales := f.errorScales(at)
	enoughDigits := f.estimateError(&sums, scales)
	if enoughDigits && f.LeaveOneOut {
		e, d := f.rowTerms(at)
		scales.rowGains = f.rowGains(at)
		enoughDigits = addPRESS(&sums, e, d, scales)
	}
	if !enoughDigits {
		return sums, solver.PrecisionError(lambdas)
	}
	return sums, nil
}

func (f *stackedSolver) newPoint(w *workspace, order int) *stackedPoint {
	at := &stackedPoint{workspace: w, shares: newShares(&w.Multiplier, w.qr, order), order: order}
	u, left := w.qr.rotate(f.response.y)
	at.u = u
	at.objective = kernel.Dot(left, left)
	at.residuals = w.qr.rotateBack(left)
	at.gu = scaled(left, -1)

	if order > 0 || f.hasZeroRows() {
		at.f = f.filledT.Clone()
		w.SolveUpperT(w.qr.r, at.f)
	}
	for _, s := range at.s {
		at.su = append(at.su, s.MulVec(u))
	}
	return at
}

// squares returns RSS, and RSS + penalty.
func (at *stackedPoint) squares(rest float64) (rss, objective solver.Term) {
	objective = solver.Term{Base: rest, Change: at.objective}
	rss = solver.Term{Base: rest, Change: kernel.Dot(at.residuals, at.residuals)}
	objective.Noise = at.qr.relativeNoise() * objective.Change
	rss.Noise = at.qr.relativeNoise()*rss.Change + 16*finite.Epsilon*math.Sqrt(rss.Change)*math.Sqrt(objective.Change)

	s, su := at.s, at.su
	total := make([]float64, len(at.u)) // S·u
	var fsu [][]float64                 // FᵀSₖu
	for _, part := range su {
		kernel.Axpy(total, 1, part)
		fsu = append(fsu, at.f.MulVecT(part))
	}
	rss.Derive(len(s), at.order,
		func(j int) float64 { return 2 * kernel.Dot(total, su[j]) },
		func(i, j int) float64 {
			return 2 * (kernel.Dot(fsu[i], fsu[j]) - kernel.Dot(s[i].MulVec(total), su[j]) - kernel.Dot(s[j].MulVec(total), su[i]))
		})
	objective.Derive(len(s), at.order,
		func(j int) float64 { return kernel.Dot(at.u, su[j]) },
		func(i, j int) float64 { return -2 * kernel.Dot(su[i], su[j]) })
	return rss, objective
}

// residualFreedom returns tr(I − H) over the rows of a, where H = FᵀF. With
// Wₖ = GₖᵀF, tr ESₖ is ‖Wₖ‖².
//
// For a square a that is tr S. For a wide one, tr S also counts 1 for each direction
// that a does not reach, and taking those away would cancel. There it is
//
//	tr(I − H) = ‖I − H‖² + Σ‖Wₖ‖².
func (at *stackedPoint) residualFreedom(wide bool) solver.Term {
	var w, gw []kernel.Matrix // Wₖ and GₖWₖ
	for k, g := range at.g {
		if at.order > 0 || wide {
			w = append(w, at.Product(kernel.Columns(g), kernel.Columns(at.f)))
		}
		if at.order > 1 {
			gw = append(gw, at.Product(kernel.Rows(g), kernel.Columns(w[k])))
		}
	}

	var rdf solver.Term
	if wide {
		complement := kernel.Identity(at.f.Cols)
		at.Add(complement, -1, kernel.Columns(at.f), kernel.Columns(at.f))
		rdf.Change = inner(complement, complement)
		for _, part := range w {
			rdf.Change += inner(part, part)
		}
		ofSquares := 4 * finite.Epsilon * ((4+at.qr.condition)*rdf.Change + 4*math.Sqrt(rdf.Change))
		stray := 4 * finite.Epsilon * at.qr.condition // F's rounding in each direction that a does not reach
		rdf.Noise = ofSquares + stray*stray*float64(at.f.Rows)
	} else {
		rdf.Change = floats.Sum(at.traces)
		rdf.Noise = at.qr.relativeNoise() * rdf.Change
	}
	rdf.Derive(len(at.g), at.order,
		func(j int) float64 { return inner(w[j], w[j]) },
		func(i, j int) float64 { return -2 * inner(gw[i], gw[j]) })
	return rdf
}

// logDet returns log det RᵀR, less the same for the penalties without the data.
// That is −log det(I − H) over the rows of a.
func (f *stacked) logDet(ctx context.Context, at *stackedPoint, lambdas []float64) (solver.Term, error) {
	prior := f.newQR()
	if err := f.absorbPenalties(ctx, &at.Multiplier, prior, lambdas); err != nil {
		return solver.Term{}, err
	}
	var t solver.Term
	for j := range f.a.Cols {
		pivot := math.Abs(prior.r.At(j, j))
		t.Change += 2 * math.Log(math.Abs(at.qr.r.At(j, j))/pivot)
		t.Noise += 4 * finite.Epsilon * (at.qr.condition + kernel.Norm(prior.roots.Row(j))/pivot)
	}
	if at.order > 0 {
		without := newShares(&at.Multiplier, prior, at.order)
		t.Derive(len(lambdas), at.order,
			func(j int) float64 { return at.traces[j] - without.traces[j] },
			func(i, j int) float64 { return inner(without.s[i], without.s[j]) - inner(at.s[i], at.s[j]) })
	}
	return t, nil
}

func (f *stackedSolver) errorScales(at *stackedPoint) errorScales {
	z := slices.Clone(at.u)
	kernel.SolveUpper(at.qr.r, z)
	return errorScales{
		condition:    at.qr.condition,
		magnitude:    f.response.size + combinedSize(z, f.sizes),
		refactorized: true,
	}
}

// estimateError sets sums.Error, and reports whether enough digits are right.
func (f *stackedSolver) estimateError(sums *solver.Sums, scales errorScales) bool {
	rdf := sums.RDF
	if rdf.Base == 0 { // the residual is then a product, not a difference
		scales.magnitude = 0
	}
	sums.Error = f.relativeError(f.squared, scales.condition, scales.magnitude, sums.RSS.Value())
	if rdf.Noise > 0 {
		sums.Error += rdf.Noise / rdf.Value()
	}
	return !(rdf.Noise > solver.MaxRelativeError*rdf.Value())
}
